"""Setting up a volunteer's account from an invitation, and where that account lands."""

from flask import g, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.guard import public
from portal.accounts.security.passwords import NewPassword
from portal.core import audit, clock
from portal.volunteering import accounts, self_check_in
from portal.web.accounts import entering
from portal.web.kit.access import pages
from portal.web.kit.forms import Form
from portal.web.volunteering.personal_addresses import own_people

blueprint = pages("volunteer_accounts", under_festival=False)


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
    invitation, form = accounts.open_invitation(token, clock.now()), Form(NewPassword)
    email = invitation.email
    g.festival = self_check_in.get_festival(invitation.festival_id)
    audit.holding_a_link("participants", invitation.participant_id)
    if form.submitted:
        with form.catching():
            user = accounts.accept(invitation, form.read().password, entering.client())
            return entering.enter(user, url_for("my_shifts.index", key=invitation.participant_id))
    return render_template("volunteering/my_shifts/join.html", form=form, email=email), form.status
