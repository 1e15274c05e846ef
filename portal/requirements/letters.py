"""Mail about a requirement."""

from portal.core.i18n.languages import speaking
from portal.core.i18n.translation import _
from portal.festivals.models import Festival
from portal.messaging import notices
from portal.participants.models import Participant
from portal.passes import pass_links


def tell_of_rejection(festival: Festival, person: Participant, name: str, reason: str | None) -> None:
    """Mails someone that their document was not accepted, if they have an address. Their page says so in any case."""
    if not person.email or not person.is_admitted:
        return
    url = notices.link("passes.show", token=pass_links.tokens_of([person.id])[person.id])
    with speaking(language := notices.languages_of([person.id]).get(person.id)):
        subject = _("Please send another document for “%(name)s”", name=name)
        said = _("%(festival)s could not accept the document that you sent.", festival=festival.name)
        text, button = "\n\n".join(filter(None, (said, reason))), _("Open your pass")
    notices.send(festival, [notices.Notice(person.email, subject, text, button, url, person.id, language)])
