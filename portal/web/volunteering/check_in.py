"""The self check-in page, which a shift's poster leads to."""

from flask import g, render_template, request
from flask.typing import ResponseReturnValue
from flask_login import current_user

from portal.accounts.guard import public
from portal.core import audit, clock
from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.core.problems import Problem
from portal.core.security.clients import limits_on
from portal.core.security.rate_limits import count_attempt
from portal.credentials.lookup import code_standing_for
from portal.engine.self_check_in import Mode
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.shifts.models import Shift
from portal.volunteering import policies, self_check_in
from portal.volunteering.self_check_in import CheckInFields
from portal.web.kit.access import pages
from portal.web.kit.forms import Form, unflatten
from portal.web.volunteering.personal_addresses import own_people, volunteer_behind

blueprint = pages("check_in", under_festival=False)
_PAGES_A_BROWSER, _PAGES_AN_ADDRESS = 1200, 6000  # A minute.


@blueprint.route("/check-in/<int:id>", methods=["GET", "POST"])
@public
def page(id: int) -> ResponseReturnValue:
    """Shows the page for checking in.

    `?code=` comes from the poster. `?me=` is a personal link, which counts as that person's badge.
    """
    count_attempt(limits_on("check-in page", request.remote_addr or "", _PAGES_A_BROWSER, _PAGES_AN_ADDRESS))
    shift = db.session.get(Shift, id)
    policy = policies.policy_of(shift) if shift and not shift.deleted_at else None
    if shift is None or policy is None or policy.mode is Mode.DISABLED:
        raise Problem(404, "check_in_disabled", _("This shift has no self check-in. Report to its coordinator."))
    key = request.args.get("me")
    holder = volunteer_behind(key)[1] if key else None
    g.festival = festival = self_check_in.get_festival(shift.festival_id)
    signed_in = _signed_in(festival, holder)
    known = signed_in or holder
    audit.holding_a_link(*(("participants", known.id) if known else ("shifts", shift.id)))
    form, outcome = Form(CheckInFields, suggested={"check_in_code": request.args.get("code")}), None
    if form.submitted:
        with form.catching():
            badge = {"identifier": code_standing_for(holder.id)} if holder else {}
            fields = form.read(unflatten(form.values) | badge | {"shift_id": id})
            outcome = self_check_in.check_in(festival, fields, request.remote_addr or "", clock.now(), signed_in)
    return render_template(
        "volunteering/check_in/page.html",
        form=form,
        shift=shift,
        policy=policy,
        outcome=outcome,
        signed_in=signed_in,
        person=known,
        key=key or (signed_in and signed_in.id),
    ), 403 if outcome and outcome.reason else form.status


def _signed_in(festival: Festival, holder: Participant | None) -> Participant | None:
    own = [person for person, each in own_people() if each.id == festival.id] if current_user.is_authenticated else []
    return next((person for person in own if holder in (None, person)), None)
