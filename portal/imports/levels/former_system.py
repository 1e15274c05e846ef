"""What the former system holds, as read from its files. `facts` is what a later run compares."""

import hashlib
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple

from portal.credentials.models import CredentialType
from portal.engine.enums import CriterionType, GroupKind
from portal.imports.levels.models import Kind
from portal.imports.levels.sheets import Line, Sheet
from portal.imports.tables.findings import Question

GroupName = tuple[GroupKind, str]


def digest(value: object) -> str | None:
    return hashlib.sha256(str(value).encode()).hexdigest()[:24] if value else None


@dataclass
class Level:
    key: str
    name: str
    description: str | None = None
    zones: list[str] = field(default_factory=list)

    @property
    def facts(self) -> dict[str, Any]:
        return {"name": self.name, "description": self.description, "zones": self.zones}


@dataclass(slots=True)
class AccreditationRow:
    """A row as it was read, before it is known whose it is."""

    line: Line
    id: str | None
    level: str | None  # None only if it has ended.
    details: dict[str, Any]  # As `ParticipantFields` names them, without the empty ones.
    groups: list[GroupName]
    codes: list[str]
    credential_type: CredentialType
    ended: str | None  # The former system's word, if it is revoked, expired or the like.
    collected_at: datetime | None
    approved_by: str | None
    hashes: list[bytes] = field(default_factory=list)  # Of the codes.


@dataclass(eq=False)
class Person:
    rows: list[AccreditationRow]  # The good ones first.
    details: dict[str, Any]
    groups: list[GroupName]
    key: str = ""

    @property
    def ended(self) -> str | None:
        """Why they are not to come, if none of their accreditations is good."""
        return self.rows[0].ended

    @property
    def facts(self) -> dict[str, Any]:
        details = {name: digest(value) for name, value in self.details.items()}
        groups = sorted([kind.value, name] for kind, name in self.groups)
        return details | {"groups": groups} | ({"ended": True} if self.ended else {})


class Code(NamedTuple):
    text: str
    credential_type: CredentialType


@dataclass
class Accreditation:
    key: str
    person: str
    level: str
    collected_at: datetime | None
    approved_by: str | None
    codes: dict[bytes, Code]  # By hash.
    row_count: int = 1

    @property
    def facts(self) -> dict[str, Any]:
        collected = self.collected_at is not None
        facts = {"holds": [self.person, self.level], "collected": collected, "approved_by": digest(self.approved_by)}
        return facts | ({"codes": sorted(each.hex() for each in self.codes)} if self.codes else {})


class EndedAccreditation(NamedTuple):
    key: str
    person: str  # Their key. One who was never migrated is not among the people.
    word: str
    hashes: list[bytes]  # Of the codes that no good row has.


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
    sheets: list[Sheet]
    levels: dict[str, Level] = field(default_factory=dict)
    lists: dict[str, AccreditationList] = field(default_factory=dict)
    rows: list[AccreditationRow] = field(default_factory=list)  # The next three are made of these.
    people: dict[str, Person] = field(default_factory=dict)
    accreditations: dict[str, Accreditation] = field(default_factory=dict)
    ended: list[EndedAccreditation] = field(default_factory=list)
    spared: set[str] = field(default_factory=set)  # People whose rows have ended, and who have more elsewhere.
    given: set[Kind] = field(default_factory=set)  # The kinds that the files hold. Of the others nothing is known.
    partial: set[Kind] = field(default_factory=set)  # The kinds of which what is missing has not gone.
    remarks: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)

    def of(self, kind: Kind) -> dict[str, Any]:
        things: dict[str, Any] = getattr(self, kind)
        return things
