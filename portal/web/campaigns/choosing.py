"""What the picker of an audience offers."""

from typing import Any, NamedTuple

from flask import g
from sqlalchemy import or_, select

from portal.accounts.permissions import current_actor
from portal.allocations.models import Contact
from portal.campaigns import audiences
from portal.core import clock
from portal.core.db.database import db
from portal.core.i18n import times
from portal.core.i18n.labels import label
from portal.participants.models import Group, Participant
from portal.shifts import section_scope
from portal.shifts.models import Shift
from portal.web.kit.forms import Form
from portal.zones.models import Zone

_MOST_SHIFTS, _MOST_NAMES = 400, 50
Options = list[tuple[int, str]]


class Choices(NamedTuple):
    groups: Options
    shifts: Options
    zones: Options
    contacts: Options
    people: Options  # Those who are chosen already, if they are few.


def choices(form: Form[Any], name: str) -> Choices:
    festival, sections = g.festival, current_actor().section_ids

    def chosen(part: str) -> list[int]:
        texts = form.values.getlist(f"{name}.{part}[]")
        return [int(text) for text in texts if text.isdecimal() and len(text) < 16]

    groups = section_scope.groups(Group.all_of(festival.id, Group.name_key))
    titles = {group.id: f"{group.name} ({label(group.kind)})" for group in groups}
    is_chosen = Shift.id.in_(chosen("shift_ids")[:_MOST_SHIFTS])
    shifts = section_scope.shifts(Shift.of(festival.id)).where(or_(Shift.ends_at > clock.now(), is_chosen))
    shifts = shifts.order_by(is_chosen.desc(), Shift.starts_at, Shift.id).limit(_MOST_SHIFTS)
    with_contact = {*db.session.scalars(select(Contact.group_id).filter_by(festival_id=festival.id))}
    with_contact.update(chosen("contact_group_ids"))
    ids = chosen("participant_ids")
    people = Participant.of(festival.id).where(Participant.id.in_(ids if len(ids) <= _MOST_NAMES else []))
    if sections is not None:
        people = people.where(audiences.in_sections(sections))
    return Choices(
        list(titles.items()),
        [
            (shift.id, f"{shift.title}, {times.long_time(shift.starts_at, festival.calendar)}")
            for shift in db.session.scalars(shifts)
        ],
        [(zone.id, zone.name) for zone in Zone.all_of(festival.id, Zone.name)],
        [(id_, title) for id_, title in titles.items() if id_ in with_contact and sections is None],
        [(person.id, person.name) for person in db.session.scalars(people.order_by(Participant.sort_name))],
    )
