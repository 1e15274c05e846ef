"""What becomes of days on site when people are merged or replaced, and when a festival is copied or moved."""

from portal.days.on_site import days_of_groups
from portal.engine.days import Calendar
from portal.engine.on_site import Days, offset_of_move, planned_days
from portal.festivals import day_lists
from portal.festivals.copying import Copier
from portal.festivals.models import Festival
from portal.participants import members
from portal.participants.lifecycle import Handover, Merge
from portal.participants.models import Group, Participant


def join_days(merge: Merge) -> None:
    """Gives the survivor the days of both, where either has days of their own.

    An entry with no days at all says nothing about them. But what a link chose never limits such a person.
    """
    both = (merge.survivor, merge.duplicate)
    if all(person.days is None for person in both):
        return
    groups, group_ids = days_of_groups(merge.festival.id), members.group_ids_of(merge.ids)

    def planned(person: Participant) -> Days | None:
        theirs = (groups[each] for each in group_ids[person.id] if each in groups)
        return planned_days(tuple(person.days) if person.days else None, person.participant_type, theirs)

    known = {person.id: days for person in both if (days := planned(person)) is not None}
    if len(known) == 1 and known.keys() == merge.made_by_links:
        merge.survivor.days = None
    else:
        merge.survivor.days = sorted({day for days in known.values() for day in days})


def hand_on_days(handover: Handover) -> None:
    """Gives the stand-in the former person's days, unless they come with their own."""
    if handover.stand_in.days is None:
        handover.stand_in.days = handover.former.days


def copy_phases(copier: Copier) -> None:
    """Moves the show days with the festival's first day, unless the copy has its own."""
    original, festival = copier.original, copier.festival
    if not (festival.show_start_date or festival.show_end_date):
        offset = festival.start_date - original.start_date
        moved = (day and day + offset for day in (original.show_start_date, original.show_end_date))
        inside = (day if day and festival.start_date <= day <= festival.end_date else None for day in moved)
        festival.show_start_date, festival.show_end_date = inside


def follow_a_move(festival: Festival, before: Calendar) -> None:
    """Moves people's and groups' days, and the show days, with a festival that keeps none of its dates.

    Where it keeps some, each date stays as it is, and those that it has lost count for nothing.
    """
    if offset := offset_of_move(before, festival.calendar):
        for name in ("show_start_date", "show_end_date"):
            if (day := getattr(festival, name)) and before.first_day <= day <= before.last_day:
                setattr(festival, name, day + offset if day + offset <= festival.end_date else None)
        day_lists.move(Participant.days, Participant.festival_id == festival.id, offset)
        day_lists.move(Group.days, Group.festival_id == festival.id, offset)
