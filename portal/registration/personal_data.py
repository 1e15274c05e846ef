"""What forms hold about a person. A response stays without its content, since it counts as a place."""

from sqlalchemy import ColumnElement, Table, select
from sqlalchemy.orm import InstrumentedAttribute

from portal.core import clock
from portal.core.audit import AuditChange, AuditEntry
from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.engine.identity.names import Likeness, compare_names
from portal.participants import personal
from portal.participants.personal import Aliases, DataSubjects, PersonalRows, Where
from portal.participants.personal_data import discard_photos
from portal.registration import attachments, places
from portal.registration.models import (
    ERASED_DOMAIN,
    Availability,
    Invitation,
    Member,
    RegistrationForm,
    Response,
    ResponseStatus,
    SectionPreference,
    Submission,
)

_UNDECIDED = (ResponseStatus.UNCONFIRMED, ResponseStatus.PENDING, ResponseStatus.WAITLISTED, ResponseStatus.OFFERED)


def _as_they_applied(people: DataSubjects) -> None:
    """Adds the names and addresses that they applied with, also where the application no longer points to them."""
    made_them = Response.made_participant & _are_or_were_theirs(people)
    for name, email in db.session.execute(select(Response.name, Response.email).where(made_them)):
        people.names.add(name)
        people.emails.add(email)


def _are_or_were_theirs(people: DataSubjects) -> ColumnElement[bool]:
    """Deleting someone, or taking back their acceptance, cuts the tie. The audit log still has it."""
    once = select(AuditChange.subject_id).join(AuditEntry).where(AuditEntry.kind == Response.__tablename__)
    ids = set(db.session.scalars(once.where(AuditChange.participant_id.in_(people.ids))))
    return Response.participant_id.in_(people.ids) | (Response.participant_id.is_(None) & Response.id.in_(ids))


def _responses(people: DataSubjects) -> ColumnElement[bool]:
    """One that points to nobody must have their name, since a press desk or a family shares an address."""
    theirs = _are_or_were_theirs(people) | Response.email.in_(people.emails)
    loose = select(Response.id, Response.name).filter_by(festival_id=people.festival.id, participant_id=None)
    named = [
        response_id
        for response_id, name in db.session.execute(loose.where(theirs))
        if any(compare_names(name, own) is Likeness.EQUAL for own in people.names)
    ]
    return Response.participant_id.in_(people.ids) | Response.id.in_(named)


def _at_their_own_address(column: InstrumentedAttribute[str]) -> Where:
    """Such a row names nobody, so it stays while someone else on the list has that address."""
    return lambda people: column.in_(people.emails - people.shared_emails)


def _erase_responses(people: DataSubjects, table: Table, which: ColumnElement[bool]) -> None:
    """Removes the name, address, answers, photo and documents, and withdraws an application that is undecided."""
    discard_photos(table, which)
    freed = set()
    responses = db.session.scalars(select(Response).where(which)).all()
    attachments.erase_all(responses)
    for response in responses:
        # An address is unique on a form. No mail can reach this domain.
        response.name, response.email = _("Erased person"), f"{response.id}{ERASED_DOMAIN}"
        response.answers, response.phone, response.photo, response.browser = {}, None, None, None
        response.changes = response.documents = None
        response.with_new_token()
        if response.status in _UNDECIDED and not people.festival.is_closed:
            response.status = ResponseStatus.WITHDRAWN
            freed.add(response.form_id)
    for form_id in () if people.everyone else freed:
        places.look_again(db.session.get_one(RegistrationForm, form_id), clock.now())


def _as_members(people: DataSubjects) -> ColumnElement[bool]:
    return (Member.organisation_id == people.festival.organisation_id) & Member.email.in_(people.emails)


DECLARATIONS = [
    PersonalRows(Response, _erase_responses, _responses, has_strangers=True),
    PersonalRows(Invitation, personal.remove, _at_their_own_address(Invitation.email), has_strangers=True),
    PersonalRows(Submission, personal.remove, _at_their_own_address(Submission.email), has_strangers=True),
    PersonalRows(SectionPreference, personal.remove),
    PersonalRows(Availability, personal.remove),
    PersonalRows(Member, personal.keep, _as_members),  # The organisation's, and so not one festival's to end.
    Aliases(_as_they_applied),
]
