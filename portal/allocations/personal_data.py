"""What tour managers' links and groups' contacts hold about a person."""

from sqlalchemy import ColumnElement, Table, select

from portal.allocations.models import (
    AllocationGift,
    Applicant,
    Contact,
    LinkAction,
    LinkChange,
    Newcomer,
)
from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.entitlements.models import Entitlement
from portal.participants import contacts, personal
from portal.participants.models import GroupMember
from portal.participants.personal import Aliases, DataSubjects, PersonalRows


def _names_on_rosters(people: DataSubjects) -> None:
    """Adds the names that they have had on a group's roster."""
    own = (LinkChange.festival_id == people.festival.id, LinkChange.participant_id.in_(people.ids))
    people.names.update(db.session.scalars(select(LinkChange.person).where(*own)))


def _changes(people: DataSubjects) -> ColumnElement[bool]:
    """A name that waited for approval had no id yet. Nor do changes from before the column was added."""
    groups = select(GroupMember.group_id).where(GroupMember.participant_id.in_(people.ids))
    came_with = select(Newcomer.group_id).where(Newcomer.participant_id.in_(people.ids))
    by_name = LinkChange.participant_id.is_(None) & LinkChange.person.in_(people.names)
    in_their_groups = LinkChange.group_id.in_(groups) | LinkChange.group_id.in_(came_with)
    return LinkChange.participant_id.in_(people.ids) | (
        by_name & (in_their_groups | (LinkChange.deed == LinkAction.PROPOSED))
    )


def _erase_changes(people: DataSubjects, table: Table, which: ColumnElement[bool]) -> None:
    """Replaces the name, and blanks what an edit changed."""
    personal.blank(person=_("Erased person"))(people, table, which)
    personal.blank(detail=None)(people, table, which & (LinkChange.deed == LinkAction.EDITED))


def _applicants(people: DataSubjects) -> ColumnElement[bool]:
    """A name alone may be someone else's, and so may an address."""
    return Applicant.name.in_(people.names) & contacts.is_one_of(Applicant.details["email"].as_string(), people.emails)


def _gifts(people: DataSubjects) -> ColumnElement[bool]:
    return AllocationGift.entitlement_id.in_(select(Entitlement.id).where(Entitlement.participant_id.in_(people.ids)))


def _contacts(people: DataSubjects) -> ColumnElement[bool]:
    """Where someone else on the list has the same address, the name must agree too."""
    unshared = contacts.is_one_of(Contact.own_email, people.emails - people.shared_emails)
    chosen = Contact.participant_id.in_(people.ids)
    return (
        chosen
        | unshared
        | (contacts.is_one_of(Contact.own_email, people.shared_emails) & Contact.own_name.in_(people.names))
    )


DECLARATIONS = [
    PersonalRows(LinkChange, _erase_changes, _changes, has_strangers=True),
    PersonalRows(Applicant, personal.remove, _applicants, has_strangers=True),
    PersonalRows(Contact, personal.remove, _contacts, has_strangers=True),
    PersonalRows(Newcomer, personal.keep),
    PersonalRows(AllocationGift, personal.keep, _gifts),
    Aliases(_names_on_rosters),
]
