"""A festival's team."""

from typing import Any

from flask import flash, render_template
from flask.typing import ResponseReturnValue

from portal.accounts import invitations, memberships, team, users
from portal.accounts.models import FestivalRole, Membership, Role, User
from portal.accounts.permissions import Permission, current_actor
from portal.accounts.security import factors
from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.core.mail.queueing import can_send
from portal.core.problems import not_found
from portal.festivals.models import Festival
from portal.questions.choices import sections_of
from portal.scanning.models import Checkpoint
from portal.web.accounts import roles
from portal.web.accounts.team import back_to_the_team, invited_to
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form

blueprint = pages("festival_team")


@blueprint.get("/team")
@requires(Permission.MANAGE_TEAM)
def index(festival: Festival) -> ResponseReturnValue:
    appointments = db.session.execute(team.of_festival(festival).add_columns(User).order_by(users.BY_NAME)).all()
    others = team.of_organisation(festival.organisation_id).add_columns(User).order_by(users.BY_NAME)
    others = others.where(Membership.id.not_in([appointment.membership_id for appointment, _user in appointments]))
    if not team.may_give(current_actor(), Role.MEMBER):
        others = others.where(Membership.role != Role.MEMBER)
    rest = db.session.execute(others).all()
    shown = {
        "appointments": appointments,
        "others": rest,
        "with_factor": factors.holders_among([user.id for _role, user in (*appointments, *rest)]),
        "sections": sections_of(festival),
        "checkpoints": Checkpoint.all_of(festival.id, Checkpoint.name),
    }
    return render_template("accounts/team/festival.html", **shown, **invited_to(festival))


@blueprint.route("/team/invite", methods=["GET", "POST"])
@requires(Permission.MANAGE_TEAM)
def invite(festival: Festival) -> ResponseReturnValue:
    form = Form(invitations.FestivalInvitationFields)
    if form.submitted:
        with form.catching():
            issued = invitations.invite_to_festival(current_actor(), festival, form.read())
            return render_template("accounts/team/invited.html", issued=issued)
    return render_template(
        "accounts/team/invite.html", form=form, can_send=can_send(), **_choices(festival)
    ), form.status


@blueprint.route("/team/<int:id>", methods=["GET", "POST"])
@requires(Permission.MANAGE_TEAM)
def edit(festival: Festival, id: int) -> ResponseReturnValue:
    team.get_member(festival.organisation_id, id)
    appointment = team.find_appointment(festival.id, id)
    if appointment is None and not team.may_give(current_actor(), Role.MEMBER):
        raise not_found()
    form = Form(team.PostFields, team.PostFields.model_validate(appointment) if appointment else None)
    if form.submitted:
        with form.catching():
            team.appoint(current_actor(), festival, id, form.read())
            flash(_("Saved."))
            return back_to_the_team()
    user = memberships.users_of([id])[id]
    return render_template("accounts/team/edit.html", form=form, user=user, **_choices(festival)), form.status


@blueprint.post("/team/<int:id>/remove")
@requires(Permission.MANAGE_TEAM)
def remove(festival: Festival, id: int) -> ResponseReturnValue:
    team.dismiss(current_actor(), festival, id)
    flash(_("Removed from the team."))
    return back_to_the_team()


@blueprint.post("/team/invitations/<int:id>/renew")
@requires(Permission.MANAGE_TEAM)
def renew(festival: Festival, id: int) -> ResponseReturnValue:
    return render_template("accounts/team/invited.html", issued=invitations.renew(current_actor(), festival, id))


@blueprint.post("/team/invitations/<int:id>/revoke")
@requires(Permission.MANAGE_TEAM)
def revoke(festival: Festival, id: int) -> ResponseReturnValue:
    invitations.revoke(current_actor(), festival, id)
    flash(_("The link no longer works."))
    return back_to_the_team()


def _choices(festival: Festival) -> dict[str, Any]:
    checkpoints = [each for each in Checkpoint.all_of(festival.id, Checkpoint.name) if not each.is_desk]
    return {"roles": roles.kinds(FestivalRole), "sections": sections_of(festival), "checkpoints": checkpoints}
