"""What registration adds to the application."""

from portal.core.outbox.running import JobKind
from portal.core.wiring import Listener, Tables
from portal.directory.attributes import PeopleAttributes
from portal.extra_fields.definitions import field_changed
from portal.festivals.copying import Copier, CopyReference, CopyStep
from portal.festivals.models import Festival
from portal.festivals.records import DeleteCheck, OnDelete
from portal.messaging.notices import LanguageSource
from portal.participants.groups import GroupsNeeded
from portal.participants.models import Group, Participant
from portal.registration import (
    admitting,
    answer_attributes,
    forms,
    labels,
    letters,
    lifecycle,
    models,
    personal_data,
    places,
    questionnaires,
    to_dos,
    volunteers,
)
from portal.registration.models import FormStatus, Questionnaire, RegistrationForm, Tier
from portal.shifts.applicants import VolunteerGroups


def copy_forms(copier: Copier) -> None:
    """Copies the forms as drafts, with their tiers and questionnaires."""
    copier.copy(RegistrationForm.all_of(copier.original.id), forms.FormFields, _save_as_draft)
    copier.copy(Tier.all_of(copier.original.id), forms.TierFields, forms.save_tier)
    copier.copy(Questionnaire.all_of(copier.original.id), questionnaires.QuestionnaireFields, questionnaires.save)


def _save_as_draft(festival: Festival, fields: forms.FormFields) -> RegistrationForm:
    return forms.save(festival, fields.model_copy(update={"status": FormStatus.DRAFT}))


DECLARATIONS = [
    Tables(models),
    PeopleAttributes(answer_attributes.PREFIX, answer_attributes.of_the_forms),
    JobKind(places.JOB, places.move_the_line_on),
    LanguageSource(letters.languages_of),
    DeleteCheck(Group, forms.refuse_if_a_form_fills_it),
    OnDelete(Group, forms.forget_group),
    GroupsNeeded(forms.groups_given),
    Listener(field_changed, forms.follow_field),
    OnDelete(Participant, admitting.free_places_of),
    VolunteerGroups(volunteers.group_ids),
    *personal_data.DECLARATIONS,
    *labels.DECLARATIONS,
    CopyStep(copy_forms),
    CopyReference("crowd_type_id", Group),
    CopyReference("form_id", RegistrationForm),
    *lifecycle.DECLARATIONS,
    *to_dos.DECLARATIONS,
]
