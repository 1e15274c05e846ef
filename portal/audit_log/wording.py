"""An entry as a reader sees it: who, by which door, what, and each change. Pages, the API and exports share it."""

from collections.abc import Iterable
from datetime import UTC, tzinfo
from typing import NamedTuple

from portal.audit_log.facts import Fact, FactWording, plainly, word_for
from portal.audit_log.finding import Log
from portal.audit_log.names import Names
from portal.audit_log.vocabulary import ACCOUNT_ACTIONS, ACTIONS, DOORS, all_kinds
from portal.core.audit import AuditChange, AuditEntry, Door
from portal.core.audit.tables import audited_tables, name_column, telling_columns
from portal.core.db.database import Model
from portal.core.i18n.translation import _, translate
from portal.reports.shapes import Person

_ACTIONS = ACTIONS | ACCOUNT_ACTIONS


class Heading(NamedTuple):
    who: str
    door: str
    via: str | None  # The token, where an account acted through one.
    action: str
    kind: str


class WordedChange(NamedTuple):
    person: Person | None
    thing: str | None
    facts: list[Fact]
    erased: bool


class Wording:
    def __init__(self, log: Log) -> None:
        self.zone: tzinfo = log.festival.calendar.zone if log.festival else UTC
        self._names = Names(log)
        self._facts = FactWording(self._names, self.zone)
        self.instant = self._facts.instant

    def prepare(self, changes: Iterable[AuditChange]) -> "Wording":
        self._names.load_people(change.participant_id for change in changes)
        return self

    def heading(self, entry: AuditEntry) -> Heading:
        via, words = None, audited_tables().get(entry.via or "")
        if entry.via and entry.via_id and words and words.as_author:
            via = translate(words.as_author) % {"name": self._names.of(entry.via, entry.via_id)}
        door, action = word_for(DOORS, entry.door), word_for(_ACTIONS, entry.action)
        who, via = (self._names.of("users", entry.user_id), via) if entry.user_id else (via or _nobody(entry), None)
        return Heading(who, door, via, action, word_for(all_kinds(), entry.kind))

    def author_name(self, entry: AuditEntry) -> str | None:
        """Returns the name that the author has given their account. Anyone can give any, so show `who` with it."""
        return self._names.full_name(entry.user_id) if entry.user_id else None

    def change(self, entry: AuditEntry, change: AuditChange) -> WordedChange:
        person, table = self._names.person(change.participant_id), Model.metadata.tables.get(entry.kind)
        if change.before is None and change.after is None and not change.erased:
            return self._event(entry, change, person)
        latest = change.before if change.after is None else change.after
        telling = [name for name in telling_columns(table) if name in (latest or {})] if table is not None else []
        things = [self._facts.value(entry.kind, name, latest or {}) for name in telling if name != "membership_id"]
        thing = " · ".join(dict.fromkeys(filter(None, [change.name, *things]))) or None
        if change.before is None or change.after is None:
            told_already = {*telling, "participant_id", name_column(table) if table is not None else None}
        else:
            told_already = {name for name in telling if change.before.get(name) == change.after.get(name)}
        before, after = (
            None if side is None else {name: value for name, value in side.items() if name not in told_already}
            for side in (change.before, change.after)
        )
        facts = self._facts.facts(entry.kind, before, after)
        return WordedChange(person, None if person and thing == person.name else thing, facts, change.erased)

    def _event(self, entry: AuditEntry, change: AuditChange, person: Person | None) -> WordedChange:
        details = dict(entry.details)
        thing: str | None
        if "export" in details:
            thing = plainly(details.pop("export"))
        else:
            thing = self._names.of("users", change.subject_id) if entry.kind == "users" and change.subject_id else None
        if details.keys() == {"before", "after"}:
            return WordedChange(person, thing, [Fact(_("Email"), details["before"], details["after"])], False)
        return WordedChange(person, thing, self._facts.facts(entry.kind, None, details), False)


def _nobody(entry: AuditEntry) -> str:
    if entry.door in (Door.RULE, Door.SYSTEM):
        return "Stagedoor"
    return _("The server's operator") if entry.door in (Door.COMMAND, Door.IMPORT) else _("Not signed in")


def in_a_line(facts: Iterable[Fact]) -> str:
    return "; ".join(f"{label}: {' → '.join(side for side in sides if side is not None)}" for label, *sides in facts)
