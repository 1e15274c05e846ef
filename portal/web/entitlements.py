"""Giving, changing and revoking one person's entitlements by hand."""

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core.translation import _
from portal.entitlements import giving
from portal.entitlements.models import Entitlement, Item, Schedule
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.web.access import pages, requires
from portal.web.forms import Form

blueprint = pages("entitlements", section="People")


@blueprint.route("/people/<int:id>/give", methods=["GET", "POST"])
@requires(Permission.MANAGE_ENTITLEMENTS)
def give(festival: Festival, id: int) -> ResponseReturnValue:
    person, form = Participant.get(festival.id, id), Form(giving.GiftFields, suggested=request.args)
    if form.submitted:
        with form.catching():
            return _back_to_the_person(giving.give(festival, person.id, form.read()), _("Given."))
    choices = {"items": Item.all_of(festival.id, Item.name), "schedules": Schedule.all_of(festival.id, Schedule.name)}
    return render_template("entitlements/give.html", form=form, person=person, **choices), form.status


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


def _back_to_the_person(entitlement: Entitlement, message: str) -> ResponseReturnValue:
    flash(message)
    return redirect(url_for("person.show", id=entitlement.participant_id))
