"""The master list, in columns that an import reads back unchanged. Codes are left out: a file travels."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

from sqlalchemy import case, func, select

from portal.core.db.database import batches, db
from portal.core.files.spreadsheets import field_text
from portal.core.i18n.translation import _
from portal.directory.search import PeopleQuery, ids_matching
from portal.engine.enums import GroupKind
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
# After all the others, and only in a festival where someone has one.
_WHERE_USED: dict[str, tuple[Any, Any]] = {
    "Date of birth": (Participant.date_of_birth, Participant.date_of_birth),
    "Cancelled": (Participant.cancelled_at, case((Participant.cancelled_at.is_not(None), "yes"))),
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
    return Table("participants", _("People"), headings, _rows(participant_ids, fields, list(used.values())))


def _rows(participant_ids: Sequence[int], fields: list[str], more: list[Any]) -> Iterator[list[Cell]]:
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
            extras = (field_text(values.get(name)) for name in fields)
            yield [*columns[: len(_COLUMNS)], *cells, *extras, uuid, *columns[len(_COLUMNS) :]]
