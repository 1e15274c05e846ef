"""The organisation's team: its owners, admins and members."""

from collections import defaultdict
from typing import Any

from flask import flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from portal.accounts import factor_resets, invitations, memberships, team, users
from portal.accounts.models import Role, TeamInvitation, User
from portal.accounts.permissions import Permission, current_actor
from portal.accounts.security import factors, passwords
from portal.core import clock
from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.core.mail.queueing import can_send
from portal.festivals.models import Festival
from portal.web.accounts import roles
from portal.web.kit.access import pages, requires
from portal.web.kit.errors import telling_refusals
from portal.web.kit.forms import Form

blueprint = pages("team", under_festival=False)


@blueprint.get("/team")
@requires(Permission.MANAGE_TEAM)
def index() -> ResponseReturnValue:
    everyone = team.of_organisation(current_actor().organisation_id).add_columns(User).order_by(users.BY_NAME)
    members, appointments = db.session.execute(everyone).all(), defaultdict(list)
    for appointment, festival in team.appointments_of([member.id for member, _user in members]):
        appointments[appointment.membership_id].append((appointment, festival))
    shown = {"members": members, "with_factor": factors.holders_among([user.id for _member, user in members])}
    return render_template("accounts/team/organisation.html", appointments=appointments, **shown, **invited_to(None))


@blueprint.route("/team/invite", methods=["GET", "POST"])
@requires(Permission.MANAGE_TEAM)
def invite() -> ResponseReturnValue:
    form = Form(invitations.OrganisationInvitationFields, suggested={"role": Role.ADMIN})
    if form.submitted:
        with form.catching():
            return render_template(
                "accounts/team/invited.html", issued=invitations.invite(current_actor(), form.read())
            )
    return render_template("accounts/team/invite.html", form=form, roles=_offered(), can_send=can_send()), form.status


@blueprint.route("/team/<int:id>", methods=["GET", "POST"])
@requires(Permission.MANAGE_TEAM)
def edit(id: int) -> ResponseReturnValue:
    member = team.get_member(current_actor().organisation_id, id)
    form = Form(team.RoleFields, team.RoleFields.model_validate(member))
    if form.submitted:
        with form.catching():
            team.change_role(current_actor(), id, form.read())
            flash(_("Saved."))
            return back_to_the_team()
    user = memberships.users_of([id])[id]
    return render_template("accounts/team/edit.html", form=form, user=user, roles=_offered()), form.status


@blueprint.post("/team/<int:id>/remove")
@requires(Permission.MANAGE_TEAM)
def remove(id: int) -> ResponseReturnValue:
    with telling_refusals():
        team.remove(current_actor(), id)
        flash(_("Removed from the team."))
    return back_to_the_team()


@blueprint.route("/team/<int:id>/second-factor", methods=["GET", "POST"])
@requires(Permission.MANAGE_TEAM)
def reset_factor(id: int) -> ResponseReturnValue:
    member, form = team.get_member(current_actor().organisation_id, id), Form(passwords.CurrentPassword)
    user = memberships.users_of([id])[id]
    if form.submitted:
        with form.catching():
            factor_resets.reset(current_actor(), id, form.read())
            flash(_("%(name)s can sign in with their password, and set up a new second factor.", name=user.shown_name))
            return back_to_the_team()
    shown = {"user": user, "hindrance": factor_resets.hindrance(current_actor(), member)}
    return render_template("accounts/team/reset_factor.html", form=form, **shown), form.status


@blueprint.post("/team/leave")
@requires(Permission.VIEW_FESTIVAL)
def leave() -> ResponseReturnValue:
    with telling_refusals():
        team.leave(current_actor())
    return redirect(url_for("festivals.index"))


@blueprint.post("/team/invitations/<int:id>/renew")
@requires(Permission.MANAGE_TEAM)
def renew(id: int) -> ResponseReturnValue:
    return render_template("accounts/team/invited.html", issued=invitations.renew(current_actor(), None, id))


@blueprint.post("/team/invitations/<int:id>/revoke")
@requires(Permission.MANAGE_TEAM)
def revoke(id: int) -> ResponseReturnValue:
    invitations.revoke(current_actor(), None, id)
    flash(_("The link no longer works."))
    return back_to_the_team()


def may_give(role: Role, festival_id: int | None = None) -> bool:
    return team.may_give(current_actor(), role, festival_id)


def invited_to(festival: Festival | None) -> dict[str, Any]:
    waiting = db.session.scalars(invitations.visible_to(current_actor(), festival).order_by(TeamInvitation.email))
    return {"invited": [(each, invitations.place_of(each)) for each in waiting.all()], "now": clock.now()}


def back_to_the_team() -> ResponseReturnValue:
    """Redirects to the team's page, unless they have just given up the right to see it."""
    actor = current_actor()
    now = memberships.find_actor(actor.organisation_id, actor.user_id)
    if now and team.may_give(now, Role.MEMBER, actor.festival_id):
        return redirect(url_for(".index"))
    return redirect(url_for("festivals.home"))


def _offered() -> list[tuple[str, str, str]]:
    return roles.kinds([role for role in Role if may_give(role)])
