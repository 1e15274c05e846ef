"""Tells what a plan does, person by person. The preview and the finished import both show this."""

from collections.abc import Iterator, Sequence
from datetime import date
from enum import StrEnum
from typing import Any

from sqlalchemy import select

from portal.core.db.database import db
from portal.core.files.spreadsheets import field_text
from portal.core.i18n.labels import label
from portal.core.i18n.translation import N_, _
from portal.engine.identity.matching import Answer, Question, Verdict
from portal.festivals.day_lists import in_words
from portal.festivals.models import Festival
from portal.imports.people.decisions import DELETED, DOUBTS, Decision, ImportOptions
from portal.imports.people.details import has_corrected_name
from portal.imports.people.entries import Entry
from portal.imports.people.known import KnownPerson
from portal.imports.people.matching import Matches
from portal.imports.people.planning import Outcome, Plan, Step
from portal.participants import blocks
from portal.participants.models import Group, ParticipantStatus

MOST_LISTED = 1000  # Of each kind.
_LONGEST_VALUE = 200
_TITLES = {
    "name": N_("Name"),
    "first_name": N_("First name"),
    "last_name": N_("Last name"),
    "participant_type": N_("Type"),
    "status": N_("Status"),
    "email": N_("Email"),
    "phone": N_("Phone"),
    "date_of_birth": N_("Date of birth"),
    "affiliation": N_("Affiliation"),
    "role": N_("Role"),
    "external_id": N_("Person's id"),
}

Json = dict[str, Any]


def report_on(festival: Festival, plan: Plan, options: ImportOptions) -> Json:
    """Returns `people`, as the lists `new`, `changed`, `cancelled` and `left_as_is`, with what is unsure."""
    telling = _Telling(festival, plan)
    lists: dict[str, list[tuple[Step, list[str]]]] = {"new": [], "changed": [], "left_as_is": []}
    kinds = {Outcome.CREATED: "new", Outcome.UPDATED: "changed", Outcome.UNCHANGED: "left_as_is"}
    for step in plan.steps:
        notes = list(telling.notes(step))
        if notes or step.outcome is not Outcome.UNCHANGED:
            lists["changed" if step.revoke else kinds[step.outcome]].append((step, notes))
    people = {
        # Those with a note come first, so that no warning is lost beyond the end of a long list.
        kind: _part([telling.about(*each) for each in sorted(found, key=lambda each: not each[1])[:MOST_LISTED]], found)
        for kind, found in lists.items()
    }
    cancelled = _cancelled(plan)
    people["cancelled"] = _part(cancelled, cancelled)
    return {"people": people, "displaced": _count_displaced(plan), "unsure": _unsure(plan, options)}


def _count_displaced(plan: Plan) -> int:
    """Counts those who are cancelled by another person's row, and so are in no count of rows."""
    ending = {(person, person is step.known) for step in plan.steps for person, _reason in step.cancel}
    others = {person for person, is_own in ending if not is_own and (person, True) not in ending}
    return len(others | {step.replaces for step in plan.steps if step.replaces})


def _part(listed: Sequence[Json], everyone: Sequence[object]) -> Json:
    return {"total": len(everyone), "rows": listed[:MOST_LISTED]}


class _Telling:
    def __init__(self, festival: Festival, plan: Plan) -> None:
        self._matches = plan.matches
        names = select(Group.id, Group.name).filter_by(festival_id=festival.id)
        self._group_names = dict(db.session.execute(names).all())
        screened = [step for step in plan.steps if _is_screened(step)]
        details = [
            step.known.columns | step.columns | {"id": step.known.id} if step.known else step.columns
            for step in screened
        ]
        found = zip(screened, blocks.screen_many(festival, details), strict=True)
        self._blocks = {step: match for step, match in found if match}

    def about(self, step: Step, notes: list[str]) -> Json:
        entry, person = (step.live or step.rows)[0].entry, step.known
        return {
            "row": entry.row,
            "participant_id": person.id if person and not person.stored.deleted else None,
            "name": step.columns.get("name") or (person.name if person else entry.name),
            "details": _details(entry) if person is None else "",
            "changes": list(self._changes(step, person)) if person else [],
            "notes": notes,
        }

    def _changes(self, step: Step, person: KnownPerson) -> Iterator[Json]:
        before = person.columns
        for name, title in _TITLES.items():
            if name in step.columns and not (name in ("first_name", "last_name") and "name" in step.columns):
                yield _change(name, _(title), before[name], step.columns[name])
        if "days" in step.columns:
            yield _change(
                "days", _("Days on site"), before["days"] and in_words(before["days"]), in_words(step.columns["days"])
            )
        for name, value in step.columns.get("fields", {}).items():
            if value != before["fields"].get(name):
                yield _change(f"fields.{name}", name, before["fields"].get(name), value)
        if step.join or step.leave:
            kept = [self._group_names.get(id_, "") for id_ in person.groups.values() if id_ not in step.leave]
            had = kept + [self._group_names.get(id_, "") for id_ in step.leave]
            has = kept + [name for _kind, name in step.join]
            yield _change("groups", _("Groups"), ", ".join(sorted(had)), ", ".join(sorted(has)))

    def notes(self, step: Step) -> Iterator[str]:
        if not step.live:
            if step.known and not (step.cancel or step.known.stored.cancelled or step.known.stored.deleted):
                yield _("Not cancelled: the row's id or code is not the one that they have here.")
            return
        if step.stays_absent:
            yield _("Not added: deleted here.") if step.absence == DELETED else _("Stays cancelled.")
            return
        if match := self._blocks.get(step):
            yield (
                _("Blocked: has the name and a contact of someone who is blocked.")
                if match.by_both
                else _("Flagged: has the name or a contact of someone who is blocked.")
            )
        if step.reinstate:
            yield _("Reinstated.")
        if step.replaces:
            yield _("Takes the place of %(name)s.", name=step.replaces.name)
        if len(step.live) > 1 and step.outcome is not Outcome.UNCHANGED:
            yield _("One person, on rows %(rows)s.", rows=_numbers([row.entry.row for row in step.live]))
        yield from (_("One code is revoked: %(reason)s.", reason=reason) for _id, reason in step.revoke)
        for _entry, _code_hash, verdict in step.attach:
            if verdict.code_from and not self._matches.known[verdict.code_from].stored.deleted:
                yield _("Gets the code that %(name)s had.", name=self._matches.known[verdict.code_from].name)
            elif step.known:
                yield _("Gets a further code.")
        for entry, _code_hash, verdict in step.live:
            yield from self._on_the_match(step.known, entry, verdict)

    def _on_the_match(self, person: KnownPerson | None, entry: Entry, verdict: Verdict) -> Iterator[str]:
        if verdict.question is Question.RENAMED and verdict.answer is Answer.SAME and person:
            yield _("Taken as a correction of %(name)s.", name=person.name)
        if verdict.likely_duplicate:
            yield _("A likely duplicate of %(name)s.", name=_other(verdict, self._matches)["name"])
        if verdict.id_is_taken:
            yield _("The id %(id)s stays with the person who has it.", id=entry.external_id)
        if person and has_corrected_name(person, entry):
            yield _("The row says %(name)s, which has been corrected or merged here.", name=entry.name)


def _is_screened(step: Step) -> bool:
    if step.known is None:
        return step.columns.get("status") is ParticipantStatus.ACTIVE
    return bool(step.columns.keys() & blocks.COMPARED) and step.known.stored.status is ParticipantStatus.ACTIVE


def _cancelled(plan: Plan) -> list[Json]:
    listed: dict[int, Json] = {}
    for step in plan.steps:
        entry = step.rows[0].entry
        for person, reason in (*step.cancel, *([(step.replaces, "")] if step.replaces else [])):
            if person is step.known:
                note = _("The row is marked “%(word)s”.", word=reason)
            elif person is step.replaces:
                note = _("Replaced by %(name)s.", name=entry.name)
            else:
                note = _("Their code goes to %(name)s.", name=entry.name)
            about = {"row": entry.row, "participant_id": person.id, "name": person.name, "details": "", "changes": []}
            listed.setdefault(person.id, about | {"notes": []})["notes"].append(note)
    ended = [step for step in plan.steps if not step.live]
    never_listed = (step for step in ended if step.known is None or step.known.stored.deleted)
    already = (step for step in ended if step.known and step.known.stored.cancelled and not step.known.stored.deleted)
    return [*listed.values(), *map(_still_absent, (*never_listed, *already))]


def _still_absent(step: Step) -> Json:
    entry, person = step.rows[0].entry, step.known
    about: Json = {"row": entry.row, "participant_id": None, "name": entry.name, "details": "", "changes": []}
    if person and not person.stored.deleted:
        return about | {"participant_id": person.id, "name": person.name, "notes": [_("Stays cancelled.")]}
    return about | {"notes": [_("Not added: the row is marked “%(word)s”.", word=entry.cancelled)]}


def _unsure(plan: Plan, options: ImportOptions) -> list[Json]:
    found: dict[str, list[tuple[Entry, Verdict]]] = {kind: [] for kind in DOUBTS}
    for entry, _code_hash, verdict in plan.matches.rows:
        if verdict.question:
            found[verdict.question].append((entry, verdict))
    for step in plan.steps:
        if step.absence:
            entry, _code_hash, verdict = step.live[0]
            found[step.absence].append((entry, Verdict(other=verdict.same_as)))
    return [
        {"kind": kind, "message": _(DOUBTS[kind].text), "choices": [*DOUBTS[kind].choices], "usual": DOUBTS[kind].usual}
        | _part([_unsure_row(kind, *each, plan.matches, options) for each in rows[:MOST_LISTED]], rows)
        for kind, rows in found.items()
        if rows
    ]


def _unsure_row(kind: str, entry: Entry, verdict: Verdict, matches: Matches, options: ImportOptions) -> Json:
    taken = verdict.answer if verdict.question else options.decision(kind, entry.row) or Decision.LEAVE
    about = {"row": entry.row, "name": entry.name, "details": _details(entry)}
    return about | {"other": _other(verdict, matches), "decision": taken and taken.value}


def _other(verdict: Verdict, matches: Matches) -> Json:
    if verdict.other_row is not None:
        entry = matches.rows[verdict.other_row].entry
        return {"row": entry.row, "participant_id": None, "name": entry.name, "details": _details(entry)}
    person = matches.known[verdict.other or 0]
    stored = person.stored
    details = _joined(stored.email, stored.phone, stored.date_of_birth, stored.affiliation)
    return {
        "row": None,
        "participant_id": None if stored.deleted else person.id,
        "name": person.name,
        "details": details,
    }


def _details(entry: Entry) -> str:
    return _joined(
        entry.email,
        entry.phone,
        entry.date_of_birth,
        entry.shown_affiliation,
        in_words(entry.days) if entry.days else None,
    )


def _joined(*values: str | date | None) -> str:
    return " · ".join(str(value) for value in values if value)


def _numbers(rows: Sequence[int]) -> str:
    return ", ".join(map(str, rows[:8])) + ("…" if rows[8:] else "")


def _change(field: str, title: str, old: Any, new: Any) -> Json:
    return {"field": field, "title": title, "old": _text(old), "new": _text(new)}


def _text(value: Any) -> str:
    if isinstance(value, StrEnum):
        return label(value)
    text = value.isoformat() if isinstance(value, date) else field_text(value)
    return text[:_LONGEST_VALUE] + ("…" if text[_LONGEST_VALUE:] else "")
