"""The accreditation desk: handing over, checking in, and walk-ups."""

from apiflask import EmptySchema
from pydantic import BaseModel, Field

from portal.accounts.permissions import Permission, current_actor
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import NO_CONTENT
from portal.api.participants.participants import ParticipantDetailOut, present_participant
from portal.arrivals import arrivals
from portal.arrivals.arrivals import CheckInFields
from portal.arrivals.models import Arrival
from portal.core import clock
from portal.core.db import work
from portal.festivals.models import Festival
from portal.participants.models import Group, Participant
from portal.scanning import desk, desk_parties, desk_walk_ups
from portal.scanning.answers import ScanAnswer
from portal.scanning.desk_parties import CollectFields
from portal.scanning.desk_walk_ups import WalkUpFields
from portal.scanning.requests import ScanFields

blueprint = routes("Desk")


class HandOverFields(ScanFields):
    identifier: str = Field("", description="Not used: the person is in the address.")


class LeftOut(BaseModel):
    participant_id: int
    name: str


class CollectedOut(BaseModel):
    participant_ids: list[int] = Field(description="Those who are checked in by this, and were not before.")
    left_out: list[LeftOut] = Field(description="Those who are blocked or cancelled.")
    scans: list[ScanAnswer] = Field(description="With `hand_over`, one for each person to whom something was due.")


@blueprint.post("/participants/<int:id>/hand-over")
@requires(Permission.MANAGE_CREDENTIALS)
@blueprint.input(HandOverFields, arg_name="fields")
@blueprint.output(ScanAnswer)
def hand_over(festival: Festival, id: int, fields: HandOverFields) -> ScanAnswer:
    """Hand over or take back items at the accreditation desk.

    It is decided and logged like a scan.
    """
    return desk.hand_over(festival, Participant.get(festival.id, id), fields, current_actor().user_id, clock.now())


@blueprint.post("/participants/<int:id>/check-in")
@requires(Permission.MANAGE_CREDENTIALS)
@blueprint.input(CheckInFields, arg_name="fields")
@blueprint.output(ParticipantDetailOut)
def check_in_participant(festival: Festival, id: int, fields: CheckInFields) -> ParticipantDetailOut:
    """Record someone's arrival.

    A second check-in changes nothing. Someone who is blocked or cancelled is refused.
    """
    person = Participant.get(festival.id, id)
    arrivals.check_in(festival, person, fields, clock.now())
    return present_participant(festival, person)


@blueprint.delete("/participants/<int:id>/check-in")
@requires(Permission.MANAGE_CREDENTIALS)
@blueprint.output(EmptySchema, 204)
def undo_check_in(festival: Festival, id: int) -> tuple[str, int]:
    """Undo a check-in. Someone who has been scanned still counts as arrived."""
    arrivals.take_back(festival, Arrival.participant_id == Participant.get(festival.id, id).id, clock.now())
    return NO_CONTENT


@blueprint.post("/groups/<int:id>/check-in")
@requires(Permission.MANAGE_CREDENTIALS)
@blueprint.input(CollectFields, arg_name="fields")
@blueprint.output(CollectedOut)
def check_in_group(festival: Festival, id: int, fields: CollectFields) -> CollectedOut:
    """Record the arrival of a whole group."""
    collected = desk_parties.collect(festival, Group.get(festival.id, id), fields, current_actor().user_id, clock.now())
    return CollectedOut(
        participant_ids=collected.checked_in,
        left_out=[LeftOut(participant_id=person.id, name=person.name) for person in collected.left_out],
        scans=[answer for _person, answer in collected.answers],
    )


@blueprint.post("/walk-ups")
@requires(Permission.EDIT_PEOPLE)
@blueprint.input(WalkUpFields, arg_name="fields")
@blueprint.output(ParticipantDetailOut, 201)
def add_walk_up(festival: Festival, fields: WalkUpFields) -> ParticipantDetailOut:
    """Add someone who is on no list, with a pass, and check them in.

    It answers 409 `likely_duplicate` if someone like them is listed.
    """
    person = desk_walk_ups.add(festival, fields, clock.now())
    work.settle()
    return present_participant(festival, person)
