"""The queue of applications, and one application."""

from flask import flash, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core import clock
from portal.core.files import storage
from portal.core.i18n.translation import _, ngettext
from portal.core.problems import not_found
from portal.core.validation import validate
from portal.documents import documents
from portal.festivals.models import Festival
from portal.questions import questions
from portal.questions.answers import GivenAnswers
from portal.registration import attachments, letters, places, recognising, review
from portal.registration.models import RegistrationForm, Response
from portal.registration.placing import PlacementFields
from portal.registration.review import DecisionFields, ResponseQuery
from portal.web.kit.access import pages, requires
from portal.web.kit.editors import delete_and_return
from portal.web.kit.errors import back_or, telling_refusals
from portal.web.kit.forms import Form, read_query, unflatten

blueprint = pages("form_review")


@blueprint.get("/forms/<int:form_id>")
@requires(Permission.MANAGE_REGISTRATION)
def index(festival: Festival, form_id: int) -> ResponseReturnValue:
    owner, query = RegistrationForm.get(festival.id, form_id), read_query(ResponseQuery)
    page = review.find_responses(owner, query)
    counts = {status: number for (id_, status), number in places.counts_by_status(festival).items() if id_ == form_id}
    return render_template(
        "registration/responses.html",
        owner=owner,
        page=page,
        like_blocked=recognising.block_matches(festival, page.rows),
        changed=review.count_changes(owner),
        counts=counts,
        taken=places.taken_by_tier(owner).total(),
        cancelled=places.of_cancelled_people(festival, page.rows),
        questions=questions.read(owner.questions),
        placing=_placing(owner),
    )


@blueprint.post("/forms/<int:form_id>/decide")
@requires(Permission.MANAGE_REGISTRATION)
def decide(festival: Festival, form_id: int) -> ResponseReturnValue:
    owner = RegistrationForm.get(festival.id, form_id)
    with telling_refusals():
        entered = unflatten(request.form) | {"response_ids": request.form.getlist("ids")}
        fields = validate(DecisionFields, entered)
        changed = len(review.decide(festival, owner, fields, clock.now()))
        if fields.status == "accepted":
            flash(ngettext("%(num)d application accepted.", "%(num)d applications accepted.", changed))
        else:
            flash(ngettext("%(num)d application rejected.", "%(num)d applications rejected.", changed))
    return back_or(url_for(".index", form_id=form_id))


@blueprint.route("/forms/<int:form_id>/responses/<int:id>", methods=["GET", "POST"])
@requires(Permission.MANAGE_REGISTRATION)
def show(festival: Festival, form_id: int, id: int) -> ResponseReturnValue:
    owner = RegistrationForm.get(festival.id, form_id)
    response = Response.of_form(owner, id)
    form = Form(GivenAnswers, stored={"answers": response.answers})
    if form.submitted:
        with form.catching():
            review.annotate(festival, owner, review.get_locked(owner, id), form.read().answers)
            flash(_("Saved."))
            return redirect(request.path)
    return render_template(
        "registration/response.html",
        form=form,
        owner=owner,
        response=response,
        questions=questions.read(owner.questions),
        placing=_placing(owner),
        like_blocked=recognising.block_matches(festival, [response]).get(response.id),
        listed=recognising.listed_person(festival, response.name, response.email),
        url=letters.response_url(response),
    ), form.status


@blueprint.post("/forms/<int:form_id>/responses/<int:id>/changes")
@requires(Permission.MANAGE_REGISTRATION)
def decide_changes(festival: Festival, form_id: int, id: int) -> ResponseReturnValue:
    owner, approved = RegistrationForm.get(festival.id, form_id), request.form.get("approved") == "true"
    with telling_refusals():
        review.decide_changes(festival, owner, review.get_locked(owner, id), approved)
        flash(_("The changes are saved.") if approved else _("The changes are declined."))
    return redirect(url_for(".show", form_id=form_id, id=id))


@blueprint.get("/forms/<int:form_id>/responses/<int:id>/photo")
@requires(Permission.MANAGE_REGISTRATION)
def photo(festival: Festival, form_id: int, id: int) -> ResponseReturnValue:
    name = Response.of_form(RegistrationForm.get(festival.id, form_id), id).photo
    if not (name and storage.path_of(name).is_file()):
        raise not_found()
    return send_file(storage.path_of(name), mimetype="image/jpeg")


@blueprint.get("/forms/<int:form_id>/responses/<int:id>/documents/<key>")
@requires(Permission.MANAGE_REGISTRATION)
def document(festival: Festival, form_id: int, id: int, key: str) -> ResponseReturnValue:
    response = Response.of_form(RegistrationForm.get(festival.id, form_id), id)
    return documents.send(attachments.get(response, key, "waiting" in request.args))


@blueprint.post("/forms/<int:form_id>/responses/<int:id>/delete")
@requires(Permission.MANAGE_REGISTRATION)
def delete(festival: Festival, form_id: int, id: int) -> ResponseReturnValue:
    owner = RegistrationForm.get(festival.id, form_id)
    return delete_and_return(
        lambda: review.delete(festival, owner, review.get_locked(owner, id), clock.now()),
        url_for(".index", form_id=form_id),
    )


def _placing(owner: RegistrationForm) -> Form[PlacementFields]:
    return Form(PlacementFields, suggested={"group_ids": owner.group_ids}, submitted=False)
