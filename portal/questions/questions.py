"""The questions of a form or a questionnaire, and how a list of them is checked and rearranged."""

import re
from collections.abc import Iterable, Mapping, Sequence
from difflib import SequenceMatcher, get_close_matches
from enum import StrEnum, auto
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from portal.core.fields import Fields, Line, Name, Note, one_a_line
from portal.core.i18n.folding import fold
from portal.core.i18n.translation import _
from portal.core.problems import invalid, not_found
from portal.engine.on_site import Phase

MAX_QUESTIONS, MAX_OPTIONS, MAX_DOCUMENTS = 100, 300, 5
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
    DATE = auto()
    DOCUMENT = auto()
    DAYS = auto()


ONE_OPTION = (FieldType.RADIO, FieldType.SELECT)
MANY_OPTIONS = (FieldType.CHECKBOX, FieldType.MULTISELECT, FieldType.TAG_PICKER)
YES_OR_NO = (FieldType.BOOLEAN, FieldType.CONSENT)
ONCE_IN_A_FORM = (FieldType.PHOTO, FieldType.SECTIONS, FieldType.AVAILABILITY, FieldType.DAYS)
FILES = (FieldType.PHOTO, FieldType.DOCUMENT)
NO_FIELD = (FieldType.DOCUMENT, FieldType.DAYS)  # Their answers do not become extra fields.
FORMS_ONLY = (*ONCE_IN_A_FORM, FieldType.TAG_PICKER, FieldType.DOCUMENT)


_Lines = Annotated[list[Name], Field(max_length=MAX_OPTIONS), BeforeValidator(one_a_line)]


class Question(Fields):
    key: str = Field(
        "",
        pattern=r"^([a-z][a-z0-9_]{0,59})?$",
        description="Names the answer. Made from the label.",
        examples=["diet"],
    )
    label: Name
    field_type: FieldType = FieldType.TEXT
    options: _Lines = Field(default_factory=list, description="For `sections`, none means every section.")
    phases: list[Phase] = Field(default_factory=list, max_length=3, description="For `days`. None offers every day.")
    help_text: Note = None
    heading: Line = Field(None, description="Starts a section, which goes on to the next heading.")
    required: bool = False
    organiser_only: bool = False
    depends_on: Line = Field(None, description="The key of an earlier question.")
    depends_value: Line = Field(None, description="The option, or `yes` or `no`, that brings this question up.")
    hides_section: bool = Field(False, description="With a heading: its condition holds for the whole section.")
    field_key: Line = Field(
        None, description="The extra field that gets the answer, if not the label. A defined one sets type and options."
    )
    correct: _Lines = Field(default_factory=list, description="In a questionnaire, the right answers.")

    @property
    def starts_section(self) -> bool:
        """Tells whether applicants see a heading above it."""
        return bool(self.heading) and not self.organiser_only

    @property
    def fixed_answers(self) -> list[str]:
        """Returns the answers that a later question can depend on."""
        if self.field_type in YES_OR_NO:
            return [YES, NO]
        return self.options if self.field_type in (*ONE_OPTION, *MANY_OPTIONS) else []


Questions = Annotated[list[Question], Field(max_length=MAX_QUESTIONS)]


def read(stored: Iterable[dict[str, Any]]) -> list[Question]:
    return [Question.model_validate(each) for each in stored]


def checked(questions: Sequence[Question], before: Iterable[dict[str, Any]] = ()) -> list[dict[str, Any]]:
    """Checks questions, and returns them ready to be stored, each with a key.

    Where an option has other words than `before`, the conditions and right answers that name it follow.
    """
    if len(questions) > MAX_QUESTIONS:
        raise invalid("questions", _("Give at most %(limit)s.", limit=MAX_QUESTIONS))
    if sum(each.field_type is FieldType.DOCUMENT for each in questions) > MAX_DOCUMENTS:
        raise invalid("questions", _("A form can ask for at most %(limit)s documents.", limit=MAX_DOCUMENTS))
    had = {each["key"]: each["options"] for each in before}
    renamed = {each.key: _renamings(had[each.key], each.options) for each in questions if each.key in had}
    earlier: dict[str, Question] = {}
    for question in (with_options_renamed(each, renamed) for each in questions):
        key = question.key or _new_key(question.label, {*earlier, *(each.key for each in questions)})
        if fault := _fault(question, earlier):
            raise invalid("questions", f"{question.label}: {fault}")
        hides = question.hides_section and question.starts_section and bool(question.depends_on)
        settled = {"key": key, "options": list(dict.fromkeys(question.options)), "hides_section": hides}
        earlier[key] = question.model_copy(update=settled)
    return [question.model_dump(mode="json") for question in earlier.values()]


def with_options_renamed(question: Question, renamed: Mapping[str, Mapping[str, str]]) -> Question:
    """Returns a question whose condition and right answers follow the new words, which are given by question."""
    value = renamed.get(question.depends_on or "", {}).get(question.depends_value or "", question.depends_value)
    correct = [renamed.get(question.key, {}).get(each, each) for each in question.correct]
    return question.model_copy(update={"depends_value": value, "correct": correct})


def sections(questions: Iterable[Question]) -> list[list[Question]]:
    """Splits questions at their headings. Those before the first heading are a section too."""
    found: list[list[Question]] = []
    for question in questions:
        if question.starts_section or not found:
            found.append([])
        found[-1].append(question)
    return found


def appended(questions: Sequence[Question], more: Sequence[Question]) -> list[Question]:
    """Adds questions from elsewhere. They keep the conditions among themselves, under keys that are free here."""
    taken, keys = {each.key for each in questions}, {}
    for question in more:
        keys[question.key] = _new_key(question.key or question.label, taken)
        taken.add(keys[question.key])
    rekeyed = ({"key": keys[each.key], "depends_on": keys.get(each.depends_on or "")} for each in more)
    return [*questions, *(each.model_copy(update=update) for each, update in zip(more, rekeyed, strict=True))]


def _renamings(before: Sequence[str], after: Sequence[str]) -> dict[str, str]:
    """Pairs each option that is gone with the new one that is most like it, or else that stands in its place."""
    gone, new = [each for each in before if each not in after], [each for each in after if each not in before]
    pairs: dict[str, str] = {}
    for option in gone:
        alike = {each.casefold(): each for each in new if each not in pairs.values()}
        if closest := get_close_matches(option.casefold(), alike, 1, cutoff=0.75):
            pairs[option] = alike[closest[0]]
    before = [pairs.get(each, each) for each in before]
    for change, start, end, new_start, new_end in SequenceMatcher(None, before, after, autojunk=False).get_opcodes():
        if change == "replace" and end - start <= new_end - new_start:
            in_place = zip(before[start:end], after[new_start:new_end], strict=False)
            pairs |= {old: now for old, now in in_place if old in gone and now in new and now not in pairs.values()}
    return pairs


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
    if question.field_key and any(each.field_key == question.field_key for each in earlier.values()):
        return _("Another question fills the field %(name)s.", name=question.field_key)
    if kind is FieldType.DOCUMENT and question.organiser_only:
        return _("Only applicants can send a document.")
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
