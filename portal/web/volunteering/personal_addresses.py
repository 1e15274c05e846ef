"""Who a volunteer's address stands for. Its key is the personal link's secret, or for an account a participant's id."""

from flask_login import current_user

from portal.core import audit
from portal.core.i18n.translation import _
from portal.core.problems import Problem, not_found
from portal.festivals import read_only
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.volunteering import accounts
from portal.web.kit.secret_pages import LinkEnded
from portal.web.passes.passes import open_pass


def volunteer_behind(key: str) -> tuple[Festival, Participant]:
    if not key.isdecimal():
        try:
            return open_pass(key)
        except LinkEnded:
            raise Problem(404, "not_found", _("This link no longer works. Ask the festival for a new one.")) from None
    for person, festival in own_people():
        if str(person.id) == key:
            audit.acting(audit.Author(audit.Door.LINK, None, "participants", person.id))
            return read_only.enter(festival), person
    raise not_found()


def own_people() -> list[tuple[Participant, Festival]]:
    if not current_user.is_authenticated:
        raise Problem(401, "unauthorized", _("You are no longer signed in. Reload the page to sign in again."))
    return list(accounts.people_of(current_user))
