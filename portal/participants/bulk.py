"""Changing many people at once, a few at a time, so that no gate waits."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

from pydantic import ConfigDict, Field, model_validator
from sqlalchemy import RowMapping, select, update

from portal.core.db import work
from portal.core.db.database import batches, db
from portal.core.db.locks import lock, lock_against_deletion
from portal.core.fields import Fields, Id, Line, Note, OptionalEmail
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.engine.enums import GroupKind, ParticipantType
from portal.extra_fields import definitions
from portal.festivals import day_lists
from portal.festivals.day_lists import DayList
from portal.festivals.models import Festival
from portal.participants import blocks, crowd_types, extra_values, members
from portal.participants.fields import MAX_FIELDS, BirthDate, ChoosesType, ExtraValues
from portal.participants.models import Group, GroupMember, Participant, ParticipantStatus

MOST_PEOPLE = 250_000
AT_A_TIME = 100  # So few are evaluated before the commit, so no job stands between a change and its effect.

_OF_ONE_PERSON = ("name", "first_name", "last_name", "external_id")
_NOT_PLAIN = {"crowd_type_id", "status", "fields"}
_READ_BY_RULES = {"participant_type", "fields", "days"}


class SharedFields(ChoosesType):
    """The fields that several people can have in common. Only those that are given are changed."""

    model_config = ConfigDict(extra="forbid")

    participant_type: ParticipantType = Field(default_factory=lambda: ParticipantType.CREW)
    crowd_type_id: Id | None = Field(None, description="Their only crowd type. Null takes them out of all.")
    status: ParticipantStatus = Field(default_factory=lambda: ParticipantStatus.ACTIVE)
    email: OptionalEmail = None
    phone: Line = None
    date_of_birth: BirthDate = None
    affiliation: Line = None
    role: Line = None
    notes: Note = None
    days: DayList = Field(None, description="Null follows their groups.")
    fields: ExtraValues = Field(default_factory=dict, description="Null empties one. Their other fields stay.")

    @model_validator(mode="before")
    @classmethod
    def _can_be_shared(cls, given: Any) -> Any:
        for name in given if isinstance(given, dict) else ():
            if name in _OF_ONE_PERSON:
                raise ValueError(_("%(field)s belongs to one person, and cannot be set for many.", field=name))
            if name == "group_ids":
                raise ValueError(_("Change groups with add_group_ids and remove_group_ids."))
        return given


class BulkFields(Fields):
    participant_ids: list[Id] = Field(max_length=MOST_PEOPLE)
    set: SharedFields = Field(default_factory=SharedFields)
    add_group_ids: list[Id] = Field(default_factory=list, max_length=100)
    remove_group_ids: list[Id] = Field(default_factory=list, max_length=100)
    block: blocks.BlockFields | None = Field(None, description="Blocks, with these details, those who are not blocked.")


class _Difference(NamedTuple):
    """What one person lacks of what is asked for."""

    person: RowMapping
    columns: dict[str, Any]
    joins: list[int]
    leaves: list[int]
    changes_crowd_type: bool
    changes_status: bool


def who_would_change(festival: Festival, fields: BulkFields) -> list[int]:
    """Refuses what cannot be done, and returns those who are not yet as asked. Erased people stay as they are."""
    ids, change = (
        Participant.checked_ids(festival.id, fields.participant_ids, "participant_ids"),
        _Change(festival, fields),
    )
    return [each.person["id"] for batch in batches(sorted(ids), 2000) for each in change.differences(batch)]


def change(festival: Festival, fields: BulkFields) -> int:
    """Makes the change, and returns how many people it changed. It commits on the way, and can be repeated."""
    ids, wanted, changed = who_would_change(festival, fields), _Change(festival, fields), 0
    for batch in work.in_turns(ids, AT_A_TIME):
        changed += wanted.apply_to(batch)
    return changed


class _Change:
    def __init__(self, festival: Festival, fields: BulkFields) -> None:
        self._festival, shared = festival, fields.set
        self._adds = Group.checked_ids(festival.id, fields.add_group_ids, "add_group_ids")
        self._removes = Group.checked_ids(festival.id, fields.remove_group_ids, "remove_group_ids")
        if set(self._adds) & set(self._removes):
            raise invalid("remove_group_ids", _("People cannot join and leave the same group at once."))
        day_lists.refuse_outside(festival, shared.days, "set.days")
        self._columns = shared.model_dump(exclude_unset=True, exclude=_NOT_PLAIN)
        self._extras = shared.fields
        definitions.of_festival(festival).checked(self._extras, {}, "set.fields")
        self._sets_crowd_type, self._crowd_type_id = "crowd_type_id" in shared.model_fields_set, shared.crowd_type_id
        crowd_type = shared.crowd_type_id and crowd_types.referenced(
            festival, shared.crowd_type_id, "set.crowd_type_id"
        )
        if crowd_type and (base_type := crowd_type.base_type):
            self._columns["participant_type"] = base_type
        self._status = shared.status if "status" in shared.model_fields_set else None
        if fields.block and self._status is ParticipantStatus.ACTIVE:
            raise invalid("block", _("People cannot be blocked and unblocked at once."))
        self._block = fields.block or (blocks.BlockFields() if self._status is ParticipantStatus.BLOCKED else None)
        if self._block:
            blocks.check(self._block, "block.")

    def differences(self, participant_ids: Sequence[int]) -> Iterator[_Difference]:
        people = Participant.table()
        listed = (people.c.id.in_(participant_ids), people.c.deleted_at.is_(None), people.c.erased_at.is_(None))
        group_ids = members.group_ids_of(participant_ids) if self._adds or self._removes else {}
        crowds = self._crowd_types_of(participant_ids) if self._sets_crowd_type else {}
        for person in db.session.connection().execute(select(people).where(*listed)).mappings().all():
            theirs = group_ids.get(person["id"], ())
            difference = _Difference(
                person,
                {name: value for name, value in self._columns_for(person).items() if _differ(value, person[name])},
                [each for each in self._adds if each not in theirs],
                [each for each in self._removes if each in theirs],
                self._sets_crowd_type and crowds.get(person["id"], [None]) != [self._crowd_type_id],
                self._changes_status_of(person),
            )
            if any(difference[1:]):
                yield difference

    def apply_to(self, participant_ids: Sequence[int]) -> int:
        festival = self._festival
        lock(Festival, [festival.id], shared=True)
        lock_against_deletion(Group, [*self._adds, *self._removes])
        lock(Participant, participant_ids)
        found = list(self.differences(participant_ids))
        self._write_columns([each for each in found if each.columns])
        for group_id in self._removes:
            if leaving := [each.person["id"] for each in found if group_id in each.leaves]:
                members.remove(Group.get(festival.id, group_id), leaving)
        if retyped := [each.person["id"] for each in found if each.changes_crowd_type]:
            crowd_types.assign(festival, retyped, self._crowd_type_id)
        Group.checked_ids(festival.id, self._adds, "add_group_ids")
        members.add(festival.id, [(each.person["id"], group_id) for each in found for group_id in each.joins])
        if others := [each.person["id"] for each in found if each.changes_status]:
            if self._block:
                blocks.block_many(festival, others, self._block)
            else:
                blocks.lift_many(festival, others)
        return len(found)

    def _columns_for(self, person: RowMapping) -> dict[str, Any]:
        if not self._extras:
            return self._columns
        before = person["fields"]
        # A free field is one field whatever its letter case, as it is to filters and rules.
        own = {title.casefold(): title for title in before}
        extras = {
            title if title in before else own.get(title.casefold(), title): v for title, v in self._extras.items()
        }
        after = definitions.of_festival(self._festival).checked(before | extras, before, "set.fields")
        if len(after) > MAX_FIELDS:
            message = _("%(name)s would have more than %(limit)s extra fields.", name=person["name"], limit=MAX_FIELDS)
            raise invalid("set.fields", message)
        return self._columns | {"fields": after}

    def _changes_status_of(self, person: RowMapping) -> bool:
        if self._block:
            return not blocks.holds(person["status"], person["blocked_until"])
        return self._status is not None and person["status"] is not self._status

    def _crowd_types_of(self, participant_ids: Collection[int]) -> dict[int, list[int | None]]:
        theirs = (
            select(GroupMember.participant_id, GroupMember.group_id).join(Group).filter_by(kind=GroupKind.CROWD_TYPE)
        )
        found: dict[int, list[int | None]] = {}
        for participant_id, group_id in db.session.execute(
            theirs.where(GroupMember.participant_id.in_(participant_ids))
        ):
            found.setdefault(participant_id, []).append(group_id)
        return found

    def _write_columns(self, differing: Sequence[_Difference]) -> None:
        if not differing:
            return
        names = {name for each in differing for name in each.columns}  # The same in each row makes one statement.
        rows = []
        for each in differing:
            after = {**each.person, **each.columns}
            rows.append(
                {name: after[name] for name in ("id", *names)} | extra_values.searched_by(self._festival, after)
            )
        db.session.execute(update(Participant), rows)
        ids = [each.person["id"] for each in differing]
        if names & _READ_BY_RULES:
            work.mark_stale(self._festival.id, ids)
        if names.intersection(blocks.COMPARED):
            blocks.screen_again(self._festival, ids)


def _differ(one: Any, other: Any) -> bool:
    """In an extra field, yes is not the number 1."""
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() != other.keys() or any(_differ(value, other[key]) for key, value in one.items())
    return bool(one != other) or isinstance(one, bool) != isinstance(other, bool)
