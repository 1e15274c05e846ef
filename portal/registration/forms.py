"""Creating, changing and deleting forms and their tiers."""

from collections.abc import Iterator
from itertools import count

from pydantic import Field
from sqlalchemy import select

from portal.core import clock
from portal.core.db.database import db
from portal.core.fields import Count, Fields, Id, Instant, Name, Note
from portal.core.i18n.translation import _
from portal.core.problems import conflict, invalid, not_found
from portal.engine.eligibility import Visibility
from portal.engine.enums import GroupKind, ParticipantType
from portal.extra_fields import definitions
from portal.extra_fields.definitions import Change
from portal.festivals import records
from portal.festivals.models import Festival
from portal.participants import groups, photos
from portal.participants.fields import ChoosesType
from portal.participants.models import Group
from portal.questions import field_questions, questions
from portal.questions.questions import FieldType, Questions
from portal.registration import attachments, places, placing
from portal.registration.embedding import Origins
from portal.registration.models import FormStatus, RegistrationForm, Response, Tier
from portal.registration.wording import WordingFields


class FormFields(ChoosesType):
    name: Name
    introduction: Note = None
    status: FormStatus = FormStatus.DRAFT
    visibility: Visibility = Visibility.PUBLIC
    deadline: Instant | None = None
    capacity: Count | None = Field(None, description="Null is unlimited.")
    waitlist: bool = False
    auto_accept: bool = False
    for_volunteers: bool | None = Field(
        None,
        description="Whether its applicants can claim shifts. With null they can if it asks for teams or availability, "
        "or its name speaks of volunteers or crew.",
    )
    participant_type: ParticipantType = Field(ParticipantType.RESPONDER, description="Of the people that it adds.")
    crowd_type_id: Id | None = Field(None, description="Of the people that it adds. Its base type then counts.")
    group_ids: list[Id] = Field(default_factory=list, max_length=100, description="Whoever is accepted joins these.")
    questions: Questions = Field(default_factory=list)
    wording: WordingFields = Field(default_factory=WordingFields)
    embed_origins: Origins = Field(default_factory=list, description="The sites that may show it in a frame.")


class TierFields(Fields):
    form_id: Id
    name: Name
    places: Count | None = Field(None, description="Null is unlimited.")
    opens_at: Instant | None = None
    closes_at: Instant | None = None


def save(festival: Festival, fields: FormFields, existing: RegistrationForm | None = None) -> RegistrationForm:
    if existing:
        places.lock_form(existing)
    placing.check(festival, fields.crowd_type_id, fields.group_ids)
    asked = field_questions.matched(fields.questions, definitions.of_festival(festival))
    values = fields.model_dump() | {
        "questions": questions.checked(asked, existing.questions if existing else ()),
        "wording": fields.wording.model_dump(exclude_none=True),
    }
    tags = [name for each in asked if each.field_type is FieldType.TAG_PICKER for name in each.options]
    groups.find_or_create(festival, [(GroupKind.TAG, name) for name in tags], {})  # So that rules can name them now.
    if existing is None or existing.name != fields.name:
        values["group_id"] = _group(festival, fields.name, existing).id
    form = records.write(RegistrationForm, festival, existing, values)
    places.offer_free_places(festival, form, clock.now())
    return form


def delete(form: RegistrationForm) -> None:
    """Deletes a form. The people that it added stay, and so does their group."""
    places.lock_form(form)
    for photo in db.session.scalars(select(Response.photo).where(Response.form_id == form.id)):
        if photo:
            photos.discard(photo)
    with_documents = Response.documents.is_not(None) | Response.changes.is_not(None)
    attachments.erase_all(db.session.scalars(select(Response).filter_by(form_id=form.id).where(with_documents)))
    records.delete(form)


def open_publicly(slug: str) -> tuple[Festival, RegistrationForm]:
    found = select(Festival, RegistrationForm).join(RegistrationForm).where(Festival.deleted_at.is_(None))
    if slug.isalnum() and (row := db.session.execute(found.where(RegistrationForm.slug == slug)).first()):
        return row[0], row[1]
    raise not_found()


def save_tier(festival: Festival, fields: TierFields, existing: Tier | None = None) -> Tier:
    form = referenced(festival, fields.form_id, existing.form_id if existing else None)
    if fields.opens_at and fields.closes_at and fields.closes_at <= fields.opens_at:
        raise invalid("closes_at", _("The end must be after the start."))
    places.lock_form(form)
    tier = records.write(Tier, festival, existing, fields.model_dump())
    places.offer_free_places(festival, form, clock.now())
    if tier.opens_at and tier.opens_at > clock.now():
        places.look_again(form, tier.opens_at)
    return tier


def referenced(festival: Festival, form_id: int, before: int | None) -> RegistrationForm:
    """Gets the form of a tier or a questionnaire, which cannot move to another."""
    if before not in (None, form_id):
        raise invalid("form_id", _("This cannot be moved to another form."))
    return RegistrationForm.referenced(festival.id, form_id, "form_id")


def refuse_if_a_form_fills_it(group: Group) -> None:
    """Refuses a group that a form puts its people in."""
    if form := db.session.scalar(RegistrationForm.of(group.festival_id).filter_by(group_id=group.id)):
        raise conflict("in_use", _("The form %(name)s puts its people in this group.", name=form.name))


def forget_group(group: Group) -> None:
    """Takes a group from the forms that give it to those whom they accept."""
    for form in RegistrationForm.all_of(group.festival_id):
        if group.id in (form.crowd_type_id, *form.group_ids):
            form.crowd_type_id = None if form.crowd_type_id == group.id else form.crowd_type_id
            form.group_ids = [each for each in form.group_ids if each != group.id]
    db.session.flush()


def groups_given(festival: Festival) -> Iterator[int | None]:
    """Gives the crowd types and groups that forms give to those whom they accept."""
    for form in RegistrationForm.all_of(festival.id):
        yield from (form.crowd_type_id, *form.group_ids)


def follow_field(festival: Festival, change: Change) -> None:
    """Gives the questions that fill an extra field its new label, type and options."""
    for form in RegistrationForm.all_of(festival.id):
        before = questions.read(form.questions)
        if (after := field_questions.followed(before, change)) != before:
            form.questions = [question.model_dump(mode="json") for question in after]


def _group(festival: Festival, name: str, existing: RegistrationForm | None) -> Group:
    """A new form takes over a group of its name that no form fills, since rules may already use that."""
    filled = {form.group_id for form in RegistrationForm.all_of(festival.id)}
    known = groups.ids_by_key(festival.id)
    for number in count(1):
        fields = groups.GroupFields(kind=GroupKind.FORM, name=name if number == 1 else f"{name[:190]} ({number})")
        holder = known.get(groups.key_of(fields.kind, fields.name))
        if existing and holder in (None, existing.group_id):
            return groups.save(festival, fields, Group.get(festival.id, existing.group_id))
        if not existing and holder not in filled:
            break
    return Group.get(festival.id, holder) if holder else groups.save(festival, fields)
