"""The names that people had before a correction, so that an old list still finds them."""

from collections import defaultdict
from collections.abc import Iterable

from sqlalchemy import select

from portal.core.db.database import db, upsert
from portal.participants.lifecycle import Merge
from portal.participants.models import FormerName


def remember(festival_id: int, names: Iterable[tuple[int, str]], by_list: bool = False) -> None:
    """Takes pairs of a participant's id and a name that they had."""
    common = {"festival_id": festival_id, "by_list": by_list}
    if rows := [common | {"participant_id": id_, "name": name} for id_, name in dict.fromkeys(names)]:
        new = upsert(FormerName.table())
        either = new.on_conflict_do_update(index_elements=["participant_id", "name"], set_={"by_list": by_list})
        db.session.connection().execute(either, rows)


def of_festival(festival_id: int) -> dict[int, list[str]]:
    """Returns the former names by participant, for those who have any."""
    names = defaultdict(list)
    query = select(FormerName.participant_id, FormerName.name).filter_by(festival_id=festival_id)
    for participant_id, name in db.session.execute(query.order_by(FormerName.name)):
        names[participant_id].append(name)
    return dict(names)


def of_people(participant_ids: Iterable[int]) -> list[str]:
    theirs = FormerName.participant_id.in_(participant_ids)
    return list(db.session.scalars(select(FormerName.name).where(theirs).distinct().order_by(FormerName.name)))


def merge_names(merge: Merge) -> None:
    """Gives the survivor the duplicate's name and former names, as former names."""
    names = {merge.duplicate.name, *of_people([merge.duplicate.id])} - {merge.survivor.name}
    remember(merge.festival.id, ((merge.survivor.id, name) for name in names))
