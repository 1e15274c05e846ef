"""Responses to forms, with a column for each question."""

from datetime import datetime
from typing import Any

from portal.core.db.database import db
from portal.core.fields import Fields, Id
from portal.core.i18n.translation import _, is_for_the_api
from portal.festivals.models import Festival
from portal.questions import answers, questions
from portal.questions.questions import FieldType
from portal.registration.models import RegistrationForm, Response, ResponseStatus
from portal.reports.shapes import Cell, Table


class ResponseFilter(Fields):
    form_id: Id | None = None
    status: ResponseStatus | None = None


def responses(festival: Festival, wanted: ResponseFilter, now: datetime) -> list[Table]:
    forms = {form.id: form for form in RegistrationForm.all_of(festival.id) if wanted.form_id in (None, form.id)}
    asked = {id_: questions.read(form.questions) for id_, form in forms.items()}
    written = (each for listed in asked.values() for each in listed if each.field_type is not FieldType.PHOTO)
    labels = list(dict.fromkeys(question.label for question in written))
    status = Response.status == wanted.status if wanted.status else Response.status != ResponseStatus.UNCONFIRMED
    rows: list[list[Cell]] = []
    for each in db.session.scalars(Response.of(festival.id).where(Response.form_id.in_(forms), status).order_by("id")):
        given = answers.by_label(festival, asked[each.form_id], each.answers)
        fixed: list[Cell] = [forms[each.form_id].name, each.name, each.email, each.phone, each.status, each.applied_at]
        rows.append([*fixed, *(_cell(given.get(label)) for label in labels)])
    headings = [_("Form"), _("Name"), _("Email"), _("Phone"), _("Status"), _("Applied"), *labels]
    return [Table("responses", _("Applications"), headings, rows)]


def _cell(value: Any) -> Cell:
    as_they_are = (int, float) if is_for_the_api() else (int, float, bool)
    return value if type(value) in as_they_are else ", ".join(answers.as_texts(value))
