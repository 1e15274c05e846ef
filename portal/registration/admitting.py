"""How an accepted response becomes a participant, and how that is taken back."""

from collections.abc import Sequence
from datetime import date

from sqlalchemy import select

from portal.core import clock
from portal.core.db import work
from portal.core.db.database import db
from portal.days import on_site
from portal.engine.enums import GroupKind
from portal.extra_fields import definitions
from portal.festivals import records
from portal.festivals.models import Festival
from portal.participants import cancelling, extra_values, groups, members, merged, participants, photos
from portal.participants.fields import MAX_FIELDS, ParticipantFields
from portal.participants.models import Group, Participant
from portal.questions import answers, questions
from portal.questions.questions import FieldType, Question
from portal.registration import attachments, places, placing, recognising, wishes
from portal.registration.models import RegistrationForm, Response, ResponseStatus
from portal.registration.placing import PlacementFields
from portal.shifts import applicants

_PARTIES = (GroupKind.PERFORMANCE, GroupKind.COMPANY, GroupKind.GUEST_LIST)


def admit_unless_in_doubt(festival: Festival, form: RegistrationForm, response: Response) -> None:
    """Accepts a response by itself. One from someone cancelled, or like someone blocked, waits for an organiser."""
    person = recognising.listed_person(festival, response.name, response.email)
    if not (person and person.cancelled) and not recognising.block_matches(festival, [response]):
        admit(festival, form, response, person)


def admit(
    festival: Festival,
    form: RegistrationForm,
    response: Response,
    person: Participant | None,
    chosen: PlacementFields | None = None,
) -> None:
    """Puts an accepted response on the list: as the listed person whom it is from, or else as a new one."""
    chosen = chosen or PlacementFields()
    response.made_participant, response.placement = person is None, placing.decided(form, chosen, person is None)
    if person is None:
        joins_as = chosen.participant_type or form.participant_type
        fields = ParticipantFields(name=response.name, email=response.email, participant_type=joins_as)
        person = participants.save(festival, fields, screen=False)
    response.status, response.participant_id = ResponseStatus.ACCEPTED, person.id
    join(festival, form, response)


def join(festival: Festival, form: RegistrationForm, response: Response) -> None:
    """Gives an accepted response's person their groups and the answers, once the address allows that."""
    if response.participant_id is None or response.awaits_proof:
        return
    members.add(festival.id, [(response.participant_id, form.group_id)])
    cancelling.reinstate_many(festival, [response.participant_id])
    placing.place(festival, response, db.session.get_one(Participant, response.participant_id))
    pass_on_answers(festival, form, response)


def pass_on_answers(
    festival: Festival, form: RegistrationForm, response: Response, only: Sequence[Question] | None = None
) -> None:
    """Copies a response's answers to its participant, if it has one.

    Someone who was already known is not changed by an unproved address.
    """
    if response.participant_id is None or response.awaits_proof:
        return
    db.session.flush()
    person = Participant.get_locked(festival.id, response.participant_id)
    db.session.refresh(person)
    asked, given = questions.read(form.questions), response.answers
    if only is None:
        person.phone = response.phone or person.phone
        attachments.hand_over(response)
    else:
        asked, given = list(only), {each.key: given.get(each.key) for each in only}
    if response.photo and only is None:
        photos.attach(person, response.photo)
        response.photo = None
    defined = definitions.of_festival(festival)
    answered = defined.tidied(answers.as_fields(festival, asked, given))
    filled = (each.field_key or each.label for each in asked if each.field_type not in questions.NO_FIELD)
    titles = {found.label if (found := defined.find(title)) else title for title in filled}
    cleared = titles if response.made_participant else set()
    kept = {title: value for title, value in defined.tidied(person.fields).items() if title not in cleared}
    person.fields = dict(list((kept | answered).items())[:MAX_FIELDS])
    columns = {each.key: getattr(person, each.key) for each in person.table().c}
    for column, text in extra_values.searched_by(festival, columns).items():
        setattr(person, column, text)
    work.mark_stale(festival.id, [person.id])
    for question in asked:
        value = given.get(question.key)
        if question.field_type is FieldType.TAG_PICKER:
            _tag(festival, person, [name for name in answers.as_texts(value) if name in question.options])
        elif question.field_type is FieldType.SECTIONS:
            wishes.set_preferences(festival, person.id, answers.as_texts(value))
        elif question.field_type is FieldType.AVAILABILITY:
            wishes.set_availability(person.id, answers.periods_in(value))
        elif question.field_type is FieldType.DAYS and (days := answers.days_in(value)):
            _set_days(festival, person, days, may_add=response.made_participant or not form.auto_accept)


def take_back(festival: Festival, form: RegistrationForm, response: Response) -> None:
    """Undoes an acceptance.

    Someone who is on the list only through this form leaves it, or is cancelled if they have worked a shift. Anyone
    else leaves the groups that it put them in.
    """
    person = response.participant_id and Participant.find(festival.id, response.participant_id)
    had_joined, response.participant_id = not response.awaits_proof, None
    placement, response.placement = response.placement or {}, None
    take_over_changes(response)
    if not person or not had_joined:
        return
    members.remove(Group.get(festival.id, form.group_id), [person.id])
    has_our_type = person.participant_type == placement.get("types", [form.participant_type])[-1]
    placing.take_back(festival, placement, person)
    other = db.session.scalar(select(Response).filter_by(participant_id=person.id).limit(1))
    is_in_a_party = any(group.kind in _PARTIES for group in members.groups_of([person.id])[person.id])
    is_only_ours = other is None and has_our_type and not is_in_a_party
    if response.made_participant and is_only_ours and len(db.session.scalars(merged.ids_with(person.id)).all()) == 1:
        if applicants.has_worked(person):
            cancelling.cancel_many(festival, {person.id: None})
            return
        if not response.photo:  # The application gets it back, in case it is accepted again.
            response.photo, person.photo = person.photo, None
        participants.delete(person)
    elif response.made_participant and other and other.proved:
        other.made_participant = True


def take_over_changes(response: Response) -> None:
    """Makes what waited for a review the response's own."""
    if response.changes is not None:
        response.phone, response.answers = response.changes["phone"], response.changes["answers"]
        attachments.replace(response, attachments.waiting(response))
        response.changes = None


def forget(response: Response) -> None:
    attachments.erase_all([response])
    if response.photo:
        photos.discard(response.photo)
    records.delete(response)


def free_places_of(participant: Participant) -> None:
    """Withdraws their applications, which frees their places. Each keeps its answers, and no longer points to them.

    The waitlist moves on in a job, since a form must be locked before a participant.
    """
    for response in db.session.scalars(select(Response).filter_by(participant_id=participant.id)).all():
        response.status, response.participant_id = ResponseStatus.WITHDRAWN, None
        take_over_changes(response)
        places.look_again(db.session.get_one(RegistrationForm, response.form_id), clock.now())


def _tag(festival: Festival, person: Participant, names: list[str]) -> None:
    tags: dict[groups.GroupKey, int] = {}
    groups.find_or_create(festival, [(GroupKind.TAG, name) for name in names], tags)
    members.add(festival.id, [(person.id, group_id) for group_id in tags.values()])


def _set_days(festival: Festival, person: Participant, days: list[date], may_add: bool) -> None:
    """Days open all that rules give someone. So one who was listed before gains none unless an organiser has looked."""
    if not may_add:
        had = on_site.days_of(festival, [person.id], with_shifts=False)[person.id]
        days = [day for day in days if day in had]
    person.days = days or person.days
