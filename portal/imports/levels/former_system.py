"""What the former system holds, as read from its files. `facts` is what a later run compares."""

import hashlib
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal, NamedTuple

from pydantic import Field

from portal.core.fields import Fields, Line
from portal.engine.enums import CriterionType, GroupKind, ParticipantType
from portal.imports.levels.models import Kind
from portal.imports.shifts.moments import DateOrder

GroupName = tuple[GroupKind, str]


class MigrationOptions(Fields):
    highest_rank: Literal["largest", "smallest"] = Field("largest", description="Which `rank` opens the most zones.")
    participant_type: ParticipantType | None = Field(None, description="For people with no type, or an unknown one.")
    keep_missing: bool = Field(False, description="For a partial file: revoke nothing that it leaves out.")
    source_festival: Line = Field(None, description="The `festival_id` to take, if the files hold several.")
    date_order: DateOrder | None = Field(None, description="Where day and month could be swapped.")
    encoding: Line = None


def digest(text: str | None) -> str | None:
    return text and hashlib.sha256(text.encode()).hexdigest()[:24]


@dataclass
class Level:
    key: str
    name: str
    description: str | None = None
    zones: list[str] = field(default_factory=list)

    @property
    def facts(self) -> dict[str, Any]:
        return {"name": self.name, "description": self.description, "zones": self.zones}


@dataclass
class Person:
    key: str
    place: str
    details: dict[str, Any]  # As `ParticipantFields` names them, without the empty ones.
    groups: list[GroupName] = field(default_factory=list)

    @property
    def facts(self) -> dict[str, Any]:
        details = {name: digest(value) for name, value in self.details.items()}
        return details | {"groups": sorted([kind.value, name] for kind, name in self.groups)}


@dataclass
class Accreditation:
    key: str
    person: str
    level: str
    collected_at: datetime | None
    approved_by: str | None

    @property
    def facts(self) -> dict[str, Any]:
        collected = self.collected_at is not None
        return {"holds": [self.person, self.level], "collected": collected, "approved_by": digest(self.approved_by)}


class Condition(NamedTuple):
    criteria_type: CriterionType
    group: GroupName | None = None
    hours: float | None = None


@dataclass
class AccreditationList:
    key: str
    name: str
    level: str
    conditions: list[Condition]

    @property
    def facts(self) -> dict[str, Any]:
        conditions = [[kind.value, group and list(map(str, group)), hours] for kind, group, hours in self.conditions]
        return {"name": self.name, "level": self.level, "conditions": conditions}


@dataclass
class FormerSystem:
    levels: dict[str, Level] = field(default_factory=dict)
    people: dict[str, Person] = field(default_factory=dict)
    accreditations: dict[str, Accreditation] = field(default_factory=dict)
    lists: dict[str, AccreditationList] = field(default_factory=dict)
    given: set[Kind] = field(default_factory=set)  # The kinds that the files hold. Of the others nothing is known.
    remarks: list[str] = field(default_factory=list)

    def of(self, kind: Kind) -> dict[str, Any]:
        things: dict[str, Any] = getattr(self, kind)
        return things
