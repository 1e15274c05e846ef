"""Handing someone's place to a stand-in."""

from portal.core import audit, wiring
from portal.core.db import work
from portal.core.events import Event, emit
from portal.core.i18n.translation import _
from portal.festivals.models import Festival
from portal.participants import cancelling, lifecycle, participants
from portal.participants.fields import ParticipantFields
from portal.participants.lifecycle import Handover, OnReplace
from portal.participants.models import Participant

_OF_THE_PLACE = ("participant_type", "affiliation", "role")


def replace(festival: Festival, former: Participant, fields: ParticipantFields, screen: bool = True) -> Participant:
    """Adds a stand-in with a code of their own, hands them the former person's place, and cancels that person.

    The type, affiliation and role go with the place, unless others are given.
    """
    former = lifecycle.get_locked(festival, former.id)
    cancelling.refuse_if_cancelled(former)
    inherited = {name: getattr(former, name) for name in _OF_THE_PLACE if name not in fields.model_fields_set}
    if fields.external_id and fields.external_id == former.external_id:
        former.external_id = None  # A ticket's id goes with the ticket.
    stand_in = participants.save(festival, fields.model_copy(update=inherited), screen=screen)
    handover = Handover(festival, former, stand_in)
    for step in wiring.declared(OnReplace):
        step.run(handover)
    work.mark_stale(festival.id, [stand_in.id])
    cancelling.cancel_many(festival, {former.id: _("Replaced")})
    audit.record_about(festival.id, former.id, "replaced", {"stand_in_id": stand_in.id})
    emit(festival.id, Event.PARTICIPANT_REPLACED, [(stand_in.id, former.id)])
    return stand_in
