"""What becomes of pass links when people are merged."""

from portal.participants import lifecycle
from portal.participants.lifecycle import Merge, OnMerge
from portal.passes import pass_links
from portal.passes.models import PassLink


def keep_one_link(merge: Merge) -> None:
    """Keeps the survivor's pass link, or else the duplicate's, but none that a link's holder may have copied."""
    for person in (merge.survivor, merge.duplicate):
        if person.id in merge.made_by_links:
            pass_links.end(person)
    lifecycle.move_rows(merge, PassLink, one_for_each=())


DECLARATIONS = [OnMerge((PassLink,), keep_one_link)]
