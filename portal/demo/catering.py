"""The demo's allergies, and today's order with one change since."""

from contextlib import suppress

from portal.catering import orders, settings
from portal.core import clock
from portal.core.db import work
from portal.core.db.database import db
from portal.core.problems import Problem
from portal.engine.enums import ParticipantType
from portal.entitlements.catalogue import consumables_of
from portal.festivals.models import Festival
from portal.participants import participants
from portal.participants.models import Participant

_ALLERGIES = ("Nuts", "Nuts", "Shellfish", "Sesame", "Lactose")


def add_catering(festival: Festival, user_id: int) -> None:
    crew = Participant.of(festival.id).filter_by(participant_type=ParticipantType.CREW).order_by(Participant.id)
    allergic = list(zip(db.session.scalars(crew.limit(len(_ALLERGIES))).all(), _ALLERGIES, strict=False))
    for person, allergy in allergic[:-1]:
        _note(festival, person, allergy)
    points = [each.id for each in settings.catering_points(festival) if each.name == "Crew catering"]
    drinks = [id_ for id_, name in consumables_of(festival).items() if name == "Drink"]
    settings.save(
        festival,
        settings.SettingsFields(allergy_field="Allergies", left_out_item_ids=drinks, allergy_checkpoint_ids=points),
    )
    work.settle()
    today = orders.OrderFields(day=festival.calendar.nearest_day(clock.now()))
    with suppress(Problem):  # In a tiny demo, nobody may be due a meal today.
        orders.confirm(festival, today, user_id, clock.now())
    for person, allergy in allergic[-1:]:
        _note(festival, person, allergy)


def _note(festival: Festival, person: Participant, allergy: str) -> None:
    changed = participants.fields_of(person).model_copy(update={"fields": person.fields | {"Allergies": allergy}})
    participants.save(festival, changed, person)
