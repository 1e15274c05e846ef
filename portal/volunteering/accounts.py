"""Invitations that link a participant to an account, which need not belong to any organisation."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from sqlalchemy import delete, exists, select

from portal.accounts import users
from portal.accounts.models import User
from portal.core import audit, clock
from portal.core.db.database import batches, db, upsert
from portal.core.db.locks import lock
from portal.core.i18n.translation import _
from portal.core.mail import queueing
from portal.core.problems import Problem
from portal.core.security.keys import fingerprint, seal
from portal.core.security.secret_links import new_token
from portal.festivals import records
from portal.festivals.models import Festival
from portal.messaging import notices
from portal.messaging.resending import Draft, link_has_ended
from portal.participants.models import EXPECTED, Participant
from portal.volunteering.models import AccountInvitation, AccountLink

PAGE = "volunteer_accounts.join"
INVITATION_LASTS = timedelta(days=7)


class Invited(NamedTuple):
    participant_id: int
    email: str
    token: str
    expires_at: datetime

    @property
    def url(self) -> str:
        return notices.link(PAGE, token=self.token)


def invite(festival: Festival, people: Iterable[Participant], now: datetime) -> list[Invited]:
    """Leaves out those who have no address, are cancelled, or have an account already. An earlier invitation ends.

    Everything is written and encrypted before the lock is taken, and then stored in a few statements.
    """
    invited = {each.participant_id: each for each in _new_invitations(people, now)}
    rows, subject = _rows_for(festival, invited.values()), _("Your account for %(festival)s", festival=festival.name)
    text = _("With an account you can see your shifts and check in to them. The link works for 7 days.")
    button = _("Set up your account")
    letters = [notices.Notice(each.email, subject, text, button, each.url, id_) for id_, each in invited.items()]
    mails = queueing.rows_for(festival.id, notices.envelopes_for(festival, letters))
    lock(Participant, invited)
    still_there = _without_account(list(invited))
    _store(festival, [row for row in rows if row["participant_id"] in still_there])
    queueing.post_rows([mail for mail in mails if mail["participant_id"] in still_there])
    return [each for id_, each in invited.items() if id_ in still_there]


def renew(festival: Festival, drafts: Sequence[Draft]) -> None:
    """Gives each mail an invitation that works for the address that it goes to, unless its reader has an account."""
    now, people = clock.now(), {draft.person.id: draft.person for draft in drafts if draft.person}
    fresh = {each.participant_id: each for each in _new_invitations(people.values(), now)}
    known = AccountInvitation.of(festival.id).where(AccountInvitation.participant_id.in_(fresh))
    working = {
        each.participant_id: each.token
        for each in db.session.scalars(known.where(AccountInvitation.expires_at > now))
        if each.email == fresh[each.participant_id].email
    }
    for draft in drafts:
        if invited := fresh.get(draft.mail.participant_id or 0):
            draft.use_secret(working.get(invited.participant_id, invited.token))
        else:
            draft.refusal = link_has_ended()
    _store(festival, _rows_for(festival, (each for id_, each in fresh.items() if id_ not in working)))


def _new_invitations(people: Iterable[Participant], now: datetime) -> list[Invited]:
    emails = {person.id: person.email.lower() for person in people if person.email}
    wanted = _without_account(list(emails))
    return [Invited(id_, email, new_token(), now + INVITATION_LASTS) for id_, email in emails.items() if id_ in wanted]


def _without_account(participant_ids: Sequence[int]) -> set[int]:
    unlinked = select(Participant.id).where(EXPECTED, ~exists().where(AccountLink.participant_id == Participant.id))
    return {
        id_ for ids in batches(participant_ids) for id_ in db.session.scalars(unlinked.where(Participant.id.in_(ids)))
    }


def _rows_for(festival: Festival, invited: Iterable[Invited]) -> list[dict[str, Any]]:
    return [
        {"festival_id": festival.id, "participant_id": id_, "email": email, "expires_at": expires_at}
        | {"token_hash": fingerprint(token), "sealed_token": seal(token)}
        for id_, email, token, expires_at in invited
    ]


def _store(festival: Festival, rows: Sequence[dict[str, Any]]) -> None:
    if not rows:
        return
    new = upsert(AccountInvitation.table())
    changed = {name: new.excluded[name] for name in ("email", "expires_at", "token_hash", "sealed_token", "updated_at")}
    stored = new.on_conflict_do_update(index_elements=["participant_id"], set_=changed)
    keys = stored.returning(AccountInvitation.participant_id, AccountInvitation.id)
    ids = dict(db.session.connection().execute(keys, rows).all())
    audit.added(AccountInvitation, festival.id, (row | {"id": ids[row["participant_id"]]} for row in rows))


def url_of(invitation: AccountInvitation) -> str:
    return notices.link(PAGE, token=invitation.token)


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
    user = users.open_or_create_invited(invitation.email, password, client)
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
