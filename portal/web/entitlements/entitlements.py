"""Giving, changing and revoking one person's entitlements by hand."""

from datetime import timedelta

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core.i18n.translation import _
from portal.entitlements import giving
from portal.entitlements.models import Entitlement, Item, Schedule
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.web.entitlements import stock
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form, unflatten

blueprint = pages("entitlements")


@blueprint.route("/people/<int:id>/give", methods=["GET", "POST"])
@requires(Permission.MANAGE_ENTITLEMENTS)
def give(festival: Festival, id: int) -> ResponseReturnValue:
    person, form = Participant.get(festival.id, id), Form(giving.GiftFields, suggested=request.args)
    if form.submitted:
        with form.catching():
            fields = form.read()
            stock.warn_first(festival, fields, 1)
            return _back_to_the_person(giving.give(festival, person.id, fields), _("Given."))
    choices = {"items": Item.all_of(festival.id, Item.name), "schedules": Schedule.all_of(festival.id, Schedule.name)}
    return render_template("entitlements/give.html", form=form, person=person, **choices), form.status


@blueprint.route("/entitlements/<int:id>/edit", methods=["GET", "POST"])
@requires(Permission.MANAGE_ENTITLEMENTS)
def edit(festival: Festival, id: int) -> ResponseReturnValue:
    entitlement = Entitlement.get(festival.id, id)
    days = _as_days(festival, entitlement)
    form = Form(giving.TermsFields, giving.TermsFields.model_validate(entitlement), days)
    if form.submitted:
        with form.catching():
            # A date that was not touched keeps its time of day.
            entered = {name: text for name, text in unflatten(form.values).items() if (name, text) not in days.items()}
            return _back_to_the_person(giving.change(festival, form.read(entered), entitlement), _("Saved."))
    return render_template(
        "entitlements/edit.html",
        form=form,
        entitlement=entitlement,
        person=Participant.get(festival.id, entitlement.participant_id),
        item=Item.get(festival.id, entitlement.entitlement_item_id),
        schedules=Schedule.all_of(festival.id, Schedule.name),
    ), form.status


@blueprint.post("/entitlements/<int:id>/revoke")
@requires(Permission.MANAGE_ENTITLEMENTS)
def revoke(festival: Festival, id: int) -> ResponseReturnValue:
    entitlement = Entitlement.get(festival.id, id)
    giving.revoke(entitlement)
    return _back_to_the_person(entitlement, _("Revoked."))


@blueprint.post("/entitlements/<int:id>/hand-back")
@requires(Permission.MANAGE_ENTITLEMENTS)
def hand_back(festival: Festival, id: int) -> ResponseReturnValue:
    entitlement = Entitlement.get(festival.id, id)
    giving.hand_back(entitlement)
    return _back_to_the_person(entitlement, _("The rules decide about this item again."))


def _as_days(festival: Festival, entitlement: Entitlement) -> dict[str, str]:
    last_moment = entitlement.valid_to and entitlement.valid_to - timedelta(seconds=1)
    edges = {"valid_from": entitlement.valid_from, "valid_to": last_moment}
    return {name: festival.calendar.day_of(edge).isoformat() for name, edge in edges.items() if edge}


def _back_to_the_person(entitlement: Entitlement, message: str) -> ResponseReturnValue:
    flash(message)
    return redirect(url_for("person.show", id=entitlement.participant_id))
