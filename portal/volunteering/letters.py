"""Mail to volunteers about their shifts. Each leads to their own page."""

from collections.abc import Sequence

from portal.allocations import pass_links
from portal.core.times import long_time
from portal.core.translation import _
from portal.festivals.models import Festival
from portal.participants import notices
from portal.participants.models import Participant
from portal.shifts.models import Shift


def name_of(festival: Festival, shift: Shift) -> str:
    return f"{shift.title}, {long_time(shift.starts_at, festival.calendar)}"


def tell(festival: Festival, people: Sequence[Participant], headline: str, shift: Shift, *texts: str | None) -> None:
    reachable, what = [person for person in people if person.email], name_of(festival, shift)
    tokens = pass_links.tokens_of([person.id for person in reachable])
    text = "\n\n".join(filter(None, (f"{festival.name}: {what}", *texts)))
    urls = {id_: notices.link("my_shifts.index", key=token) for id_, token in tokens.items()}
    subject, button = f"{headline}: {what}", _("Open your shifts")
    notices.send(
        festival, [notices.Notice(each.email, subject, text, button, urls[each.id], each.id) for each in reachable]
    )
