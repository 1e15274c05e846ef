"""Accepting an invitation to the team."""

from flask import redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from flask_login import current_user

from portal.accounts import invitations, users
from portal.accounts.guard import public
from portal.accounts.models import TeamInvitation
from portal.accounts.security.passwords import NewPassword
from portal.core import audit
from portal.web.accounts import entering, roles
from portal.web.kit.access import pages
from portal.web.kit.forms import Form

blueprint = pages("joining", under_festival=False)


@blueprint.route("/join/<token>", methods=["GET", "POST"])
@public
def join(token: str) -> ResponseReturnValue:
    invitation, form = invitations.opened_by(token), Form(NewPassword)
    user = users.find_user(invitation.email)
    is_theirs = user is not None and current_user.is_authenticated and current_user.id == user.id
    if form.submitted and (user is None or is_theirs):
        with form.catching():
            joining = user or users.create_invited(invitation.email, form.read().password)
            audit.acting(audit.Author(audit.Door.LINK, joining.id))
            first_page = _first_page(invitations.accept(token, joining))
            return redirect(first_page) if user else entering.enter(joining, first_page)
    return render_template(
        "accounts/team/join.html",
        form=form,
        invitation=invitation,
        place=invitations.place_of(invitation),
        inviter=invitations.inviter_of(invitation),
        explained=roles.explained(invitation.offered),
        has_account=user is not None,
        is_theirs=is_theirs,
    ), form.status


def _first_page(invitation: TeamInvitation) -> str:
    if invitation.festival_id:
        return url_for("overview.index", festival_id=invitation.festival_id)
    return url_for("festivals.index", organisation=invitation.organisation_id)
