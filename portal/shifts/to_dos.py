"""What the overview says about the shift plan."""

from collections.abc import Iterator

from portal.core import clock
from portal.core.db.paging import count
from portal.core.i18n.translation import ngettext
from portal.festivals.checks import ToDo, ToDoCheck
from portal.festivals.models import Festival
from portal.shifts import planning


def unfilled_shifts(festival: Festival) -> Iterator[ToDo]:
    """Counts the shifts that are not over and have free places."""
    shifts = count(planning.unfilled(festival, clock.now()))
    yield ToDo(shifts, ngettext("%(num)d shift is not filled", "%(num)d shifts are not filled", shifts))


DECLARATIONS = [ToDoCheck("unfilled_shifts", unfilled_shifts, "shifts.unfilled", "calendar-time")]
