"""The questions of a form or a questionnaire, and how a list of them is checked and rearranged."""

import re
from collections.abc import Iterable, Sequence
from enum import StrEnum, auto
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from portal.core.fields import Fields, Line, Name, Note
from portal.core.i18n.folding import fold
from portal.core.i18n.translation import _
from portal.core.problems import invalid, not_found

MAX_QUESTIONS, MAX_OPTIONS = 100, 300
YES, NO = "yes", "no"


class FieldType(StrEnum):
    TEXT = auto()
    TEXTAREA = auto()
    NUMBER = auto()
    BOOLEAN = auto()
    RADIO = auto()
    SELECT = auto()
    CHECKBOX = auto()
    MULTISELECT = auto()
    TAG_PICKER = auto()
    CONSENT = auto()
    PHOTO = auto()
    SECTIONS = auto()
    AVAILABILITY = auto()


ONE_OPTION = (FieldType.RADIO, FieldType.SELECT)
MANY_OPTIONS = (FieldType.CHECKBOX, FieldType.MULTISELECT, FieldType.TAG_PICKER)
YES_OR_NO = (FieldType.BOOLEAN, FieldType.CONSENT)
ONCE_IN_A_FORM = (FieldType.PHOTO, FieldType.SECTIONS, FieldType.AVAILABILITY)
FORMS_ONLY = (*ONCE_IN_A_FORM, FieldType.TAG_PICKER)


def _one_a_line(value: Any) -> Any:
    return [line for line in value.splitlines() if line.strip()] if isinstance(value, str) else value or []


_Lines = Annotated[list[Name], Field(max_length=MAX_OPTIONS), BeforeValidator(_one_a_line)]


class Question(Fields):
    key: str = Field("", pattern=r"^([a-z][a-z0-9_]{0,59})?$", description="Names the answer. Made from the label.")
    label: Name
    field_type: FieldType = FieldType.TEXT
    options: _Lines = Field(default_factory=list, description="For `sections`, none means every section.")
    help_text: Note = None
    heading: Line = Field(None, description="Starts a new part of the form.")
    required: bool = False
    organiser_only: bool = False
    depends_on: Line = Field(None, description="The key of an earlier question.")
    depends_value: Line = Field(None, description="The option, or `yes` or `no`, that brings this question up.")
    correct: _Lines = Field(default_factory=list, description="In a questionnaire, the right answers.")

    @property
    def fixed_answers(self) -> list[str]:
        """Returns the answers that a later question can depend on."""
        if self.field_type in YES_OR_NO:
            return [YES, NO]
        return self.options if self.field_type in (*ONE_OPTION, *MANY_OPTIONS) else []


Questions = Annotated[list[Question], Field(max_length=MAX_QUESTIONS)]


def read(stored: Iterable[dict[str, Any]]) -> list[Question]:
    return [Question.model_validate(each) for each in stored]


def checked(questions: Sequence[Question]) -> list[dict[str, Any]]:
    """Checks questions, and returns them ready to be stored, each with a key."""
    if len(questions) > MAX_QUESTIONS:
        raise invalid("questions", _("Give at most %(limit)s.", limit=MAX_QUESTIONS))
    earlier: dict[str, Question] = {}
    for question in questions:
        key = question.key or _new_key(question.label, {*earlier, *(each.key for each in questions)})
        options = list(dict.fromkeys(question.options))
        if fault := _fault(question, earlier):
            raise invalid("questions", f"{question.label}: {fault}")
        earlier[key] = question.model_copy(update={"key": key, "options": options})
    return [question.model_dump(mode="json") for question in earlier.values()]


def place_of(questions: Sequence[Question], key: str) -> int:
    for place, question in enumerate(questions):
        if question.key == key:
            return place
    raise not_found()


def moved(questions: Sequence[Question], key: str, steps: int) -> list[Question]:
    place, rest = place_of(questions, key), [each for each in questions if each.key != key]
    rest.insert(max(0, place + steps), questions[place])
    return rest


def _fault(question: Question, earlier: dict[str, Question]) -> str | None:
    kind = question.field_type
    if question.key in earlier or any(each.label.casefold() == question.label.casefold() for each in earlier.values()):
        return _("There is already a question like this.")
    if kind in ONCE_IN_A_FORM and any(each.field_type is kind for each in earlier.values()):
        return _("A form can have only one question of this type.")
    if kind in (*ONE_OPTION, *MANY_OPTIONS) and not question.options:
        return _("Give it some options to choose from.")
    if question.fixed_answers and not {*map(str.casefold, question.correct)} <= {
        *map(str.casefold, question.fixed_answers)
    }:
        return _("Its right answers must be among: %(options)s.", options=", ".join(question.fixed_answers))
    if question.depends_on:
        source = earlier.get(question.depends_on)
        if source is None or question.depends_value not in source.fixed_answers:
            return _("It depends on an answer that no question before it offers.")
        if source.organiser_only and not question.organiser_only:
            return _("It depends on a question that applicants do not see.")
    return None


def _new_key(label: str, taken: set[str]) -> str:
    stem = re.sub("[^a-z0-9]+", "_", fold(label)).lstrip("_0123456789")[:50].rstrip("_") or "question"
    return next(key for key in (stem, *(f"{stem}_{n}" for n in range(2, MAX_QUESTIONS + 2))) if key not in taken)
