"""Cancelling, reinstating and replacing a person."""

from flask import flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core import clock
from portal.core.i18n.times import long_time
from portal.core.i18n.translation import _
from portal.entitlements import listing
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.participants import cancelling, lifecycle, replacing
from portal.participants.fields import ParticipantFields
from portal.participants.models import Participant
from portal.scanning.loans import LoanQuery, find_loans
from portal.shifts.assignments import shifts_of
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form
from portal.web.participants.lookalikes import warning_about

blueprint = pages("lifecycle")


@blueprint.route("/people/<int:id>/cancel", methods=["GET", "POST"])
@requires(Permission.EDIT_PEOPLE)
def cancel(festival: Festival, id: int) -> ResponseReturnValue:
    person, form = Participant.get(festival.id, id), Form(cancelling.CancelFields)
    if person.cancelled:
        flash(_("%(name)s is cancelled already.", name=person.name), "warning")
        return redirect(url_for("person.show", id=id))
    if form.submitted:
        with form.catching():
            cancelling.cancel(festival, person, form.read())
            flash(_("%(name)s is cancelled.", name=person.name))
            return redirect(url_for("person.show", id=id))
    return render_template("participants/lifecycle/cancel.html", form=form, **_affected(festival, person)), form.status


@blueprint.post("/people/<int:id>/reinstate")
@requires(Permission.EDIT_PEOPLE)
def reinstate(festival: Festival, id: int) -> ResponseReturnValue:
    person = lifecycle.get_locked(festival, id)
    cancelling.reinstate(festival, person)
    flash(_("%(name)s is expected again.", name=person.name))
    return redirect(url_for("person.show", id=id))


@blueprint.route("/people/<int:id>/replace", methods=["GET", "POST"])
@requires(Permission.EDIT_PEOPLE)
def replace(festival: Festival, id: int) -> ResponseReturnValue:
    person = Participant.get(festival.id, id)
    form = Form(ParticipantFields, suggested={"affiliation": person.affiliation, "role": person.role})
    warning = None
    if form.submitted:
        with form.catching():
            fields = form.read()
            warning = None if person.cancelled else warning_about(festival, fields)
            if warning is None or warning.was_seen:
                return _hand_over(festival, person, fields)
    shown = _affected(festival, person)
    return render_template("participants/lifecycle/replace.html", form=form, warning=warning, **shown), form.status


def _hand_over(festival: Festival, person: Participant, fields: ParticipantFields) -> ResponseReturnValue:
    stand_in = replacing.replace(festival, person, fields)
    flash(_("%(name)s has taken the place of %(former)s.", name=stand_in.name, former=person.name))
    if kept := _gifts_of(festival, person):
        flash(_("These have been used, and were not handed on in full: %(items)s.", items=kept), "warning")
    return redirect(url_for("person.show", id=stand_in.id))


def _affected(festival: Festival, person: Participant) -> dict[str, object]:
    now = clock.now()
    return {
        "person": person,
        "shifts": [
            f"{shift.title} ({long_time(shift.starts_at, festival.calendar)})"
            for shift in shifts_of(festival, person.id)
            if shift.ends_at > now
        ],
        "loans": [each for each in find_loans(festival, LoanQuery(), now) if each.participant_id == person.id],
    }


def _gifts_of(festival: Festival, person: Participant) -> str:
    held = listing.of_participant(person.id)
    item_ids = {each.entitlement_item_id for each in held if not each.entitlement_rule_id and not each.revoked_at}
    return ", ".join(item.name for item in Item.all_of(festival.id, Item.name) if item.id in item_ids)
