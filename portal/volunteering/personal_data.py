"""What volunteering holds about a person, their account included."""

import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from sqlalchemy import ColumnElement, Table, delete, exists, select

from portal.accounts.models import User
from portal.core.db.database import Model, batches, db
from portal.core.mail.letters import Letter
from portal.core.mail.models import Mail
from portal.participants import contacts, personal
from portal.participants.models import Participant
from portal.participants.personal import DataSubjects, PersonalRows, Step, Traces
from portal.volunteering import waiting
from portal.volunteering.models import (
    Absence,
    AbsenceReason,
    AccountInvitation,
    AccountLink,
    Attendance,
    CheckInAttempt,
    CheckInOverride,
    Swap,
    WaitlistEntry,
)


def _leave_the_lines(people: DataSubjects, table: Table, which: ColumnElement[bool]) -> None:
    """Removes the rows, and lets those behind move up."""
    for shift_id in set(db.session.scalars(delete(table).where(which).returning(table.c.shift_id))):
        waiting.offer_later(shift_id)


def _swaps(people: DataSubjects) -> ColumnElement[bool]:
    asked = contacts.is_one_of(Swap.asked, people.emails | people.phones) & Swap.colleague_id.is_(None)
    return Swap.participant_id.in_(people.ids) | Swap.colleague_id.in_(people.ids) | asked


def _erase_account(people: DataSubjects, table: Table, which: ColumnElement[bool]) -> None:
    """Removes the link, and the account with its mail if nothing else uses it.

    It looks by address too, since deleting a participant has already cut the link to their account.
    """
    linked = db.session.scalars(delete(table).where(which).returning(table.c.user_id)).all()
    keys = (key for each in Model.metadata.tables.values() for key in each.foreign_keys if key.references(User.table()))
    uses = (key.parent for key in keys if key.ondelete is None or key.parent.table is table)
    unused = (~exists().where(column == User.id) for column in uses)
    theirs = db.session.scalars(select(User.id).where(User.id.in_(linked) | User.email.in_(people.emails))).all()
    if theirs:
        addresses = db.session.scalars(delete(User).where(User.id.in_(theirs), *unused).returning(User.email)).all()
        db.session.execute(delete(Mail).where(Mail.festival_id.is_(None), Mail.recipient.in_(addresses)))


def _account(link: Any) -> dict[str, Any]:
    user = db.session.get_one(User, link.user_id)
    return {"email": user.email, "created_at": user.created_at}


def _mail_to_colleagues(people: DataSubjects) -> Iterator[Step]:
    """Removes other people's mail about a swap with them or their withdrawal, which names them and may quote them."""
    if people.everyone:
        return
    named = re.compile("|".join(rf"(?<!\w){re.escape(name)}(?!\w)" for name in people.names))
    others = select(Mail.id, Mail.sealed_letter).outerjoin(Participant).where(Mail.festival_id == people.festival.id)
    rows = db.session.execute(others.where(Participant.id.is_(None) | Participant.name.not_in(people.names)))
    letters = ((mail_id, Letter.unsealed(sealed)) for mail_id, sealed in rows)
    ids = [mail_id for mail_id, letter in letters if letter.url.endswith("/shifts") and named.search(letter.text)]
    yield from (partial(personal.remove, people, Mail.table(), Mail.id.in_(batch)) for batch in batches(ids))


DECLARATIONS = [
    PersonalRows(WaitlistEntry, _leave_the_lines),
    PersonalRows(Swap, personal.remove, _swaps, has_strangers=True),
    PersonalRows(Absence, personal.blank(reason=AbsenceReason.OTHER, note=None)),
    PersonalRows(Attendance, personal.blank(distance_m=None)),
    PersonalRows(CheckInAttempt, personal.blank(distance_m=None)),
    PersonalRows(CheckInOverride, personal.remove),
    PersonalRows(AccountInvitation, personal.remove),
    PersonalRows(AccountLink, _erase_account, more=_account),
    Traces(_mail_to_colleagues),
]
