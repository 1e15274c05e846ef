"""The questions and sections that an organisation keeps for all its festivals' forms."""

from collections.abc import Sequence

from pydantic import Field
from sqlalchemy import Select, select

from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.fields import Fields, Name
from portal.core.i18n.translation import _
from portal.core.problems import conflict, not_found
from portal.festivals.models import Organisation
from portal.questions import questions
from portal.questions.questions import Question, Questions
from portal.registration.models import QuestionTemplate


class QuestionTemplateFields(Fields):
    name: Name
    questions: Questions = Field(min_length=1)


def of(organisation_id: int) -> Select[QuestionTemplate]:
    return select(QuestionTemplate).filter_by(organisation_id=organisation_id)


def all_of(organisation_id: int) -> Sequence[QuestionTemplate]:
    return db.session.scalars(of(organisation_id).order_by(QuestionTemplate.name)).all()


def get(organisation_id: int, template_id: int) -> QuestionTemplate:
    if template := db.session.scalar(of(organisation_id).filter_by(id=template_id)):
        return template
    raise not_found()


def save(
    organisation_id: int, fields: QuestionTemplateFields, existing: QuestionTemplate | None = None
) -> QuestionTemplate:
    checked = questions.checked(fields.questions, existing.questions if existing else ())
    if _named(organisation_id, fields.name) not in (None, existing):
        raise conflict("already_exists", _("There is already one like this."), "name")
    template = existing or QuestionTemplate(organisation_id=organisation_id)
    template.name, template.questions = fields.name, checked
    db.session.add(template)
    db.session.flush()
    return template


def keep(organisation_id: int, name: str, kept: Sequence[Question]) -> QuestionTemplate:
    """Saves questions of a form, in place of any template of that name. Conditions on others stay behind."""
    keys, always = {each.key for each in kept}, {"depends_on": None, "depends_value": None}
    alone = [each if each.depends_on in keys else each.model_copy(update=always) for each in kept]
    return save(organisation_id, QuestionTemplateFields(name=name, questions=alone), _named(organisation_id, name))


def delete(template: QuestionTemplate) -> None:
    """Deletes a template. The forms that it was added to keep their questions."""
    db.session.delete(template)
    db.session.flush()


def _named(organisation_id: int, name: str) -> QuestionTemplate | None:
    lock(Organisation, [organisation_id])
    return db.session.scalar(of(organisation_id).filter_by(name=name))
