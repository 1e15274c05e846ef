"""Who may claim a section's shifts, and whether a coordinator approves."""

from collections.abc import Collection
from typing import NamedTuple

from sqlalchemy import select

from portal.core.db.database import db
from portal.core.fields import Fields
from portal.engine.criteria import Person
from portal.engine.enums import GroupKind, ParticipantType
from portal.festivals import records
from portal.festivals.models import Festival
from portal.participants.models import Group
from portal.shifts import applicants
from portal.volunteering.models import Claiming, SectionTerms


class Claimant(NamedTuple):
    group_ids: Collection[int]
    is_volunteer: bool


class TermsFields(Fields):
    claiming: Claiming = Claiming.ALL_VOLUNTEERS
    needs_approval: bool = False

    def admit(self, claimant: Claimant, section_id: int) -> bool:
        """Bands, press and guests are not volunteers: a shift would earn them the crew's rights."""
        if self.claiming is Claiming.CLOSED:
            return False
        return section_id in claimant.group_ids or (self.claiming is Claiming.ALL_VOLUNTEERS and claimant.is_volunteer)


def as_claimant(festival: Festival, person: Person) -> Claimant:
    return Claimant(person.group_ids, _is_volunteer(festival, person))


def _is_volunteer(festival: Festival, person: Person) -> bool:
    if person.participant_type == ParticipantType.CREW or GroupKind.SECTION in person.group_kinds:
        return True
    if person.participant_type != ParticipantType.RESPONDER:
        return False
    came_by_a_form = GroupKind.FORM in person.group_kinds
    return not came_by_a_form or not applicants.volunteer_group_ids(festival.id).isdisjoint(person.group_ids)


def of_section(section_id: int) -> TermsFields:
    stored = db.session.scalar(select(SectionTerms).filter_by(section_id=section_id))
    return TermsFields.model_validate(stored) if stored else TermsFields()


def by_section(festival: Festival) -> dict[int, TermsFields]:
    """Leaves out sections that have never been set."""
    return {each.section_id: TermsFields.model_validate(each) for each in SectionTerms.all_of(festival.id)}


def save(festival: Festival, section: Group, fields: TermsFields) -> TermsFields:
    existing = db.session.scalar(select(SectionTerms).filter_by(section_id=section.id))
    records.write(SectionTerms, festival, existing, fields.model_dump() | {"section_id": section.id})
    return fields
