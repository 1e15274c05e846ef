"""What forms hold about a person. A response stays without its content, since it counts as a place."""

from sqlalchemy import ColumnElement, Table, select

from portal.core import clock
from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.participants import personal
from portal.participants.personal import Aliases, DataSubjects, PersonalRows
from portal.participants.personal_data import discard_photos
from portal.registration import places
from portal.registration.models import (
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
    """Adds the names and addresses that they applied with."""
    for name, email in db.session.execute(select(Response.name, Response.email).where(_made_them(people))):
        people.names.add(name)
        people.emails.add(email)


def _made_them(people: DataSubjects) -> ColumnElement[bool]:
    return Response.participant_id.in_(people.ids) & Response.made_participant


def _responses(people: DataSubjects) -> ColumnElement[bool]:
    return Response.participant_id.in_(people.ids) | (
        Response.participant_id.is_(None) & Response.email.in_(people.emails)
    )


def _erase_responses(people: DataSubjects, table: Table, which: ColumnElement[bool]) -> None:
    """Removes the name, address, answers and photo, and withdraws an application that is undecided."""
    discard_photos(table, which)
    freed = set()
    for response in db.session.scalars(select(Response).where(which)).all():
        # An address is unique on a form. No mail can reach this domain.
        response.name, response.email = _("Erased person"), f"{response.id}@erased.invalid"
        response.answers, response.phone, response.photo, response.browser = {}, None, None, None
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
    PersonalRows(Invitation, personal.remove, lambda people: Invitation.email.in_(people.emails), has_strangers=True),
    PersonalRows(Submission, personal.remove, lambda people: Submission.email.in_(people.emails), has_strangers=True),
    PersonalRows(SectionPreference, personal.remove),
    PersonalRows(Availability, personal.remove),
    PersonalRows(Member, personal.keep, _as_members),  # The organisation's, and so not one festival's to end.
    Aliases(_as_they_applied),
]
