"""What the pages of `shifts` add to the application."""

from portal.core.i18n.translation import N_
from portal.web.kit.declarations import MenuEntry, Pages, TemplateGlobal
from portal.web.shifts import locations, shifts, time_slots

DECLARATIONS = [
    Pages(locations.blueprint, under="Shifts"),
    Pages(shifts.blueprint),
    Pages(time_slots.blueprint, under="Shifts"),
    MenuEntry(90, N_("Shifts"), "calendar-time", ("shifts.index",)),
    TemplateGlobal("shift_times", shifts.shift_times),
]
