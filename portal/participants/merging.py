"""Joining two entries of one person."""

from collections.abc import Collection
from enum import StrEnum

from pydantic import Field
from sqlalchemy import update

from portal.core import wiring
from portal.core.db import work
from portal.core.db.database import db
from portal.core.fields import Fields, Id
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.festivals.models import Festival
from portal.participants import lifecycle, participants
from portal.participants.fields import MAX_FIELDS
from portal.participants.lifecycle import BeforeMerge, Merge, OnMerge
from portal.participants.models import Participant

EXTRA = "fields."  # Before the title of an extra field, in `take`.


class Detail(StrEnum):
    """What can be chosen from either side."""

    NAME = "name"
    PHOTO = "photo"
    EMAIL = "email"
    PHONE = "phone"
    DATE_OF_BIRTH = "date_of_birth"
    TYPE = "participant_type"
    AFFILIATION = "affiliation"
    ROLE = "role"
    EXTERNAL_ID = "external_id"


class MergeFields(Fields):
    duplicate_id: Id
    take: list[str] = Field(default_factory=list, max_length=MAX_FIELDS + len(Detail))


def merge(festival: Festival, survivor_id: int, duplicate_id: int, take: Collection[str] = ()) -> Participant:
    """Joins a duplicate into the survivor, and deletes it."""
    if survivor_id == duplicate_id:
        raise invalid("duplicate_id", _("Choose two different people."))
    lifecycle.lock_people(festival, [survivor_id, duplicate_id])
    survivor = Participant.get(festival.id, survivor_id)
    duplicate = Participant.referenced(festival.id, duplicate_id, "duplicate_id")
    both = Merge(festival, survivor, duplicate)
    steps: list[BeforeMerge | OnMerge] = [*wiring.declared(BeforeMerge), *wiring.declared(OnMerge)]
    for step in steps:
        step.run(both)
    db.session.execute(update(Participant).filter_by(merged_into_id=duplicate.id).values(merged_into_id=survivor.id))
    duplicate.merged_into_id = survivor.id
    participants.delete(duplicate)
    work.mark_stale(festival.id, [survivor.id])
    return survivor
