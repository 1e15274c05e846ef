"""Works out a person's details after their rows have been applied."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from portal.core.files.spreadsheets import field_text
from portal.engine.enums import ParticipantType
from portal.engine.identity.names import Likeness, compare_names
from portal.imports.people.entries import Entry
from portal.imports.people.known import COMPARED, KnownPerson
from portal.imports.people.matching import MatchedRow
from portal.participants.models import ParticipantStatus

_DETAILS = ("email", "phone", "date_of_birth", "affiliation", "role", "participant_type")
_BLANK = dict.fromkeys(COMPARED) | {"status": ParticipantStatus.ACTIVE}


def blank(participant_type: ParticipantType) -> dict[str, Any]:
    return _BLANK | {"participant_type": participant_type, "fields": {}}


def applied(
    before: dict[str, Any], person: KnownPerson | None, rows: Sequence[MatchedRow], groups_left: set[str]
) -> dict[str, Any]:
    """Returns the columns with what the good rows say. Where two rows differ, the later one counts."""
    after = dict(before)
    if (after["affiliation"] or "").casefold() in {"", *groups_left}:
        shown = (row.entry.shown_affiliation for row in rows)
        after["affiliation"] = next(filter(None, shown), after["affiliation"])
    _apply_name(after, [row.entry for row in rows if not (person and has_corrected_name(person, row.entry))])
    for entry, _code_hash, _verdict in rows:
        for name in _DETAILS:
            if (value := getattr(entry, name)) and not (person and person.merged and _was_dropped(person, name, value)):
                after[name] = value
        if entry.fields:
            stored = after["fields"]  # A number or a list stays one, unless its cell says something else.
            after["fields"] = stored | {
                name: text for name, text in entry.fields.items() if text != field_text(stored.get(name))
            }
        if entry.blocked:
            after["status"] = ParticipantStatus.BLOCKED
    if days := {day for row in rows if row.entry.days for day in _days_of(row.entry, before["days"])}:
        after["days"] = sorted(days)  # Rows add up, as two day tickets do.
    after["external_id"] = _external_id(person, rows)
    return after


def has_corrected_name(person: KnownPerson, entry: Entry) -> bool:
    """Tells whether the row has a name that an organiser has corrected or merged away, which no list brings back."""
    if entry.name == person.name or not (person.corrected_names or person.merged):
        return False
    former = (*person.corrected_names, *(each.name for each in person.merged))
    if entry.name in former:
        return True
    is_present = compare_names(entry.name, person.name) is Likeness.EQUAL
    return not is_present and any(compare_names(entry.name, name) is Likeness.EQUAL for name in former)


def _days_of(entry: Entry, stored: list[date] | None) -> Sequence[date]:
    """An empty arrival or departure erases nothing: that end of their stay is kept, if it still fits."""
    days = entry.days or ()
    if not stored or entry.open_end is None:
        return days
    is_kept = (lambda day: day <= stored[-1]) if entry.open_end == "departure" else (lambda day: day >= stored[0])
    return list(filter(is_kept, days)) or days


def _apply_name(after: dict[str, Any], entries: Sequence[Entry]) -> None:
    if entries and all(entry.name != after["name"] for entry in entries):
        name = entries[0].name
        after["name"] = name
        after |= {part: None for part in ("first_name", "last_name") if (after[part] or "") not in name}
    for entry in entries:
        if entry.name == after["name"]:
            after["first_name"] = entry.first_name or after["first_name"]
            after["last_name"] = entry.last_name or after["last_name"]


def _was_dropped(person: KnownPerson, name: str, value: object) -> bool:
    """Tells whether a merge has chosen the survivor's value over this one."""
    return bool(getattr(person.stored, name)) and any(getattr(each, name) == value for each in person.merged)


def _external_id(person: KnownPerson | None, rows: Sequence[MatchedRow]) -> str | None:
    """An id is only replaced where a code proves who it is. Another list's numbering leaves it alone."""
    stored: str | None = person.stored.external_id if person else None
    offered = [row for row in rows if row.entry.external_id and not row.verdict.id_is_taken]
    if person is None or stored is None:
        return offered[0].entry.external_id if offered else None
    if any(row.entry.external_id == stored for row in rows):
        return stored
    settled = {*person.former_ids, *(each.external_id for each in person.merged)}
    proved = (row.entry for row in offered if row.entry.own_id or row.code_hash in person.codes or row.verdict.id_from)
    return next((entry.external_id for entry in proved if entry.external_id not in settled), stored)
