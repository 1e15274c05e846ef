"""The master list, in columns that an import reads back unchanged. Codes are left out: a file travels."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

from sqlalchemy import Text, bindparam, case, func, select

from portal.core.db.database import batches, db
from portal.core.files.spreadsheets import field_text
from portal.core.i18n.translation import _, is_for_the_api
from portal.directory.search import PeopleQuery, ids_matching
from portal.engine.enums import GroupKind
from portal.extra_fields import definitions
from portal.extra_fields.models import ValueType
from portal.festivals.day_lists import as_stored
from portal.festivals.models import Festival
from portal.imports.people import exported
from portal.imports.people.columns import field_headings
from portal.participants.models import Group, GroupMember, Participant
from portal.reports.queries import rows_of
from portal.reports.shapes import Cell, Table
from portal.reports.splits import field_names

# Not translated, as the import knows a column by its heading.
_COLUMNS = {
    "Name": Participant.name,
    "First name": Participant.first_name,
    "Last name": Participant.last_name,
    "Type": Participant.participant_type,
    "Status": Participant.status,
    "Email": Participant.email,
    "Phone": Participant.phone,
    "Affiliation": Participant.affiliation,
    "Role": Participant.role,
    "External id": Participant.external_id,
}
_YES = bindparam("yes", callable_=lambda: "yes" if is_for_the_api() else _("yes"), type_=Text)
# After all the others, and only in a festival where someone has one.
_WHERE_USED: dict[str, tuple[Any, Any]] = {
    "Date of birth": (Participant.date_of_birth, Participant.date_of_birth),
    "Cancelled": (Participant.cancelled_at, case((Participant.cancelled_at.is_not(None), _YES))),
    "Reason for cancelling": (Participant.cancel_reason, Participant.cancel_reason),
    "Organisers' notes": (Participant.notes, Participant.notes),
    exported.DAYS: (Participant.days, func.replace(as_stored(Participant.days), ",", "; ")),
}
_GROUPS = {
    "Section": GroupKind.SECTION,
    exported.ROLE_GROUPS: GroupKind.ROLE,
    "Performance": GroupKind.PERFORMANCE,
    "Company": GroupKind.COMPANY,
    "Guest list": GroupKind.GUEST_LIST,
    "Crowd type": GroupKind.CROWD_TYPE,
    "Tags": GroupKind.TAG,
}


def participants(festival: Festival, query: PeopleQuery, now: datetime) -> list[Table]:
    return [table_of(festival, ids_matching(festival, query, query.sort or "name"))]


def table_of(festival: Festival, participant_ids: Sequence[int]) -> Table:
    fields = field_names(festival)
    counts = Participant.of(festival.id).with_only_columns(*(func.count(each) for each, _cell in _WHERE_USED.values()))
    used = {
        title: cell
        for (title, (_column, cell)), some in zip(_WHERE_USED.items(), db.session.execute(counts).one(), strict=True)
        if some
    }
    headings = [*_COLUMNS, *_GROUPS, *field_headings(fields), exported.OWN_ID, *used]
    return Table(
        "participants",
        _("People"),
        headings,
        _rows(participant_ids, fields, _yes_or_no_fields(festival), list(used.values())),
    )


def _yes_or_no_fields(festival: Festival) -> set[str]:
    """Returns the fields to word. In one without a definition, an import would take "ja" for a text."""
    defined = () if is_for_the_api() else definitions.of_festival(festival)
    return {each.label for each in defined if each.field_type is ValueType.BOOLEAN}


def _rows(participant_ids: Sequence[int], fields: list[str], worded: set[str], more: list[Any]) -> Iterator[list[Cell]]:
    people = select(Participant.id, Participant.uuid, Participant.fields, *_COLUMNS.values(), *more)
    members = select(GroupMember.participant_id, Group.kind, Group.name).join(Group).order_by(Group.name_key)
    for batch in batches(participant_ids, 2000):
        groups: dict[tuple[int, GroupKind], list[str]] = defaultdict(list)
        for person, kind, name in rows_of(members.where(GroupMember.participant_id.in_(batch))):
            groups[person, kind].append(name)
        found = {person: rest for person, *rest in rows_of(people.where(Participant.id.in_(batch)))}
        for person in batch:
            uuid, values, *columns = found[person]
            cells = (exported.group_cell(groups.get((person, kind), ())) for kind in _GROUPS.values())
            extras = (
                value if name in worded and isinstance(value, bool) else field_text(value)
                for name, value in zip(fields, map(values.get, fields), strict=True)
            )
            yield [*columns[: len(_COLUMNS)], *cells, *extras, uuid, *columns[len(_COLUMNS) :]]
