"""Where someone is after a merge."""

from portal.participants.lifecycle import Merge, OnMerge, moved
from portal.zones import presence
from portal.zones.models import CountedOut, Position


def keep_the_later_place(merge: Merge) -> None:
    """Puts the survivor where either of the two was scanned last, so that they count once."""
    own, theirs = (presence.find_place(participant_id) for participant_id in merge.ids)
    if theirs and (own is None or theirs.since > own.since):
        presence.move(merge.survivor.id, own, theirs)
    presence.move(merge.duplicate.id, theirs, None)


DECLARATIONS = [OnMerge((Position,), keep_the_later_place), moved(CountedOut, one_for_each=["correction_id"])]
