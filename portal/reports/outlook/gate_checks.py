"""The outlook's checks of who will be refused on the way in."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime

from sqlalchemy import func, select

from portal.core.i18n import times
from portal.core.i18n.labels import label
from portal.core.i18n.translation import _, ngettext
from portal.credentials.models import Credential
from portal.engine.days import ONE_DAY
from portal.engine.enums import CredentialStatus, Reason
from portal.festivals.checks import Day, OutlookCheck, Trouble
from portal.festivals.models import Festival
from portal.participants.models import EXPECTED, Participant
from portal.reports.outlook.access import Access
from portal.reports.outlook.facts import Expected, Worked, shifts_by_day
from portal.reports.queries import rows_of
from portal.scanning.checkpoint_setups import setups_of


def scanning_is_off(day: Day) -> Iterator[Trouble]:
    """Warns that scanning is switched off, from the day before. Until then that is a way to keep gates shut."""
    festival = day.festival
    is_near = day.span.start - ONE_DAY <= day.now < day.span.end
    if is_near and not festival.settings.scanning_enabled and setups_of(festival):
        message = _("Scanning is switched off. Every checkpoint refuses everyone.")
        yield Trouble(message, (), _("Open the checkpoints"), "checkpoints.index")


def gates_nobody_can_pass(day: Day) -> Iterator[Trouble]:
    """Finds the gates that no pass opens, and those that will let in none of the people who are due."""
    access, whole_day = day.once(Access), day.festival.calendar.span_of(day.date)
    for gate in access.gates_on(day.date):
        name, about = gate.name, gate.checkpoint_id or 0
        full = next((zone for zone in access.tree.path(gate.rules.zone_id) if zone.capacity == 0), None)
        if full:
            message = _("Nobody can pass %(gate)s: the capacity of %(zone)s is 0.", gate=name, zone=full.name)
            yield Trouble(message, (), _("Edit the zone"), "zones.edit", {"id": full.id}, about)
        elif not gate.rules.items:
            message = _("Nobody can pass %(gate)s: there is no pass that opens it.", gate=name)
            yield Trouble(message, (), _("Edit the checkpoint"), "checkpoints.edit", {"id": about}, about)
        elif day.due and day.due.isdisjoint(access.admitted([gate], whole_day)):
            passes = ", ".join(item.name for item in gate.rules.items)
            message = _(
                "Nobody can pass %(gate)s: none of those who are due holds a pass for it (%(passes)s).",
                gate=name,
                passes=passes,
            )
            yield Trouble(message, (), _("Open the rules"), "rules.index", about=about, stops_people=False)


def due_without_a_pass(day: Day) -> Iterator[Trouble]:
    """Finds those who are due on site, and hold no pass that lets them in anywhere at any time of the day."""
    access = day.once(Access)
    if not (access.passes or access.gates_on(day.date)):
        return
    if people := day.due - access.admitted(access.entrances_on(day.date), day.festival.calendar.span_of(day.date)):
        message = ngettext(
            "%(num)d person is due on site, and has no pass that lets them in.",
            "%(num)d people are due on site, and have no pass that lets them in.",
            len(people),
        )
        yield Trouble(message, people, _("Open the rules"), "rules.index")


def shifts_behind_a_gate(day: Day) -> Iterator[Trouble]:
    """Finds those whose pass does not open the zone of their shift when they are to report, zone by zone."""
    shifts = [shift for shift in _coming_shifts(day) if shift.zone_id]
    if not shifts:
        return
    access, due = day.once(Access), day.due
    words = {Reason.NOT_ENTITLED: _("No pass for this zone")}
    refused: dict[int, dict[int, str]] = defaultdict(dict)
    for shift in shifts:
        if shift.zone_id is None or shift.zone_id not in access.tree.zones:
            continue
        entrances = access.entrances_to(shift.zone_id, day.date)
        if not (access.passes or entrances[0].checkpoint_id):
            continue
        named = _named(day, shift)
        for person in due.intersection(shift.people):
            reason = access.refusal(person, entrances, shift.due_at)
            if reason and access.refusal(person, entrances, _from_now(day, shift)):
                refused[shift.zone_id].setdefault(person, f"{named} · {words.get(reason) or label(reason)}")
    for zone_id, notes in refused.items():
        message = ngettext(
            "%(num)d person has a shift in %(zone)s, which their pass does not open at that time.",
            "%(num)d people have a shift in %(zone)s, which their passes do not open at that time.",
            len(notes),
            zone=access.tree.zones[zone_id].name,
        )
        yield Trouble(message, notes.keys(), _("Open the rules"), "rules.index", about=zone_id, notes=notes)


def due_without_a_code(day: Day) -> Iterator[Trouble]:
    """Finds those who are due on site, and whose codes are all lost, suspended, revoked or run out by then."""
    ending = day.once(_ending_codes)
    people = {person for person, end in ending.items() if person in day.due and (not end or end <= day.span.start)}
    if people:
        message = ngettext(
            "%(num)d person is due on site, and has no code that works.",
            "%(num)d people are due on site, and have no code that works.",
            len(people),
        )
        fix = _("Issue a code") if len(people) == 1 else _("Open the first of them")
        yield Trouble(message, people, fix, "person.show", {"id": min(people)})


def blocked_on_a_shift(day: Day) -> Iterator[Trouble]:
    """Finds those who are on a shift although they will be blocked when it starts."""
    expected = day.once(Expected)
    notes = {
        person: _named(day, shift)
        for shift in reversed(_coming_shifts(day) if expected.blocked_until else [])
        for person in shift.people
        if expected.is_blocked(person, _from_now(day, shift))
    }
    if notes:
        message = ngettext(
            "%(num)d person is on a shift, and is blocked.",
            "%(num)d people are on a shift, and are blocked.",
            len(notes),
        )
        yield Trouble(message, notes.keys(), _("Open the shift plan"), "shifts.index", {"day": day.date}, notes=notes)


def _coming_shifts(day: Day) -> list[Worked]:
    return [shift for shift in day.once(shifts_by_day).get(day.date, ()) if shift.span.end > day.span.start]


def _from_now(day: Day, shift: Worked) -> datetime:
    """When they are to report, or now if that has passed and the shift is still on."""
    return day.now if shift.due_at < day.now < shift.span.end else shift.due_at


def _named(day: Day, shift: Worked) -> str:
    return f"{shift.title}, {times.clock_time(shift.due_at, day.festival.calendar)}"


def _ending_codes(festival: Festival) -> dict[int, datetime | None]:
    """Those who have no lasting code, each with the time when their last one runs out. None if none works now."""
    theirs = Credential.participant_id == Participant.id, Credential.status == CredentialStatus.ACTIVE
    lasting = select(Credential.id).where(*theirs, Credential.expires_at.is_(None)).exists()
    last_end = select(func.max(Credential.expires_at)).where(*theirs).scalar_subquery()
    return dict(
        rows_of(select(Participant.id, last_end).where(Participant.festival_id == festival.id, EXPECTED, ~lasting))
    )


DECLARATIONS = [
    OutlookCheck("scanning_off", scanning_is_off, "player-pause"),
    OutlookCheck("gate_shut", gates_nobody_can_pass, "door-off"),
    OutlookCheck("no_pass", due_without_a_pass, "ticket-off"),
    OutlookCheck("shift_zone", shifts_behind_a_gate, "barrier-block"),
    OutlookCheck("no_code", due_without_a_code, "qrcode-off"),
    OutlookCheck("blocked_on_shift", blocked_on_a_shift, "ban"),
]
