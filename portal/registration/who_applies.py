"""Who is applying, and how much of that is proved."""

from dataclasses import dataclass

from portal.accounts import memberships
from portal.accounts.permissions import Permission
from portal.festivals.models import Festival
from portal.registration.models import Invitation, InvitationStatus, Member, MemberStatus, RegistrationForm, Submission


@dataclass(frozen=True)
class Sender:
    """Only a proved address counts as staff, invited or a member, or reaches what is stored under it."""

    email: str | None = None
    proved: bool = False
    submission_ids: tuple[int, ...] = ()  # The questionnaires that were done in this browser.
    browser: str | None = None  # A random mark in its cookie.


def owner_of(email: str) -> Sender:
    return Sender(email.lower(), proved=True)


def address_behind(festival: Festival, form: RegistrationForm, key: str) -> str | None:
    """Returns the address that a link to the form was mailed to, for as long as the link is good."""
    if invitation := Invitation.opened_by(key):
        is_good = invitation.form_id == form.id and invitation.status is InvitationStatus.OPEN
        return invitation.email if is_good else None
    if member := Member.opened_by(key):
        is_good = member.organisation_id == festival.organisation_id and member.status is MemberStatus.ACTIVE
        return member.email if is_good else None
    submission = Submission.opened_by(key)
    return submission.email if submission and submission.festival_id == festival.id else None


def is_staff(festival: Festival, email: str) -> bool:
    """Tells whether an address is that of the festival's staff.

    Staff skip a form's conditions, so this is only who could change those anyway.
    """
    return bool(memberships.users_who_may(festival, Permission.MANAGE_REGISTRATION, email))
