"""Merging, replacing, cancelling and blocking people."""

from typing import Any

from apiflask import EmptySchema

from portal.accounts.permissions import Permission
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import NO_CONTENT, Shape, list_of, listed
from portal.api.participants.participants import BlockOut, ParticipantDetailOut, present_block, present_participant
from portal.core.db import work
from portal.core.db.paging import Paging, paginate
from portal.festivals.models import Festival
from portal.participants import blocks, cancelling, lifecycle, merging, replacing
from portal.participants.fields import ParticipantFields
from portal.participants.models import Participant

blueprint = routes("Lifecycle", tag="People")


class ListedBlockOut(BlockOut, Shape):
    participant_id: int
    name: str
    deleted: bool


def _settled(festival: Festival, person: Participant) -> ParticipantDetailOut:
    work.settle()
    return present_participant(festival, person)


@blueprint.post("/participants/<int:id>/merge")
@requires(Permission.MANAGE_PEOPLE)
@blueprint.input(merging.MergeFields, arg_name="fields")
@blueprint.output(ParticipantDetailOut)
def merge_participants(festival: Festival, id: int, fields: merging.MergeFields) -> ParticipantDetailOut:
    """Merge a duplicate into this person.

    The survivor has the groups, gifts, shifts, codes and scans of both, and what each used stays used.
    """
    return _settled(festival, merging.merge(festival, id, fields.duplicate_id, fields.take))


@blueprint.post("/participants/<int:id>/replace")
@requires(Permission.EDIT_PEOPLE)
@blueprint.input(ParticipantFields, arg_name="fields")
@blueprint.output(ParticipantDetailOut, 201)
def replace_participant(festival: Festival, id: int, fields: ParticipantFields) -> ParticipantDetailOut:
    """Hand this person's place to a stand-in.

    The stand-in takes the groups, unused gifts and future shifts, and the former person is cancelled.
    """
    return _settled(festival, replacing.replace(festival, Participant.get(festival.id, id), fields))


@blueprint.post("/participants/<int:id>/cancel")
@requires(Permission.EDIT_PEOPLE)
@blueprint.input(cancelling.CancelFields, arg_name="fields")
@blueprint.output(ParticipantDetailOut)
def cancel_participant(festival: Festival, id: int, fields: cancelling.CancelFields) -> ParticipantDetailOut:
    """Cancel someone who is not coming.

    Their codes and link stop working, and their shift places and unused allocation units are freed.
    """
    person = lifecycle.get_locked(festival, id)
    cancelling.cancel(festival, person, fields)
    return _settled(festival, person)


@blueprint.post("/participants/<int:id>/reinstate")
@requires(Permission.EDIT_PEOPLE)
@blueprint.input(cancelling.ReinstateFields, arg_name="fields")
@blueprint.output(ParticipantDetailOut)
def reinstate_participant(festival: Festival, id: int, fields: cancelling.ReinstateFields) -> ParticipantDetailOut:
    """Expect a cancelled person again."""
    person = lifecycle.get_locked(festival, id)
    cancelling.reinstate(festival, person, fields.reason)
    return _settled(festival, person)


@blueprint.post("/participants/<int:id>/block")
@requires(Permission.EDIT_PEOPLE)
@blueprint.input(blocks.BlockFields, arg_name="fields")
@blueprint.output(ParticipantDetailOut)
def block_participant(festival: Festival, id: int, fields: blocks.BlockFields) -> ParticipantDetailOut:
    """Block a person, or change what is given of their block."""
    person = Participant.get(festival.id, id)
    blocks.block(festival, person, fields)
    return _settled(festival, person)


@blueprint.delete("/participants/<int:id>/block")
@requires(Permission.EDIT_PEOPLE)
@blueprint.output(EmptySchema, 204)
def lift_block(festival: Festival, id: int) -> tuple[str, int]:
    """Lift a block, also a deleted person's. For someone who only resembles a blocked person, clear that flag."""
    blocks.lift(festival, blocks.get_liftable(festival, id))
    return NO_CONTENT


@blueprint.get("/blocks")
@requires(Permission.VIEW_PEOPLE)
@blueprint.input(Paging, location="query", arg_name="query")
@blueprint.output(list_of(ListedBlockOut))
def list_blocks(festival: Festival, query: Paging) -> dict[str, Any]:
    """The blocks in force, also those of deleted people."""
    page = paginate(blocks.in_force(festival.id), query, {"id": Participant.id, "name": Participant.sort_name})
    shown = [
        ListedBlockOut(
            participant_id=each.id, name=each.name, deleted=bool(each.deleted_at), **dict(present_block(each))
        )
        for each in page.rows
    ]
    return listed(page, shown)
