"""Accepting an invitation to the team."""

from flask import redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_login import current_user

from portal.accounts import invitations, users
from portal.accounts.guard import public
from portal.accounts.models import User
from portal.accounts.security import factors
from portal.accounts.security.passwords import NewPassword
from portal.core import audit
from portal.web.accounts import entering, roles
from portal.web.kit.access import pages
from portal.web.kit.forms import Form

blueprint = pages("joining", under_festival=False)


@blueprint.route("/join/<token>", methods=["GET", "POST"])
@public
def join(token: str) -> ResponseReturnValue:
    email, form = invitations.opened_by(token).email, Form(NewPassword)
    is_theirs = current_user.is_authenticated and current_user.email == email
    if form.submitted:
        with form.catching():
            named = Form(users.NameFields).read()
            if is_theirs:
                return redirect(_accept(token, current_user._get_current_object(), named))
            user = users.open_or_create_invited(email, form.read().password, entering.client())
            # With a second factor, the password alone does not accept. They come back here once they have passed it.
            return entering.enter(
                user, request.full_path if factors.method_of(user.id) else _accept(token, user, named)
            )
    invitation = invitations.opened_by(token)
    return render_template(
        "accounts/team/join.html",
        form=form,
        invitation=invitation,
        place=invitations.place_of(invitation),
        inviter=invitations.inviter_of(invitation),
        offered=roles.kinds(invitation.roles),
        is_theirs=is_theirs,
    ), form.status


def _accept(token: str, user: User, named: users.NameFields) -> str:
    """Returns the newcomer's first page."""
    audit.acting(audit.Author(audit.Door.LINK, user.id))
    invitation = invitations.accept(token, user, request.args.get("proof", ""))
    if not user.full_name:
        users.rename(user, named)
    if invitation.festival_id:
        return url_for("overview.index", festival_id=invitation.festival_id)
    return url_for("festivals.index", organisation=invitation.organisation_id)
