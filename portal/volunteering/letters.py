"""Mail to volunteers about their shifts. Each leads to their own page."""

from collections.abc import Callable, Collection, Sequence

from sqlalchemy import select

from portal.accounts.languages import LanguageChoice
from portal.core.db.database import batches, db
from portal.core.i18n.languages import speaking
from portal.core.i18n.times import long_time
from portal.core.i18n.translation import _
from portal.festivals.models import Festival
from portal.messaging import notices
from portal.participants.models import Participant
from portal.passes import pass_links
from portal.shifts.models import Shift
from portal.volunteering.models import AccountLink

# A function is called for each reader, in their language.
Words = str | Callable[[], str]


def name_of(festival: Festival, shift: Shift) -> str:
    return f"{shift.title}, {long_time(shift.starts_at, festival.calendar)}"


def tell(
    festival: Festival, people: Sequence[Participant], headline: Words, shift: Shift, *texts: Words | None
) -> None:
    reachable = {person.id: person.email for person in people if person.email}
    tokens, languages, letters = pass_links.tokens_of(list(reachable)), notices.languages_of(reachable), []
    for id_, email in reachable.items():
        with speaking(language := languages.get(id_)):
            title, *said = (each() if callable(each) else each for each in (headline, *texts))
            what, button = name_of(festival, shift), _("Open your shifts")
        text = "\n\n".join(filter(None, (f"{festival.name}: {what}", *said)))
        url = notices.link("my_shifts.index", key=tokens[id_])
        letters.append(notices.Notice(email, f"{title}: {what}", text, button, url, id_, language))
    notices.send(festival, letters)


def languages_of(participant_ids: Collection[int]) -> dict[int, str]:
    """Gives the language that each participant has chosen in their account."""
    chosen = select(AccountLink.participant_id, LanguageChoice.language)
    chosen = chosen.join(LanguageChoice, LanguageChoice.user_id == AccountLink.user_id)
    found = (
        db.session.execute(chosen.where(AccountLink.participant_id.in_(ids))) for ids in batches(list(participant_ids))
    )
    return {id_: language for rows in found for id_, language in rows}
