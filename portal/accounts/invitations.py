"""Invitations to the team. Only a link's hash is stored.

The inviter can copy the link, so it proves nothing about the address. Only the link in the mail carries a proof as
well. A link can make a new account, but one that exists must be signed in to accept.
"""

import hmac
from datetime import timedelta
from typing import NamedTuple

from pydantic import Field
from sqlalchemy import Select, delete, select

from portal.accounts import languages, team, users
from portal.accounts.models import Membership, Role, TeamInvitation, User
from portal.accounts.permissions import Actor
from portal.accounts.security import addresses, letters
from portal.core import clock
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.fields import Email, Fields
from portal.core.http.urls import absolute_url
from portal.core.i18n.languages import speaking
from portal.core.i18n.translation import _
from portal.core.mail.letters import Letter
from portal.core.mail.models import Mail, MailStatus
from portal.core.mail.queueing import Envelope, can_send, post
from portal.core.problems import Problem, conflict, invalid, not_found
from portal.core.security.keys import current_keys, fingerprint
from portal.core.security.rate_limits import count_attempt
from portal.core.security.secret_links import new_token
from portal.festivals.models import Festival, Organisation

LASTS = timedelta(days=7)
_AN_HOUR = 300  # For one inviter.


class Invitee(Fields):
    email: Email
    send_mail: bool = Field(True, description="False only gives the link.")


class OrganisationInvitationFields(team.RoleFields, Invitee):
    pass


class FestivalInvitationFields(team.PostFields, Invitee):
    pass


class Issued(NamedTuple):
    invitation: TeamInvitation
    url: str  # Never known again.
    mailed: bool


def visible_to(actor: Actor, festival: Festival | None) -> Select[TeamInvitation]:
    """Selects an organisation's invitations to a festival.

    Without one, it selects those to all of its festivals too.
    """
    own = select(TeamInvitation).filter_by(organisation_id=actor.organisation_id)
    if festival:
        return own.filter_by(festival_id=festival.id)
    return own.outerjoin(Festival, Festival.id == TeamInvitation.festival_id).where(Festival.deleted_at.is_(None))


def invite(actor: Actor, fields: OrganisationInvitationFields) -> Issued:
    team.begin(actor, fields.role)
    if _member(actor.organisation_id, fields.email):
        raise _already_in(fields.email)
    return _issue(actor, fields, TeamInvitation(role=fields.role))


def invite_to_festival(actor: Actor, festival: Festival, fields: FestivalInvitationFields) -> Issued:
    team.begin(actor, festival_id=festival.id)
    member = _member(actor.organisation_id, fields.email)
    if member and (member.role is not Role.MEMBER or team.find_appointment(festival.id, member.id)):
        raise _already_in(fields.email)
    offer = team.checked_post(festival, fields)
    offer["festival_role"] = offer.pop("role")
    return _issue(actor, fields, TeamInvitation(role=Role.MEMBER, festival_id=festival.id, **offer))


def renew(actor: Actor, festival: Festival | None, invitation_id: int) -> Issued:
    return _with_new_link(actor, _get_locked(actor, festival, invitation_id), send_mail=True)


def revoke(actor: Actor, festival: Festival | None, invitation_id: int) -> None:
    invitation = _get_locked(actor, festival, invitation_id)
    _hold_back_mail(invitation)
    db.session.delete(invitation)


def opened_by(token: str) -> TeamInvitation:
    wanted = (TeamInvitation.token_hash == fingerprint(token), TeamInvitation.expires_at > clock.now())
    query = select(TeamInvitation).outerjoin(Festival, Festival.id == TeamInvitation.festival_id)
    if invitation := db.session.scalar(query.where(*wanted, Festival.deleted_at.is_(None))):
        return invitation
    raise Problem(404, "not_found", _("This invitation has been used or has run out. Ask the organisers for another."))


def accept(token: str, user: User, proof: str = "") -> TeamInvitation:
    """Gives the invitation's role to an account that is signed in, or has just been made from it.

    It never lowers a role. The proof from the mail confirms the account's address.
    """
    lock(Organisation, [opened_by(token).organisation_id])
    invitation = opened_by(token)
    if user.email != invitation.email:
        raise Problem(403, "forbidden", _("This invitation is for %(email)s.", email=invitation.email))
    if hmac.compare_digest(proof.encode(errors="replace"), _proof_of(token).encode()):
        addresses.mark_proved(user)
    db.session.delete(invitation)
    member = _member(invitation.organisation_id, user.email)
    if member is None:
        member = Membership(user_id=user.id, organisation_id=invitation.organisation_id, role=invitation.role)
        db.session.add(member)
        db.session.flush()
    elif list(Role).index(invitation.role) < list(Role).index(member.role):
        team.set_role(member, invitation.role)
    if invitation.festival_id and invitation.festival_role and member.role is Role.MEMBER:
        post = {name: getattr(invitation, name) for name in ("more_roles", "section_ids", "checkpoint_ids")}
        team.set_appointment(member, invitation.festival_id, post | {"role": invitation.festival_role})
    return invitation


def mail_of(invitation: TeamInvitation) -> Mail | None:
    return db.session.get(Mail, invitation.mail_id) if invitation.mail_id else None


def place_of(invitation: TeamInvitation) -> str:
    """Returns the name of what it invites to."""
    if invitation.festival_id:
        return db.session.get_one(Festival, invitation.festival_id).name
    return db.session.get_one(Organisation, invitation.organisation_id).name


def inviter_of(invitation: TeamInvitation) -> str:
    return db.session.scalars(select(User.email).join(Membership).where(Membership.id == invitation.inviter_id)).one()


def _issue(actor: Actor, invitee: Invitee, invitation: TeamInvitation) -> Issued:
    """It takes the place of an earlier one for the same address and festival."""
    invitation.organisation_id, invitation.email = actor.organisation_id, invitee.email.lower()
    if invitation.email == users.DEMO_EMAIL:
        raise invalid("email", _("The demo's account cannot be invited."))
    same = visible_to(actor, None).where(TeamInvitation.festival_id == invitation.festival_id)
    for earlier in db.session.scalars(same.where(TeamInvitation.email == invitation.email)).all():
        team.begin(actor, earlier.role, earlier.festival_id)
        _hold_back_mail(earlier)
        db.session.delete(earlier)
    return _with_new_link(actor, invitation, invitee.send_mail)


def _with_new_link(actor: Actor, invitation: TeamInvitation, send_mail: bool) -> Issued:
    count_attempt({f"team invitations of {actor.user_id}": _AN_HOUR}, 3600)
    token, inviter = new_token(), team.own_membership(actor)
    invitation.token_hash, invitation.expires_at = fingerprint(token), clock.now() + LASTS
    _hold_back_mail(invitation)
    invitation.inviter_id, invitation.mail_id = inviter.id, None
    db.session.add(invitation)
    db.session.flush()
    issued = Issued(invitation, absolute_url("joining.join", token=token), send_mail and can_send())
    if issued.mailed:
        _mail(issued, token)
    return issued


def _mail(issued: Issued, token: str) -> None:
    """Under no festival, whose mail log would show the link to people with fewer rights than it gives."""
    invitation, url = issued.invitation, issued.url
    # Not to a host that the inviter's request named, which would then learn the proof.
    if letters.can_mail() and url == letters.link("joining.join", token=token):
        url = letters.link("joining.join", token=token, proof=_proof_of(token))
    names = {"inviter": inviter_of(invitation), "place": place_of(invitation)}
    with speaking(languages.by_address([invitation.email]).get(invitation.email)):
        subject = _("Join the team of %(place)s", place=names["place"])
        text = _("%(inviter)s invites you to the team of %(place)s. The link works once, within 7 days.", **names)
        letter = Letter(subject, text, _("See the invitation"), url)
    [invitation.mail_id] = post(None, [Envelope(invitation.email, letter)])


def _proof_of(token: str) -> str:
    return current_keys().derive(f"mailed invitation {token}")[:32]


def _hold_back_mail(invitation: TeamInvitation) -> None:
    """A link that has ended is not worth sending any more."""
    if invitation.mail_id:
        db.session.execute(delete(Mail).filter_by(id=invitation.mail_id, status=MailStatus.QUEUED))


def _get_locked(actor: Actor, festival: Festival | None, invitation_id: int) -> TeamInvitation:
    lock(Organisation, [actor.organisation_id])
    invitation = db.session.scalar(visible_to(actor, festival).where(TeamInvitation.id == invitation_id))
    if invitation is None:
        raise not_found()
    team.begin(actor, invitation.role, invitation.festival_id)
    return invitation


def _member(organisation_id: int, email: str) -> Membership | None:
    return db.session.scalar(team.of_organisation(organisation_id).where(User.email == email.lower()))


def _already_in(email: str) -> Problem:
    return conflict("already_in_team", _("%(email)s is already in the team.", email=email), "email")
