"""What the overview says about volunteers' requests."""

from collections.abc import Iterator

from portal.core.db.paging import count
from portal.core.i18n.translation import ngettext
from portal.festivals.checks import ToDo, ToDoCheck
from portal.festivals.models import Festival
from portal.volunteering import board


def waiting_requests(festival: Festival) -> Iterator[ToDo]:
    """Counts the claims and the swaps that wait for a coordinator."""
    claims, swaps = count(board.waiting_claims(festival)), count(board.waiting_swaps(festival))
    yield ToDo(claims, ngettext("%(num)d shift claim waits", "%(num)d shift claims wait", claims))
    yield ToDo(swaps, ngettext("%(num)d shift swap waits", "%(num)d shift swaps wait", swaps))


DECLARATIONS = [ToDoCheck("shift_requests", waiting_requests, "claims.index", "hand-stop", outlasts_festival=False)]
