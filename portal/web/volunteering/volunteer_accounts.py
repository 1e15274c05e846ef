"""Setting up a volunteer's account from an invitation, and where that account lands."""

from flask import g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts import users
from portal.accounts.guard import public
from portal.accounts.security.passwords import NewPassword
from portal.core import audit, clock
from portal.core.security.rate_limits import count_attempt
from portal.volunteering import accounts, self_check_in
from portal.web.accounts import entering
from portal.web.kit.access import pages
from portal.web.kit.forms import Form
from portal.web.volunteering.personal_addresses import own_people

blueprint = pages("volunteer_accounts", under_festival=False)
_TRIES_AN_ADDRESS = 300  # A minute.


@blueprint.get("/my")
@public
def home() -> ResponseReturnValue:
    own = own_people()
    if len(own) == 1:
        return redirect(url_for("my_shifts.index", key=own[0][0].id))
    return render_template("volunteering/my_shifts/festivals.html", own=own)


@blueprint.route("/my/join/<token>", methods=["GET", "POST"])
@public
def join(token: str) -> ResponseReturnValue:
    count_attempt({f"join:{request.remote_addr}": _TRIES_AN_ADDRESS})
    invitation, form = accounts.open_invitation(token, clock.now()), Form(NewPassword)
    g.festival = self_check_in.get_festival(invitation.festival_id)
    audit.holding_a_link("participants", invitation.participant_id)
    if form.submitted:
        with form.catching():
            user = accounts.accept(invitation, form.read().password, entering.client())
            return entering.enter(user, url_for("my_shifts.index", key=invitation.participant_id))
    has_account = users.find_user(invitation.email) is not None
    return render_template(
        "volunteering/my_shifts/join.html", form=form, email=invitation.email, has_account=has_account
    ), form.status
