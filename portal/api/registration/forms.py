"""Registration forms, and what their gates read: tiers, questionnaires, invitations and members."""

from collections.abc import Sequence
from typing import Any

from apiflask import EmptySchema
from pydantic import BaseModel

from portal.accounts.permissions import Permission
from portal.api.kit.access import requires, routes
from portal.api.kit.collections import Collection
from portal.api.kit.shapes import NO_CONTENT, Stamped, list_of, listed, patch_of, patched
from portal.core.db.paging import Paging, paginate
from portal.core.fields import Id
from portal.core.problems import not_found
from portal.festivals import records
from portal.festivals.models import Festival
from portal.festivals.read_only import allowed_when_closed
from portal.registration import forms, invitations, letters, members, question_templates, questionnaires
from portal.registration.forms import FormFields, TierFields
from portal.registration.invitations import InvitationFields
from portal.registration.models import (
    FormStatus,
    Invitation,
    InvitationStatus,
    Mark,
    Member,
    MemberStatus,
    Questionnaire,
    QuestionTemplate,
    RegistrationForm,
    Submission,
    Tier,
)
from portal.registration.question_templates import QuestionTemplateFields
from portal.registration.questionnaires import MarkFields, QuestionnaireFields, SubmissionFields
from portal.registration.who_applies import owner_of

blueprint = routes("Forms")


class FormOut(FormFields, Stamped):
    group_id: int
    url: str = ""


class TierOut(TierFields, Stamped):
    pass


class QuestionnaireOut(QuestionnaireFields, Stamped):
    pass


class QuestionTemplateOut(QuestionTemplateFields, Stamped):
    pass


class SubmissionOut(Stamped):
    questionnaire_id: int
    email: str
    answers: dict[str, Any]
    score: int | None
    status: Mark


class InvitationOut(Stamped):
    form_id: int
    email: str
    name: str | None
    message: str | None
    status: InvitationStatus
    url: str | None = None


class MemberOut(Stamped):
    email: str
    name: str | None
    message: str | None
    status: MemberStatus


class FormQuery(Paging):
    status: FormStatus | None = None


class PartQuery(Paging):
    form_id: Id | None = None


class InvitationQuery(Paging):
    status: InvitationStatus | None = None


class MemberQuery(Paging):
    status: MemberStatus | None = None


class SubmissionQuery(Paging):
    status: Mark | None = None


def _present(festival: Festival, rows: Sequence[RegistrationForm]) -> list[FormOut]:
    return [FormOut.model_validate(row).model_copy(update={"url": letters.form_url(row)}) for row in rows]


_BY: dict[str, Any] = {"to_read": Permission.MANAGE_REGISTRATION, "to_write": Permission.MANAGE_REGISTRATION}
Collection(
    RegistrationForm, FormFields, FormOut, forms.save, forms.delete, query=FormQuery, present=_present, **_BY
).register(blueprint)
Collection(Tier, TierFields, TierOut, forms.save_tier, query=PartQuery, **_BY).register(blueprint)
Collection(Questionnaire, QuestionnaireFields, QuestionnaireOut, questionnaires.save, query=PartQuery, **_BY).register(
    blueprint
)


@blueprint.get("/forms/<int:form_id>/invitations")
@requires(Permission.MANAGE_REGISTRATION)
@blueprint.input(InvitationQuery, location="query", arg_name="query")
@blueprint.output(list_of(InvitationOut))
def list_invitations(festival: Festival, form_id: int, query: InvitationQuery) -> dict[str, Any]:
    form = RegistrationForm.get(festival.id, form_id)
    own = Invitation.of(festival.id).filter_by(form_id=form.id, **query.filters())
    page = paginate(own, query, {"id": Invitation.id, "email": Invitation.email})
    return listed(page, [_invitation(form, row) for row in page.rows])


@blueprint.post("/forms/<int:form_id>/invitations")
@requires(Permission.MANAGE_REGISTRATION)
@blueprint.input(InvitationFields, arg_name="fields")
@blueprint.output(InvitationOut, 201)
def create_invitation(festival: Festival, form_id: int, fields: InvitationFields) -> InvitationOut:
    """Invite an address, or grant its request."""
    form = RegistrationForm.get(festival.id, form_id)
    return _invitation(form, invitations.invite(festival, form, [fields])[0])


@blueprint.get("/forms/<int:form_id>/invitations/<int:id>")
@requires(Permission.MANAGE_REGISTRATION)
@blueprint.output(InvitationOut)
def read_invitation(festival: Festival, form_id: int, id: int) -> InvitationOut:
    form = RegistrationForm.get(festival.id, form_id)
    return _invitation(form, Invitation.of_form(form, id))


@blueprint.delete("/forms/<int:form_id>/invitations/<int:id>")
@requires(Permission.MANAGE_REGISTRATION)
@blueprint.output(EmptySchema, 204)
def delete_invitation(festival: Festival, form_id: int, id: int) -> tuple[str, int]:
    records.delete(Invitation.of_form(RegistrationForm.get(festival.id, form_id), id))
    return NO_CONTENT


@blueprint.get("/members")
@requires(Permission.MANAGE_REGISTRATION)
@blueprint.input(MemberQuery, location="query", arg_name="query")
@blueprint.output(list_of(MemberOut))
def list_members(festival: Festival, query: MemberQuery) -> dict[str, Any]:
    """List the organisation's members, who are the same for all its festivals."""
    own = members.of(festival.organisation_id).filter_by(**query.filters())
    page = paginate(own, query, {"id": Member.id, "email": Member.email})
    return listed(page, page.rows)


@blueprint.post("/members")
@requires(Permission.MANAGE_REGISTRATION)
@blueprint.input(InvitationFields, arg_name="fields")
@blueprint.output(MemberOut, 201)
def create_member(festival: Festival, fields: InvitationFields) -> Member:
    """Add a member, or admit one who has applied."""
    return members.admit(festival.organisation_id, fields)


@blueprint.delete("/members/<int:id>")
@allowed_when_closed
@requires(Permission.MANAGE_REGISTRATION)
@blueprint.output(EmptySchema, 204)
def delete_member(festival: Festival, id: int) -> tuple[str, int]:
    members.remove(members.get(festival.organisation_id, id))
    return NO_CONTENT


@blueprint.get("/question-templates")
@requires(Permission.MANAGE_REGISTRATION)
@blueprint.input(Paging, location="query", arg_name="query")
@blueprint.output(list_of(QuestionTemplateOut))
def list_question_templates(festival: Festival, query: Paging) -> dict[str, Any]:
    """List the organisation's question templates, which are the same for all its festivals."""
    orders = {"id": QuestionTemplate.id, "name": QuestionTemplate.name}
    page = paginate(question_templates.of(festival.organisation_id), query, orders)
    return listed(page, page.rows)


@blueprint.post("/question-templates")
@requires(Permission.MANAGE_REGISTRATION)
@blueprint.input(QuestionTemplateFields, arg_name="fields")
@blueprint.output(QuestionTemplateOut, 201)
def create_question_template(festival: Festival, fields: QuestionTemplateFields) -> QuestionTemplate:
    return question_templates.save(festival.organisation_id, fields)


@blueprint.get("/question-templates/<int:id>")
@requires(Permission.MANAGE_REGISTRATION)
@blueprint.output(QuestionTemplateOut)
def read_question_template(festival: Festival, id: int) -> QuestionTemplate:
    return question_templates.get(festival.organisation_id, id)


@blueprint.patch("/question-templates/<int:id>")
@requires(Permission.MANAGE_REGISTRATION)
@blueprint.input(patch_of(QuestionTemplateFields), arg_name="patch")
@blueprint.output(QuestionTemplateOut)
def update_question_template(festival: Festival, id: int, patch: BaseModel) -> QuestionTemplate:
    template = question_templates.get(festival.organisation_id, id)
    fields = patched(QuestionTemplateFields.model_validate(template), patch)
    return question_templates.save(festival.organisation_id, fields, template)


@blueprint.delete("/question-templates/<int:id>")
@requires(Permission.MANAGE_REGISTRATION)
@blueprint.output(EmptySchema, 204)
def delete_question_template(festival: Festival, id: int) -> tuple[str, int]:
    question_templates.delete(question_templates.get(festival.organisation_id, id))
    return NO_CONTENT


@blueprint.get("/questionnaires/<int:questionnaire_id>/submissions")
@requires(Permission.MANAGE_REGISTRATION)
@blueprint.input(SubmissionQuery, location="query", arg_name="query")
@blueprint.output(list_of(SubmissionOut))
def list_submissions(festival: Festival, questionnaire_id: int, query: SubmissionQuery) -> dict[str, Any]:
    own = Submission.of(festival.id).filter_by(questionnaire_id=Questionnaire.get(festival.id, questionnaire_id).id)
    page = paginate(own.filter_by(**query.filters()), query, {"id": Submission.id, "email": Submission.email})
    return listed(page, page.rows)


@blueprint.post("/questionnaires/<int:questionnaire_id>/submissions")
@requires(Permission.MANAGE_REGISTRATION)
@blueprint.input(SubmissionFields, arg_name="fields")
@blueprint.output(SubmissionOut, 201)
def create_submission(festival: Festival, questionnaire_id: int, fields: SubmissionFields) -> Submission:
    questionnaire = Questionnaire.get(festival.id, questionnaire_id)
    return questionnaires.submit(festival, questionnaire, owner_of(fields.email), fields.answers)


@blueprint.patch("/questionnaires/<int:questionnaire_id>/submissions/<int:id>")
@requires(Permission.MANAGE_REGISTRATION)
@blueprint.input(MarkFields, arg_name="fields")
@blueprint.output(SubmissionOut)
def mark_submission(festival: Festival, questionnaire_id: int, id: int, fields: MarkFields) -> Submission:
    submission = Submission.get(festival.id, id)
    if submission.questionnaire_id != questionnaire_id:
        raise not_found()
    return questionnaires.mark(festival, submission, fields)


def _invitation(form: RegistrationForm, invitation: Invitation) -> InvitationOut:
    url = letters.form_url(form, invitation.token) if invitation.status is InvitationStatus.OPEN else None
    return InvitationOut.model_validate(invitation).model_copy(update={"url": url})
