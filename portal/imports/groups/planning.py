"""Works out what an import of groups would write. It writes nothing, so it is the dry run too."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import select

from portal.allocations.contacts import DETAILS
from portal.allocations.models import Allocation, Contact
from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.festivals.models import Festival
from portal.imports.groups.reading import GroupList, GroupRow
from portal.imports.tables.findings import RowProblem
from portal.participants import groups
from portal.participants.models import Group

MOST_SHOWN = 1000


@dataclass
class Step:
    """What one group lacks of what its rows say."""

    wanted: GroupRow
    group: Group | None
    former_contact: dict[str, str] = field(default_factory=dict)
    contact: dict[str, str] | None = None  # None leaves it as it is.
    columns: dict[str, Any] = field(default_factory=dict)
    quotas: dict[int, tuple[int, int]] = field(default_factory=dict)  # By the item's id: what it is, and is to be.

    @property
    def writes(self) -> bool:
        return self.group is None or self.contact is not None or bool(self.columns or self.quotas)


@dataclass
class Plan:
    read: GroupList
    steps: list[Step]  # Those that write.

    def counts(self) -> dict[str, int]:
        created = sum(step.group is None for step in self.steps)
        return {
            "created": created,
            "updated": len(self.steps) - created,
            "unchanged": len(self.read.rows) - len(self.steps),
            "refused": sum(len(problem.rows) for problem in self.read.problems),
        }

    def findings(self) -> dict[str, Any]:
        read = self.read
        listed: dict[str, Sequence[Any]] = {"problems": read.problems, "remarks": read.remarks, "skipped": read.skipped}
        listed["questions"] = [each for each in read.questions if each.answer is None]
        return {name: [each.as_json() for each in found[:MOST_SHOWN]] for name, found in listed.items()}


def make_plan(festival: Festival, read: GroupList) -> Plan:
    wanted: dict[groups.GroupKey, GroupRow] = {}
    for row in read.rows:
        if (first := wanted.setdefault(groups.key_of(row.kind, row.name), row)) is not row:
            _take_in(first, row, read.remarks)
    return Plan(read, steps_for(festival, wanted.values()))


def steps_for(festival: Festival, rows: Iterable[GroupRow]) -> list[Step]:
    """Compares one row for each group with what is stored."""
    wanted = {groups.key_of(row.kind, row.name): row for row in rows}
    named = Group.of(festival.id).where(Group.name_key.in_([name for _kind, name in wanted]))
    stored = {
        (group.kind, group.name_key): group
        for group in db.session.scalars(named.execution_options(populate_existing=True))
    }
    theirs = select(Contact.group_id, *(getattr(Contact, name) for name in DETAILS)).where(
        Contact.group_id.in_([group.id for group in stored.values()])
    )
    contacts = {id_: dict(zip(DETAILS, details, strict=True)) for id_, *details in db.session.execute(theirs)}
    allocated = _allocated([group.id for key, group in stored.items() if key in wanted and wanted[key].quotas])
    steps = []
    for key, row in wanted.items():
        group = stored.get(key)
        former = {name: value for name, value in contacts.get(group.id if group else 0, {}).items() if value}
        contact = row.contact if _is_someone_else(former, row.contact) else former | _corrections(former, row.contact)
        said = {"days": row.days, "link_crowd_type_id": row.crowd_type_id}
        columns = {
            name: value for name, value in said.items() if value and not (group and getattr(group, name) == value)
        }
        had = {item_id: allocated.get((group.id if group else 0, item_id), 0) for item_id in row.quotas}
        quotas = {item_id: (had[item_id], new) for item_id, new in row.quotas.items() if new != had[item_id]}
        steps.append(Step(row, group, former, None if contact == former else contact, columns, quotas))
    return [step for step in steps if step.writes]


def _allocated(group_ids: Sequence[int]) -> dict[tuple[int, int], int]:
    if not group_ids:
        return {}
    theirs = select(Allocation.group_id, Allocation.entitlement_item_id, Allocation.quantity)
    rows = db.session.execute(theirs.where(Allocation.group_id.in_(group_ids)))
    return {(group_id, item_id): quantity for group_id, item_id, quantity in rows}


def _take_in(first: GroupRow, later: GroupRow, remarks: list[RowProblem]) -> None:
    """A group has one contact. An act that plays twice has the days of both rows."""
    first.days = sorted({*(first.days or ()), *(later.days or ())}) or None
    first.crowd_type_id = first.crowd_type_id or later.crowd_type_id
    if any(first.quotas.get(item_id, quantity) != quantity for item_id, quantity in later.quotas.items()):
        message = _("%(name)s is on row %(row)s too, and keeps the quotas from there.", name=later.name, row=first.row)
        remarks.append(RowProblem([later.row], None, message))
    first.quotas = later.quotas | first.quotas
    if _differing(first.contact, later.contact) & {"name", "email"}:
        message = _("%(name)s is on row %(row)s too, and keeps the contact from there.", name=later.name, row=first.row)
        remarks.append(RowProblem([later.row], None, message))
    else:
        first.contact = later.contact | first.contact


def _differing(one: dict[str, str], other: dict[str, str]) -> set[str]:
    return {name for name in one.keys() & other.keys() if one[name].casefold() != other[name].casefold()}


def _corrections(former: dict[str, str], given: dict[str, str]) -> dict[str, str]:
    return {name: value for name, value in given.items() if value.casefold() != former.get(name, "").casefold()}


def _is_someone_else(former: dict[str, str], given: dict[str, str]) -> bool:
    """A new tour manager does not get the last one's address or phone number where the row has none."""
    differing = _differing(former, given)
    return "name" in differing and not (former.keys() & given.keys()) - differing
