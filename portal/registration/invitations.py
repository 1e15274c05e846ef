"""One-time invitations to a form, and requests for one."""

from collections.abc import Iterable

from sqlalchemy import select

from portal.core.db.database import db
from portal.core.fields import Email, Fields, Line, Note
from portal.festivals.models import Festival
from portal.messaging import notices
from portal.registration import letters, places
from portal.registration.models import Invitation, InvitationStatus, RegistrationForm


class InvitationFields(Fields):
    email: Email
    name: Line = None


class RequestFields(InvitationFields):
    """For an invitation, or for membership."""

    message: Note = None


def find(form: RegistrationForm, email: str) -> Invitation | None:
    return db.session.scalar(select(Invitation).filter_by(form_id=form.id, email=email.lower()))


def invite(festival: Festival, form: RegistrationForm, people: Iterable[InvitationFields]) -> list[Invitation]:
    """Invites people to a form.

    An invitation that is still open is mailed again. One that was used starts anew, with another link.
    """
    places.lock_form(form)
    invited = [find(form, fields.email) or _add(form, fields) for fields in people]
    for invitation in invited:
        if invitation.status is InvitationStatus.USED:
            invitation.with_new_token()
        invitation.status = InvitationStatus.OPEN
    db.session.flush()
    notices.send(festival, [letters.invitation(festival, form, each.email, each.token) for each in set(invited)])
    return invited


def request(festival: Festival, form: RegistrationForm, fields: RequestFields) -> None:
    """Asks for an invitation. Someone who already has one gets it again, and the asker cannot tell which happened."""
    places.lock_form(form)
    invitation = find(form, fields.email)
    if invitation is None:
        _add(form, fields).message = fields.message
    elif invitation.status is InvitationStatus.OPEN:
        invite(festival, form, [fields])


def use_up(form: RegistrationForm, email: str) -> None:
    if (invitation := find(form, email)) and invitation.status is InvitationStatus.OPEN:
        invitation.status = InvitationStatus.USED


def _add(form: RegistrationForm, fields: InvitationFields) -> Invitation:
    invitation = Invitation(
        festival_id=form.festival_id,
        form_id=form.id,
        email=fields.email.lower(),
        name=fields.name,
        status=InvitationStatus.REQUESTED,
    )
    db.session.add(invitation.with_new_token())
    return invitation
