"""A briefing's quiz: questions with options, of which some are right."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any, NamedTuple

from pydantic import BeforeValidator, Field

from portal.core.fields import Fields, Name, one_a_line
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.festivals.models import Festival
from portal.questions import answers
from portal.questions.questions import FieldType, Question

MAX_QUESTIONS, MAX_OPTIONS = 30, 20


_Lines = Annotated[list[Name], Field(max_length=MAX_OPTIONS), BeforeValidator(one_a_line)]


class QuizQuestion(Fields):
    label: Name
    options: _Lines = Field([], description="At least two.")
    correct: _Lines = Field([], description="Among the options. Where there are several, all of them must be ticked.")


class Marks(NamedTuple):
    score: int  # In per cent.
    wrong: list[str]  # The keys of the questions.


def checked(quiz: Sequence[QuizQuestion]) -> list[dict[str, Any]]:
    """Returns the questions ready to be stored, with each right answer spelt as its option is."""
    stored = []
    for place, question in enumerate(quiz):
        options = {option.casefold(): option for option in question.options}
        if len(options) < 2:
            raise invalid(f"quiz.{place}.options", _("Give at least two answers to choose from."))
        right = {each.casefold() for each in question.correct}
        if not right or not right <= options.keys():
            message = _("Its right answers must be among: %(options)s.", options=", ".join(options.values()))
            raise invalid(f"quiz.{place}.correct", message)
        correct = [option for folded, option in options.items() if folded in right]
        stored.append({"label": question.label, "options": list(options.values()), "correct": correct})
    return stored


def questions_of(quiz: Iterable[Mapping[str, Any]]) -> list[Question]:
    """Returns a stored quiz as a form's questions."""
    return [
        Question(
            key=f"q{number}",
            field_type=FieldType.CHECKBOX if len(each["correct"]) > 1 else FieldType.RADIO,
            help_text=_("Tick all that are right.") if len(each["correct"]) > 1 else None,
            required=True,
            **each,
        )
        for number, each in enumerate(quiz, 1)
    ]


def mark(festival: Festival, quiz: Iterable[Mapping[str, Any]], given: Mapping[str, Any]) -> Marks:
    """Marks the answers, or refuses them if one is missing."""
    asked = questions_of(quiz)
    chosen = answers.checked(festival, asked, given)
    wrong = [each.key for each in asked if set(answers.as_texts(chosen.get(each.key))) != set(each.correct)]
    return Marks(100 * (len(asked) - len(wrong)) // len(asked), wrong)
