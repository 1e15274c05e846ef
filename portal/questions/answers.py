"""Checks answers against their questions, and puts them in words."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date
from typing import Annotated, Any

from pydantic import Field

from portal.core.fields import MAX_NAME, Fields, Name, Note, tidy_line
from portal.core.i18n.times import short_day
from portal.core.i18n.translation import _
from portal.core.problems import FieldErrors, Problem
from portal.engine.spans import Span
from portal.extra_fields.values import read_date
from portal.festivals import day_lists
from portal.festivals.models import Festival
from portal.questions.choices import choices_of, days_offered, period_in_words, read_period
from portal.questions.questions import (
    FILES,
    MANY_OPTIONS,
    MAX_QUESTIONS,
    NO,
    NO_FIELD,
    ONE_OPTION,
    YES,
    YES_OR_NO,
    FieldType,
    Question,
    sections,
)

MOST_PREFERENCES = 5
_Value = Note | bool | int | float | Annotated[list[Note], Field(max_length=400)]
Answers = Annotated[dict[Name, _Value], Field(max_length=MAX_QUESTIONS + 50)]


class GivenAnswers(Fields):
    answers: Answers = Field(default_factory=dict)


def checked(
    festival: Festival, questions: Sequence[Question], given: Mapping[str, Any], errors: FieldErrors | None = None
) -> dict[str, Any]:
    """Returns the checked answers by key, without what was not asked.

    Every mistake is reported at once, together with any `errors` so far.
    """
    answers: dict[str, Any] = {}
    errors = dict(errors or {})
    for question in coming_up(questions, answers):
        try:
            value = _read(festival, question, given.get(question.key, given.get(question.label)))
        except ValueError as error:
            errors.setdefault(f"answers.{question.key}", [str(error)])
        else:
            answers.update({} if value is None else {question.key: value})
    if errors:
        field, messages = next(iter(errors.items()))
        raise Problem(422, "validation_failed", f"{field}: {messages[0]}", errors)
    return answers


def checked_from_a_program(
    festival: Festival, questions: Sequence[Question], given: Mapping[str, Any]
) -> dict[str, Any]:
    """Checks answers that came through the API.

    A program sends no file with them, and may bring answers from a form of its own, which are kept as they are.
    """
    names = {name for question in questions for name in (question.key, question.label)}
    further = {name: value for name, value in given.items() if name not in names and value is not None}
    files = {name for each in questions if each.field_type in FILES for name in (each.key, each.label)}
    asked = [each.model_copy(update={"required": False}) if each.key in files else each for each in questions]
    return further | checked(festival, asked, {name: value for name, value in given.items() if name not in files})


def coming_up(questions: Sequence[Question], answers: Mapping[str, Any]) -> Iterator[Question]:
    """Yields the questions that no condition hides. Each is judged in its turn, so `answers` may grow meanwhile."""
    for section in sections(questions):
        if not section[0].hides_section or _is_met(section[0], answers):
            yield from (question for question in section if _is_met(question, answers))


def _is_met(question: Question, answers: Mapping[str, Any]) -> bool:
    return not question.depends_on or question.depends_value in as_texts(answers.get(question.depends_on))


def as_texts(value: Any) -> list[str]:
    if isinstance(value, bool):
        return [YES if value else NO]
    return [str(each) for each in (value if isinstance(value, list) else [value]) if each not in (None, "")]


def by_label(festival: Festival, questions: Sequence[Question], answers: Mapping[str, Any]) -> dict[str, Any]:
    """Returns answers by label. An answer whose question is gone keeps its key."""
    labelled, rest = {}, dict(answers)
    for question in questions:
        value = rest.pop(question.key, None)
        if question.field_type is FieldType.AVAILABILITY and value:
            value = [period_in_words(festival, span) for span in periods_in(value)]
        elif question.field_type is FieldType.DAYS and (days := days_in(value)):
            value = day_lists.in_words(days)
        if value is not None and question.field_type is not FieldType.PHOTO:
            labelled[question.label] = value
    return rest | labelled


def as_fields(festival: Festival, questions: Sequence[Question], answers: Mapping[str, Any]) -> dict[str, Any]:
    """Returns answers as a participant's fields. A document is none, and days on site have their own place."""
    filed = [each.model_copy(update={"label": each.field_key or each.label}) for each in questions]
    apart = {each.key for each in questions if each.field_type in NO_FIELD}
    return by_label(festival, filed, {key: value for key, value in answers.items() if key not in apart})


def days_in(value: Any) -> list[date]:
    """Leaves out what was answered before the question was changed to this type."""
    days = set()
    for text in as_texts(value):
        with suppress(ValueError):
            days.add(date.fromisoformat(text))
    return sorted(days)


def periods_in(value: Any) -> list[Span]:
    """Leaves out what was answered before the question was changed to this type."""
    spans = []
    for text in as_texts(value):
        with suppress(ValueError):
            spans.append(read_period(text))
    return spans


def _read(festival: Festival, question: Question, value: Any) -> Any:
    kind, texts = question.field_type, list(dict.fromkeys(as_texts(value)))
    if kind in YES_OR_NO:
        return _yes_or_no(question, texts)
    if not texts:
        has_nothing_to_offer = kind is FieldType.SECTIONS and not choices_of(festival, question)
        if question.required and not question.organiser_only and not has_nothing_to_offer:
            raise ValueError(_("This is required."))
        return None
    if kind is FieldType.PHOTO:
        return True
    if kind is FieldType.AVAILABILITY:
        if len(periods_in(texts)) < len(texts):
            raise ValueError(_("Choose from the times that are offered."))
        return texts
    if kind is FieldType.DAYS:
        return _days(festival, question, texts)
    if kind in (*MANY_OPTIONS, FieldType.SECTIONS):
        return _chosen(festival, question, texts)
    if len(texts) > 1:
        raise ValueError(_("Give one answer."))
    if kind in ONE_OPTION:
        return _chosen(festival, question, texts)[0]
    if kind is FieldType.DATE:
        return read_date(texts[0])
    if kind is FieldType.TEXT and len(texts[0]) > MAX_NAME:
        raise ValueError(_("Use at most %(limit)s characters.", limit=MAX_NAME))
    return (
        _number(texts[0]) if kind is FieldType.NUMBER else tidy_line(texts[0]) if kind is FieldType.TEXT else texts[0]
    )


def _yes_or_no(question: Question, texts: list[str]) -> bool | None:
    answer = {YES: True, "true": True, NO: False, "false": False}.get("".join(texts).lower())
    if texts and answer is None:
        raise ValueError(_("Answer yes or no."))
    is_consent, required = question.field_type is FieldType.CONSENT, question.required and not question.organiser_only
    if required and is_consent and not answer:
        raise ValueError(_("Tick this to go on."))
    if required and answer is None:
        raise ValueError(_("This is required."))
    return bool(answer) if is_consent else answer


def _days(festival: Festival, question: Question, texts: list[str]) -> list[str]:
    days, offered = sorted({date.fromisoformat(read_date(text)) for text in texts}), days_offered(festival, question)
    for day in days:
        if day not in festival.calendar.days:
            raise ValueError(day_lists.outside_message(festival, day))
        if day not in offered:
            raise ValueError(
                _(
                    "%(day)s is not among the days that you can choose: %(days)s.",
                    day=short_day(day),
                    days=day_lists.in_words(offered),
                )
            )
    return [day.isoformat() for day in days]


def _chosen(festival: Festival, question: Question, texts: list[str]) -> list[str]:
    if not set(texts) <= {value for value, _text in choices_of(festival, question)}:
        raise ValueError(_("Choose from the options that are offered."))
    if question.field_type is FieldType.SECTIONS and len(texts) > MOST_PREFERENCES:
        raise ValueError(_("Give at most %(limit)s.", limit=MOST_PREFERENCES))
    return texts


def _number(text: str) -> int | float:
    with suppress(ValueError):
        number = float(text.replace(",", "."))
        if math.isfinite(number) and abs(number) < 1e15:
            return int(number) if number.is_integer() else number
    raise ValueError(_("Enter a number."))
