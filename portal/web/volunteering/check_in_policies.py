"""Self check-in: its policies and exceptions, a shift's poster, and invitations to an account."""

from typing import Any

from flask import flash, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.badges.qr import qr_data_url
from portal.core import clock
from portal.core.db.database import db
from portal.core.db.paging import count
from portal.core.fields import Fields, Id
from portal.core.http.urls import absolute_url
from portal.core.i18n.translation import _, ngettext
from portal.core.validation import validate
from portal.directory.search import PeopleFilter, matching
from portal.engine.self_check_in import Scope
from portal.festivals.models import Festival
from portal.participants.models import Group, Participant
from portal.questions.choices import sections_of
from portal.shifts import section_scope
from portal.shifts.models import Location, Shift
from portal.volunteering import accounts, attendance, policies
from portal.volunteering.letters import name_of
from portal.volunteering.models import CheckInOverride, CheckInPolicy, Scoped
from portal.volunteering.policies import PolicyFields
from portal.web.kit.access import pages, requires
from portal.web.kit.editors import Editor
from portal.web.kit.errors import back_or, telling_refusals
from portal.web.kit.forms import flatten
from portal.web.kit.mailed import flash_mailed

blueprint = pages("check_in_policies")


class Invitees(Fields):
    participant_id: Id | None = None
    group_id: Id | None = None


def volunteer_facts(person: Participant) -> dict[str, Any]:
    invitation = accounts.invitation_of(person)
    is_open = invitation is not None and invitation.expires_at > clock.now()
    return {
        "user": accounts.user_of(person),
        "invitation_url": accounts.url_of(invitation) if invitation and is_open else None,
        "minutes": attendance.minutes_worked(person),
    }


def policy_url(shift: Shift) -> str:
    """Leads to the shift's own policy, or to a new one that starts as the one in force."""
    if own := policies.own_policy(shift):
        return url_for("check_in_policies.edit", id=own.id)
    in_force: dict[str, Any] = dict(flatten(policies.policy_of(shift)._asdict()))
    return url_for("check_in_policies.edit", scope_type=Scope.SHIFT, scope_id=shift.id, **in_force)


@blueprint.get("/self-check-in")
@requires(Permission.MANAGE_SHIFTS)
def index(festival: Festival) -> ResponseReturnValue:
    overrides = CheckInOverride.all_of(festival.id)
    people = Participant.all_referenced(festival.id, [each.participant_id for each in overrides], "participant_id")
    unplaced = Shift.of(festival.id).outerjoin(Location).where(Location.lat.is_(None), Shift.ends_at > clock.now())
    return render_template(
        "volunteering/coordinators/policies.html",
        policies=CheckInPolicy.all_of(festival.id, CheckInPolicy.scope_type),
        overrides=overrides,
        people={person.id: person for person in people},
        scope_name=lambda record: _scope_name(festival, record),
        sections=sections_of(festival),
        unplaced=count(unplaced),
    )


@blueprint.get("/shifts/<int:id>/poster")
@requires(Permission.MANAGE_SECTION_SHIFTS)
def poster(festival: Festival, id: int) -> ResponseReturnValue:
    section_scope.check_shift(id)
    shift = Shift.get(festival.id, id)
    return render_template(
        "volunteering/coordinators/poster.html",
        shift=shift,
        section=Group.get(festival.id, shift.section_id),
        url=absolute_url("check_in.page", id=id),
        qr=qr_data_url(absolute_url("check_in.page", id=id, code=shift.check_in_code)),
    )


@blueprint.post("/account-invitations")
@requires(Permission.MANAGE_SHIFTS)
def invite(festival: Festival) -> ResponseReturnValue:
    with telling_refusals():
        whom = validate(Invitees, request.form.to_dict())
        people = Participant.all_referenced(festival.id, filter(None, [whom.participant_id]), "participant_id")
        if whom.group_id:
            people += db.session.scalars(matching(festival, PeopleFilter(group_id=whom.group_id)))
        invited = len(accounts.invite(festival, people, clock.now()))
        flash(ngettext("%(num)d person invited.", "%(num)d people invited.", invited))
        if invited:
            flash_mailed(invited)
    return back_or(url_for(".index"))


@blueprint.post("/people/<int:id>/account/unlink")
@requires(Permission.MANAGE_SHIFTS)
def unlink(festival: Festival, id: int) -> ResponseReturnValue:
    accounts.unlink(Participant.get(festival.id, id))
    flash(_("Saved."))
    return back_or(url_for(".index"))


def scope_choices(festival: Festival, record: Scoped | None) -> dict[str, Any]:
    sections = {group.id: group.name for group in Group.all_of(festival.id)}
    shifts = Shift.all_of(festival.id, Shift.starts_at)
    return {
        "sections": sections_of(festival),
        "shifts": [(shift.id, f"{sections[shift.section_id]}: {name_of(festival, shift)}") for shift in shifts],
    }


def _scope_name(festival: Festival, record: Scoped) -> str:
    if record.scope_type is Scope.SHIFT:
        return name_of(festival, Shift.get(festival.id, record.scope_id))
    return (
        Group.get(festival.id, record.scope_id).name if record.scope_type is Scope.SECTION else _("The whole festival")
    )


Editor(
    "self-check-in",
    CheckInPolicy,
    PolicyFields,
    "volunteering/coordinators/policy.html",
    policies.save,
    permission=Permission.MANAGE_SHIFTS,
    context=scope_choices,
).register(blueprint)
