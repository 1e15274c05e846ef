"""The list of forms, a form's settings and its tiers."""

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.festivals import records
from portal.festivals.models import Festival
from portal.registration import forms, letters, places, questionnaires
from portal.registration.embedding import code_for
from portal.registration.forms import FormFields, TierFields
from portal.registration.models import FormStatus, RegistrationForm, Tier
from portal.web.kit.access import pages, requires
from portal.web.kit.editors import delete_and_return
from portal.web.kit.forms import Form, unflatten

blueprint = pages("registration")


@blueprint.get("/forms")
@requires(Permission.MANAGE_REGISTRATION)
def index(festival: Festival) -> ResponseReturnValue:
    listed = RegistrationForm.all_of(festival.id)
    return render_template("registration/index.html", forms=listed, counts=places.counts_by_status(festival))


@blueprint.route("/forms/new", methods=["GET", "POST"])
@blueprint.route("/forms/<int:id>/edit", methods=["GET", "POST"])
@requires(Permission.MANAGE_REGISTRATION)
def edit(festival: Festival, id: int | None = None) -> ResponseReturnValue:
    get = RegistrationForm.get_locked if request.method == "POST" else RegistrationForm.get
    record = None if id is None else get(festival.id, id)
    form = Form(FormFields, FormFields.model_validate(record) if record else None)
    if form.submitted:
        with form.catching():
            saved = forms.save(festival, form.read(), record)
            flash(_("Saved."))
            return redirect(url_for("form_review.index" if record else "form_builder.index", form_id=saved.id))
    return render_template("registration/edit.html", form=form, record=record), form.status


@blueprint.route("/forms/<int:form_id>/wording", methods=["GET", "POST"])
@requires(Permission.MANAGE_REGISTRATION)
def wording(festival: Festival, form_id: int) -> ResponseReturnValue:
    return _part_of(festival, form_id, "registration/wording.html")


@blueprint.route("/forms/<int:form_id>/embedding", methods=["GET", "POST"])
@requires(Permission.MANAGE_REGISTRATION)
def embedding(festival: Festival, form_id: int) -> ResponseReturnValue:
    return _part_of(festival, form_id, "registration/embedding.html")


def _part_of(festival: Festival, form_id: int, template: str) -> ResponseReturnValue:
    """Shows or saves a page that has some of a form's fields."""
    owner = (RegistrationForm.get_locked if request.method == "POST" else RegistrationForm.get)(festival.id, form_id)
    form = Form(FormFields, FormFields.model_validate(owner), {"embed_origins": "\n".join(owner.embed_origins)})
    if form.submitted:
        with form.catching():
            forms.save(festival, form.read(), owner)
            flash(_("Saved."))
            return redirect(request.path)
    shown = {"usual": letters.usual_wording(festival, owner), "code": code_for(owner)}
    return render_template(template, form=form, owner=owner, **shown), form.status


@blueprint.post("/forms/<int:id>/open")
@requires(Permission.MANAGE_REGISTRATION)
def open_form(festival: Festival, id: int) -> ResponseReturnValue:
    record = RegistrationForm.get_locked(festival.id, id)
    forms.save(festival, FormFields.model_validate(record).model_copy(update={"status": FormStatus.OPEN}), record)
    flash(_("The form is open. Share its link."))
    return redirect(url_for("form_review.index", form_id=id))


@blueprint.post("/forms/<int:id>/delete")
@requires(Permission.MANAGE_REGISTRATION)
def delete(festival: Festival, id: int) -> ResponseReturnValue:
    return delete_and_return(lambda: forms.delete(RegistrationForm.get(festival.id, id)), url_for(".index"))


@blueprint.get("/forms/<int:form_id>/conditions")
@requires(Permission.MANAGE_REGISTRATION)
def conditions(festival: Festival, form_id: int) -> ResponseReturnValue:
    owner = RegistrationForm.get(festival.id, form_id)
    return render_template(
        "registration/conditions.html",
        owner=owner,
        tiers=db.session.scalars(Tier.of(festival.id).filter_by(form_id=form_id).order_by(Tier.id)).all(),
        taken=places.taken_by_tier(owner),
        questionnaires=questionnaires.of_form(owner),
        unmarked=questionnaires.unmarked(festival),
    )


@blueprint.route("/forms/<int:form_id>/tiers/new", methods=["GET", "POST"])
@blueprint.route("/forms/<int:form_id>/tiers/<int:id>/edit", methods=["GET", "POST"])
@requires(Permission.MANAGE_REGISTRATION)
def edit_tier(festival: Festival, form_id: int, id: int | None = None) -> ResponseReturnValue:
    owner = RegistrationForm.get(festival.id, form_id)
    tier = None if id is None else Tier.of_form(owner, id)
    form = Form(TierFields, TierFields.model_validate(tier) if tier else None)
    if form.submitted:
        with form.catching():
            forms.save_tier(festival, form.read(unflatten(form.values) | {"form_id": form_id}), tier)
            return redirect(url_for(".conditions", form_id=form_id))
    return render_template("registration/tier.html", form=form, owner=owner, record=tier), form.status


@blueprint.post("/forms/<int:form_id>/tiers/<int:id>/delete")
@requires(Permission.MANAGE_REGISTRATION)
def delete_tier(festival: Festival, form_id: int, id: int) -> ResponseReturnValue:
    tier = Tier.of_form(RegistrationForm.get(festival.id, form_id), id)
    return delete_and_return(lambda: records.delete(tier), url_for(".conditions", form_id=form_id))
