"""One-time invitations to a form, and requests for one."""

from collections.abc import Iterable

from sqlalchemy import select, update

from portal.core.db.database import db
from portal.core.fields import Email, Fields, Line, Note
from portal.core.security.secret_links import new_stored_token
from portal.festivals import records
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
    names = names_by_email(people)
    theirs = select(Invitation).where(Invitation.form_id == form.id, Invitation.email.in_(names))
    known, opened = db.session.scalars(theirs).all(), {"status": InvitationStatus.OPEN}
    asked = [opened | {"id": each.id} for each in known if each.status is InvitationStatus.REQUESTED]
    used = [
        opened | {"id": each.id} | new_stored_token()._asdict()
        for each in known
        if each.status is InvitationStatus.USED
    ]
    if asked or used:
        db.session.execute(update(Invitation), [*asked, *used])
    same, old = opened | {"festival_id": form.festival_id, "form_id": form.id}, {each.email for each in known}
    new = ({"email": email, "name": name} for email, name in names.items() if email not in old)
    records.add_many(Invitation, [same | each | new_stored_token()._asdict() for each in new])
    invited = list(db.session.scalars(theirs.order_by(Invitation.id).execution_options(populate_existing=True)))
    notices.send(festival, [letters.invitation(festival, form, each.email, each.token, each.name) for each in invited])
    return invited


def names_by_email(people: Iterable[InvitationFields]) -> dict[str, str | None]:
    """Returns each address once, with the first name that came with it."""
    names: dict[str, str | None] = {}
    for fields in people:
        names.setdefault(fields.email.lower(), fields.name)
    return names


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
