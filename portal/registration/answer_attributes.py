"""The answers on forms as attributes of the master list."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from portal.accounts.permissions import Permission
from portal.core.db.database import current_connection
from portal.directory.attributes import Attribute, Kind
from portal.festivals.models import Festival
from portal.questions import answers, questions
from portal.questions.questions import MANY_OPTIONS, ONE_OPTION, YES_OR_NO, FieldType, Question
from portal.registration.models import RegistrationForm, Response, ResponseStatus

PREFIX = "answer"
_FILES = ("photo", "document")
_KINDS: dict[str, Kind] = {"number": Kind.NUMBER, "date": Kind.DATE, **dict.fromkeys(YES_OR_NO, Kind.YES_OR_NO)}


def of_the_forms(festival: Festival) -> Iterator[Attribute]:
    """Offers each question of each form, with the answer in the person's accepted application."""
    for form in RegistrationForm.all_of(festival.id, RegistrationForm.name):
        for question in questions.read(form.questions):
            if question.field_type not in _FILES:
                yield Attribute(
                    f"{PREFIX}.{form.id}.{question.key}",
                    question.label,
                    partial(_read, festival, form.id, question),
                    heading=form.name,
                    kind=_KINDS.get(question.field_type, Kind.TEXT),
                    options=question.options if question.field_type in (*ONE_OPTION, *MANY_OPTIONS) else (),
                    needs=Permission.MANAGE_REGISTRATION,
                )


def _read(festival: Festival, form_id: int, question: Question, ids: Sequence[int] | None) -> dict[int, Any]:
    """What a stranger sent under a listed person's address is not that person's until the address is confirmed."""
    theirs = Response.made_participant | Response.proved
    query = Response.of(festival.id).filter_by(form_id=form_id, status=ResponseStatus.ACCEPTED).where(theirs)
    query = query.where(Response.participant_id.is_not(None) if ids is None else Response.participant_id.in_(ids))
    rows = current_connection().execute(
        query.with_only_columns(Response.participant_id, Response.answers).order_by(Response.id)
    )
    given = {participant_id: stored.get(question.key) for participant_id, stored in rows if participant_id}
    if question.field_type in (FieldType.AVAILABILITY, FieldType.DAYS):
        worded = partial(answers.by_label, festival, [question])
        return {person: worded({question.key: value}).get(question.label) for person, value in given.items()}
    return given
