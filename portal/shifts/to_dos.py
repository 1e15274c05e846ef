"""What the overview says about the shift plan."""

from collections.abc import Iterator

from portal.core import clock
from portal.core.db.paging import count
from portal.core.i18n.translation import ngettext
from portal.festivals.checks import ToDo, ToDoCheck
from portal.festivals.models import Festival
from portal.shifts import changes, planning


def unfilled_shifts(festival: Festival) -> Iterator[ToDo]:
    """Counts the shifts that are not over and have free places."""
    shifts = count(planning.unfilled(festival, clock.now()))
    yield ToDo(shifts, ngettext("%(num)d shift is not filled", "%(num)d shifts are not filled", shifts))


def held_notices(festival: Festival) -> Iterator[ToDo]:
    """Counts the people whose notice of a changed shift is held back."""
    people = len({each.person.id for each in changes.waiting(festival) if each.before.tell_at is None})
    text = ngettext(
        "%(num)d person has not been told of a changed shift",
        "%(num)d people have not been told of a changed shift",
        people,
    )
    yield ToDo(people, text)


DECLARATIONS = [
    ToDoCheck("unfilled_shifts", unfilled_shifts, "shifts.unfilled", "calendar-time"),
    ToDoCheck("held_shift_notices", held_notices, "shift_notices.index", "player-pause"),
]
