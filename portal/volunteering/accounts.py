"""Invitations that link a participant to an account, which need not belong to any organisation."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta

from sqlalchemy import delete, select

from portal.accounts import users
from portal.accounts.models import User
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.i18n.translation import _
from portal.core.problems import Problem
from portal.festivals import records
from portal.festivals.models import Festival
from portal.messaging import notices
from portal.participants.models import Participant
from portal.volunteering.models import AccountInvitation, AccountLink

INVITATION_LASTS = timedelta(days=7)


def invite(festival: Festival, people: Iterable[Participant], now: datetime) -> list[AccountInvitation]:
    """Leaves out those who have no address, or already an account. An earlier invitation ends."""
    invited = []
    for person in people:
        if person.email and not db.session.get(AccountLink, person.id):
            invitation = invitation_of(person) or AccountInvitation(festival_id=festival.id, participant_id=person.id)
            invitation.email, invitation.expires_at = person.email.lower(), now + INVITATION_LASTS
            db.session.add(invitation.with_new_token())
            invited.append(invitation)
    db.session.flush()
    subject = _("Your account for %(festival)s", festival=festival.name)
    text = _("With an account you can see your shifts and check in to them. The link works for 7 days.")
    button = _("Set up your account")
    notices.send(
        festival,
        [notices.Notice(each.email, subject, text, button, url_of(each), each.participant_id) for each in invited],
    )
    return invited


def url_of(invitation: AccountInvitation) -> str:
    return notices.link("volunteer_accounts.join", token=invitation.token)


def invitation_of(person: Participant) -> AccountInvitation | None:
    return db.session.scalar(select(AccountInvitation).filter_by(participant_id=person.id))


def open_invitation(token: str, now: datetime) -> AccountInvitation:
    invitation = AccountInvitation.opened_by(token)
    if invitation is None or invitation.expires_at <= now:
        raise Problem(
            404, "not_found", _("This invitation has been used or has run out. Ask the organisers for another.")
        )
    return invitation


def accept(invitation: AccountInvitation, password: str, client: str) -> User:
    """Links an account to the invited participant.

    An address that has an account must give its password, so an invitation never opens someone else's.
    """
    if users.find_user(invitation.email):
        user = users.authenticate(invitation.email, password, client)
    else:
        user = users.create_invited(invitation.email, password)
    lock(Participant, [invitation.participant_id])
    db.session.merge(AccountLink(participant_id=invitation.participant_id, user_id=user.id))
    records.delete(invitation)
    return user


def user_of(person: Participant) -> User | None:
    return db.session.scalar(select(User).join(AccountLink).where(AccountLink.participant_id == person.id))


def people_of(user: User) -> Sequence[tuple[Participant, Festival]]:
    """Returns the participants that an account is linked to, the latest festival first."""
    own = select(Participant, Festival).select_from(AccountLink).join(Participant).join(Festival)
    own = own.where(AccountLink.user_id == user.id, Festival.deleted_at.is_(None))
    return db.session.execute(own.order_by(Festival.start_date.desc(), Participant.id)).all()


def unlink(person: Participant) -> None:
    """Cuts the link between the participant and their account, and ends an invitation to make one."""
    for model in (AccountLink, AccountInvitation):
        db.session.execute(delete(model).filter_by(participant_id=person.id))
