"""What the pages of `shifts` add to the application."""

from portal.core.i18n.translation import N_
from portal.festivals.parts import Part
from portal.shifts.models import Location, Shift, TimeSlot
from portal.web.kit.declarations import Department, MenuEntry, NamedPage, Pages, TemplateGlobal
from portal.web.shifts import locations, notices, shifts, time_slots

DECLARATIONS = [
    Pages(locations.blueprint, under="Volunteers"),
    Pages(notices.blueprint, under="Volunteers"),
    Pages(shifts.blueprint),
    Pages(time_slots.blueprint, under="Volunteers"),
    MenuEntry(90, N_("Volunteers"), "calendar-time", ("shifts.index",), Department.WHO, "volunteers"),
    Part(
        "volunteers",
        N_("Volunteers"),
        N_("A shift plan, claiming and swapping shifts, and who has turned up."),
        lambda festival: [Shift.of(festival.id), TimeSlot.of(festival.id), Location.of(festival.id)],
    ),
    TemplateGlobal("shift_times", shifts.shift_times),
    TemplateGlobal("untold_of_shifts", notices.untold),
    NamedPage(N_("Notices"), "shift_notices.index"),
    NamedPage(N_("Shifts"), "shifts.index"),
    NamedPage(N_("Time slots"), "time_slots.index"),
    NamedPage(N_("Locations"), "locations.index"),
]
