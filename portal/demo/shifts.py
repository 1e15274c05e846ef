"""The demo's shift plan, with a few places left to fill."""

from datetime import time, timedelta
from itertools import product
from random import Random

from portal.core.db import work
from portal.demo.days import show_days
from portal.engine.enums import GroupKind
from portal.festivals.models import Festival
from portal.participants import members
from portal.participants.models import Group
from portal.shifts import assignments, shifts

_PATTERN = [("Morning", time(8), 5), ("Day", time(12), 8), ("Night", time(20), 7)]
_MOST_PLACES = 4


def add_shifts(festival: Festival, chance: Random) -> None:
    calendar = festival.calendar
    sections = [group for group in Group.all_of(festival.id) if group.kind is GroupKind.SECTION]
    for section, day in product(sections, show_days(festival)):
        with work.unit_of_work():
            free = sorted(members.ids_in(section))
            chance.shuffle(free)
            for title, starts, hours in _PATTERN:
                start, places = calendar.instant(day, starts), chance.randint(2, _MOST_PLACES)
                times = {"starts_at": start, "ends_at": start + timedelta(hours=hours)}
                fields = {"title": title, "section_id": section.id, "slots_total": places, **times}
                shift = shifts.save(festival, shifts.ShiftFields.model_validate(fields))
                for _place in range(min(len(free), places - (chance.random() < 0.25))):
                    assignments.assign(festival, shift.id, free.pop())
