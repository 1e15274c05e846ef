"""Who may claim a section's shifts, and whether a coordinator approves."""

from sqlalchemy import select

from portal.core.db.database import db
from portal.core.fields import Fields
from portal.engine.criteria import Person
from portal.engine.enums import GroupKind, ParticipantType
from portal.festivals import records
from portal.festivals.models import Festival
from portal.participants.models import Group
from portal.volunteering.models import Claiming, SectionTerms


class TermsFields(Fields):
    claiming: Claiming = Claiming.ALL_VOLUNTEERS
    needs_approval: bool = False

    def admit(self, person: Person, section_id: int) -> bool:
        """Bands and guests are not volunteers: a shift would earn them the crew's rights."""
        if self.claiming is Claiming.CLOSED:
            return False
        return section_id in person.group_ids or (self.claiming is Claiming.ALL_VOLUNTEERS and is_volunteer(person))


def is_volunteer(person: Person) -> bool:
    if person.participant_type in (ParticipantType.CREW, ParticipantType.RESPONDER):
        return True
    return GroupKind.SECTION in person.group_kinds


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
