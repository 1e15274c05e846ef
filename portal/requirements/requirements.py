"""Creating, changing, copying and deleting requirements."""

from collections.abc import Iterable
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, StringConstraints
from sqlalchemy import select

from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.fields import Fields, Id, Name, tidy_text
from portal.core.i18n.translation import _
from portal.core.problems import conflict, invalid
from portal.documents import documents
from portal.documents.uploads import Upload
from portal.entitlements.criteria import Criteria, CriterionFields, checked_criteria, followed
from portal.extra_fields.definitions import Change
from portal.festivals import records
from portal.festivals.copying import Copier
from portal.festivals.models import Festival
from portal.participants.models import Group
from portal.requirements import quizzes
from portal.requirements.models import Completion, Requirement, RequirementKind, RequirementVersion
from portal.requirements.quizzes import QuizQuestion
from portal.zones.models import Zone

MAX_REQUIREMENTS, MAX_TEXT = 100, 50_000
_READ = ("text", "document_id", "quiz")  # A change to one of these makes a new version.


def _tidy(value: Any) -> Any:
    return tidy_text(value.replace("\r\n", "\n")) or None if isinstance(value, str) else value


_Text = Annotated[Annotated[str, StringConstraints(max_length=MAX_TEXT)] | None, BeforeValidator(_tidy)]


class StoredFields(Fields):
    name: Name
    kind: RequirementKind = RequirementKind.BRIEFING
    criteria: Criteria
    text: _Text = Field(None, description="Markdown: the briefing, or what to send or to do.")
    zone_ids: list[Id] = Field([], max_length=1000, description="These and all inside them. Empty locks every gate.")
    locks_gates: bool = Field(True, description="False asks for it, and refuses nobody.")
    quiz: list[QuizQuestion] = Field([], max_length=quizzes.MAX_QUESTIONS, description="Of a briefing.")
    pass_mark: int = Field(100, ge=1, le=100, description="Per cent of the quiz's questions.")
    asks_expiry: bool = Field(True, description="A document must come with the day on which it expires.")


class RequirementFields(StoredFields):
    ask_again: bool = Field(False, description="Makes a new version, which everyone must complete again.")


def save(
    festival: Festival,
    fields: RequirementFields,
    existing: Requirement | None = None,
    pdf: Upload | None = None,
    removes_pdf: bool = False,
) -> Requirement:
    """Saves a requirement. A change to its text, its PDF or its quiz makes a new version."""
    lock(Festival, [festival.id])
    values = _checked(festival, fields, existing)
    kept = existing.document_id if existing and not removes_pdf else None
    values["document_id"] = documents.add(festival, pdf).id if pdf else kept
    return _write(festival, existing, values, fields.ask_again)


def delete(requirement: Requirement) -> None:
    """Deletes a requirement, with the documents that people sent for it. The records of completions stay."""
    records.delete(requirement)
    documents.erase(db.session.scalars(select(Completion.document_id).filter_by(requirement_id=requirement.id)).all())


def versions_of(requirement: Requirement) -> list[RequirementVersion]:
    """Returns the versions, the newest first."""
    theirs = select(RequirementVersion).filter_by(requirement_id=requirement.id)
    return list(db.session.scalars(theirs.order_by(RequirementVersion.version.desc())))


def criteria_of(requirement: Requirement) -> list[CriterionFields]:
    return [CriterionFields.model_validate(each) for each in requirement.criteria]


def refuse_if_group_is_used(group: Group) -> None:
    """Refuses a group that a requirement names."""
    named = Requirement.all_of(group.festival_id)
    _refuse_for(each for each in named if any(one.criteria_model_id == group.id for one in criteria_of(each)))


def refuse_if_zone_is_locked(zone: Zone) -> None:
    """Refuses a zone that a requirement locks. Without its last zone, it would lock every gate."""
    _refuse_for(each for each in Requirement.all_of(zone.festival_id) if zone.id in each.zone_ids)


def follow_field(festival: Festival, change: Change) -> None:
    """Gives requirements' criteria the new names of an extra field and its options."""
    for requirement in Requirement.all_of(festival.id):
        criteria = _as_stored(followed(each, change) for each in criteria_of(requirement))
        if criteria != requirement.criteria:
            requirement.criteria = criteria


def groups_named(festival: Festival) -> Iterable[int | None]:
    """Gives the groups that requirements name."""
    return (one.criteria_model_id for each in Requirement.all_of(festival.id) for one in criteria_of(each))


def copy_requirements(copier: Copier) -> None:
    """Copies the requirements as they read today, with their PDFs. Nobody has completed them."""
    for original in Requirement.all_of(copier.original.id):
        pdf = {"document_id": documents.copy_into(copier.festival, original.document_id)}

        def save_copy(festival: Festival, fields: RequirementFields, pdf: dict[str, Any] = pdf) -> Requirement:
            return _write(festival, None, _checked(festival, fields, None) | pdf, ask_again=False)

        copier.copy([original], RequirementFields, save_copy)


def _checked(festival: Festival, fields: RequirementFields, existing: Requirement | None) -> dict[str, Any]:
    others = [each for each in Requirement.all_of(festival.id) if each is not existing]
    if len(others) >= MAX_REQUIREMENTS:
        raise invalid("name", _("A festival can have at most %(limit)s requirements.", limit=MAX_REQUIREMENTS))
    if existing and existing.kind is not fields.kind and _is_begun(existing):
        raise conflict("in_use", _("People have completed it as it is. Add a new requirement instead."), "kind")
    quiz = quizzes.checked(fields.quiz)
    if quiz and fields.kind is not RequirementKind.BRIEFING:
        if not existing or quiz != existing.quiz:
            raise invalid("quiz", _("Only something to read can have a quiz."))
        quiz = []
    return fields.model_dump(exclude={"ask_again"}) | {
        "criteria": _as_stored(checked_criteria(festival, fields.criteria)),
        "zone_ids": sorted(Zone.checked_ids(festival.id, fields.zone_ids, "zone_ids")),
        "quiz": quiz,
    }


def _write(festival: Festival, existing: Requirement | None, values: dict[str, Any], ask_again: bool) -> Requirement:
    if existing and not ask_again and all(getattr(existing, name) == values[name] for name in _READ):
        return records.write(Requirement, festival, existing, values)
    version = existing.version + 1 if existing else 1
    counts_from = existing.counts_from_version if existing and not ask_again else version
    versioned = values | {"version": version, "counts_from_version": counts_from}
    requirement = records.write(Requirement, festival, existing, versioned)
    said = {name: values[name] for name in _READ} | {"asked_again": ask_again and existing is not None}
    records.write(RequirementVersion, festival, None, said | {"requirement_id": requirement.id, "version": version})
    return requirement


def _as_stored(criteria: Iterable[CriterionFields]) -> list[dict[str, Any]]:
    return [each.model_dump(mode="json", exclude_defaults=True) for each in criteria]


def _is_begun(requirement: Requirement) -> bool:
    return db.session.scalar(select(Completion.id).filter_by(requirement_id=requirement.id).limit(1)) is not None


def _refuse_for(using: Iterable[Requirement]) -> None:
    if names := ", ".join(each.name for each in using):
        raise conflict("in_use", _("These requirements use it: %(names)s. Change or delete them first.", names=names))
