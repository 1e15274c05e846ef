"""Questionnaires that must be passed before applying, and their marking."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from pydantic import Field
from sqlalchemy import func, or_, select

from portal.core.db.database import db
from portal.core.fields import Email, Fields, Id, Name, Note
from portal.core.i18n.translation import _
from portal.core.problems import conflict, invalid
from portal.engine.eligibility import Standing
from portal.festivals import records
from portal.festivals.models import Festival
from portal.messaging import notices
from portal.questions import answers, questions
from portal.questions.answers import Answers
from portal.questions.questions import FORMS_ONLY, MANY_OPTIONS, Question, Questions
from portal.registration import forms, letters, places
from portal.registration.models import Mark, Questionnaire, RegistrationForm, Scoring, Submission
from portal.registration.who_applies import Sender

MAY_BE_TAKEN = (Standing.NOT_TAKEN, Standing.MAY_RETRY)


class QuestionnaireFields(Fields):
    form_id: Id
    name: Name
    introduction: Note = None
    scoring: Scoring = Scoring.AUTOMATIC
    pass_mark: int = Field(100, ge=0, le=100, description="Per cent of the questions that have a right answer.")
    max_attempts: int = Field(3, ge=1, le=100)
    questions: Questions = Field(default_factory=list)


class SubmissionFields(Fields):
    email: Email
    answers: Answers = Field(default_factory=dict)


class MarkFields(Fields):
    status: Literal["passed", "failed"]


def save(festival: Festival, fields: QuestionnaireFields, existing: Questionnaire | None = None) -> Questionnaire:
    forms.referenced(festival, fields.form_id, existing.form_id if existing else None)
    if any(each.field_type in FORMS_ONLY or each.organiser_only for each in fields.questions):
        raise invalid("questions", _("Files, tags, teams, availability and organisers' fields belong on the form."))
    values = fields.model_dump() | {
        "questions": questions.checked(fields.questions, existing.questions if existing else ())
    }
    return records.write(Questionnaire, festival, existing, values)


def of_form(form: RegistrationForm) -> Sequence[Questionnaire]:
    return db.session.scalars(select(Questionnaire).filter_by(form_id=form.id).order_by(Questionnaire.id)).all()


def unmarked(festival: Festival) -> dict[int, int]:
    """Returns how many submissions wait for an organiser, by questionnaire id."""
    waiting = select(Submission.questionnaire_id, func.count()).filter_by(festival_id=festival.id, status=Mark.PENDING)
    return dict(db.session.execute(waiting.group_by(Submission.questionnaire_id)).all())


def standings(form: RegistrationForm, sender: Sender) -> list[tuple[Questionnaire, Standing]]:
    return [(each, _standing(each, _attempts(each, sender))) for each in of_form(form)]


def submit(festival: Festival, questionnaire: Questionnaire, sender: Sender, given: Mapping[str, Any]) -> Submission:
    asked = questions.read(questionnaire.questions)
    checked = answers.checked(festival, asked, given)
    places.lock_form(RegistrationForm.get(festival.id, questionnaire.form_id))
    earlier = _attempts(questionnaire, sender)
    if earlier and earlier[-1].answers == checked:
        return earlier[-1]
    if _standing(questionnaire, earlier) not in MAY_BE_TAKEN:
        raise conflict("no_attempts_left", _("This questionnaire cannot be done again."))
    score, status = _score(asked, checked), Mark.PENDING
    if questionnaire.scoring is Scoring.AUTOMATIC:
        status = Mark.PASSED if score is None or score >= questionnaire.pass_mark else Mark.FAILED
    submission = Submission(
        festival_id=festival.id,
        questionnaire_id=questionnaire.id,
        email=sender.email,
        proved=sender.proved,
        answers=checked,
        score=score,
        status=status,
    )
    db.session.add(submission.with_new_token())
    db.session.flush()
    return submission


def mark(festival: Festival, submission: Submission, fields: MarkFields) -> Submission:
    questionnaire = Questionnaire.get(festival.id, submission.questionnaire_id)
    if submission.status != fields.status:
        submission.status = Mark(fields.status)
        form = RegistrationForm.get(festival.id, questionnaire.form_id)
        notices.send(festival, [letters.mark(form, questionnaire.name, submission)])
    return submission


def _attempts(questionnaire: Questionnaire, sender: Sender) -> Sequence[Submission]:
    """A stranger who types someone's address neither sees their attempts nor uses them up."""
    own = Submission.id.in_(sender.submission_ids)
    counted = or_(own, Submission.proved, Submission.status == Mark.PASSED) if sender.proved else own
    query = select(Submission).filter_by(questionnaire_id=questionnaire.id, email=sender.email).where(counted)
    return db.session.scalars(query.order_by(Submission.id)).all()


def _standing(questionnaire: Questionnaire, attempts: Sequence[Submission]) -> Standing:
    marks = {attempt.status for attempt in attempts}
    if Mark.PASSED in marks:
        return Standing.PASSED
    if Mark.PENDING in marks:
        return Standing.BEING_MARKED
    if not attempts:
        return Standing.NOT_TAKEN
    return Standing.MAY_RETRY if len(attempts) < questionnaire.max_attempts else Standing.FAILED


def _score(asked: Sequence[Question], given: Mapping[str, Any]) -> int | None:
    """In per cent, or None if no question that came up has a right answer."""
    came_up = answers.coming_up(asked, given)
    results = [_is_right(each, given.get(each.key)) for each in came_up if each.correct]
    return 100 * sum(results) // len(results) if results else None


def _is_right(question: Question, value: Any) -> bool:
    given, right = ({text.casefold() for text in texts} for texts in (answers.as_texts(value), question.correct))
    return given == right if question.field_type in MANY_OPTIONS else bool(given & right)
