"""What the picker of an audience offers, and an audience in words."""

from typing import Any, NamedTuple

from flask import g
from pydantic import ValidationError
from sqlalchemy import or_

from portal.accounts.permissions import current_actor
from portal.allocations.models import Contact
from portal.campaigns.models import Message
from portal.core import clock
from portal.core.db.database import db
from portal.core.i18n import times
from portal.core.i18n.labels import label
from portal.core.i18n.translation import _, ngettext
from portal.directory.filters import PeopleFilter
from portal.engine.enums import GroupKind
from portal.participants.models import Group, Participant
from portal.shifts import section_scope
from portal.shifts.models import Shift
from portal.web.directory import filter_chips
from portal.web.kit.forms import Form
from portal.zones.models import Zone

_MOST_SHIFTS, _MOST_NAMED = 400, 3
Options = list[tuple[int | str, str]]


class Choices(NamedTuple):
    shifts: Options
    zones: Options
    contacts: Options
    contact_kinds: Options


def choices(form: Form[Any], name: str) -> Choices:
    """Offers the shifts that have not ended, and the groups that have a contact, beside what is chosen already."""
    festival = g.festival

    def chosen(part: str) -> list[int]:
        texts = form.values.getlist(f"{name}.{part}[]")[:5000]
        return [int(text) for text in texts if text.isascii() and text.isdecimal() and len(text) < 16]

    is_chosen = Shift.id.in_(chosen("shift_ids"))
    coming = section_scope.shifts(Shift.of(festival.id)).where(or_(Shift.ends_at > clock.now(), is_chosen))
    coming = coming.order_by(is_chosen.desc(), Shift.starts_at, Shift.id)
    found = db.session.scalars(coming.limit(_MOST_SHIFTS + len(chosen("shift_ids"))))
    shifts: Options = [
        (each.id, f"{each.title}, {times.long_time(each.starts_at, festival.calendar)}") for each in found
    ]
    if current_actor().section_ids is not None:
        return Choices(shifts, [], [], [])
    has_one = Group.id.in_(Contact.of(festival.id).with_only_columns(Contact.group_id))
    offered = Group.of(festival.id).where(has_one | Group.id.in_(chosen("contact_group_ids")))
    groups = db.session.scalars(offered.order_by(Group.name_key)).all()
    kinds = {*(group.kind for group in groups), *form.values.getlist(f"{name}.contact_group_kinds[]")}
    return Choices(
        shifts,
        [(zone.id, zone.name) for zone in Zone.all_of(festival.id, Zone.name)],
        [(group.id, group.name) for group in groups],
        [(kind, label(kind)) for kind in GroupKind if kind in kinds],
    )


def filters_in(audience: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in audience.items() if name in PeopleFilter.model_fields}


def filters_in_words(filters: dict[str, Any]) -> str:
    """Says what narrows an audience. A form can send back filters that mean nothing, and saving refuses those."""
    try:
        words = filter_chips.in_words(g.festival, PeopleFilter.model_validate(filters))
    except ValidationError:
        words = []
    return _("Only those who match: %(filters)s", filters=" · ".join(words) or "…")


def in_words(message: Message) -> str:
    """Says whom a message is for, in one line."""
    audience, filters, parts = message.audience, filters_in(message.audience), []

    def names(model: type[Group | Participant | Shift | Zone], ids: list[int]) -> str:
        column = model.title if model is Shift else model.name  # type: ignore[union-attr]
        first = model.of(message.festival_id).where(model.id.in_(ids[:_MOST_NAMED])).order_by(model.id)
        shown = ", ".join(db.session.scalars(first.with_only_columns(column))) or "…"
        more = len(ids) - _MOST_NAMED
        return _("%(names)s and %(num)d more", names=shown, num=more) if more > 0 else shown

    if audience.get("everyone") and not filters:
        parts.append(_("Everyone") if message.section_ids is None else names(Group, message.section_ids))
    if ids := [message.participant_id] if message.participant_id else audience.get("participant_ids"):
        is_few = len(ids) <= _MOST_NAMED
        parts.append(names(Participant, ids) if is_few else ngettext("%(num)d person", "%(num)d people", len(ids)))
    if ids := audience.get("group_ids"):
        parts.append(names(Group, ids))
    if ids := audience.get("shift_ids"):
        parts.append(_("On the shift %(names)s", names=names(Shift, ids)))
    if ids := audience.get("zone_ids"):
        parts.append(_("Who is in %(names)s", names=names(Zone, ids)))
    if ids := audience.get("contact_group_ids"):
        parts.append(_("Contacts: %(names)s", names=names(Group, ids)))
    if kinds := audience.get("contact_group_kinds"):
        parts.append(_("Contacts: %(names)s", names=", ".join(label(GroupKind(kind)) for kind in kinds)))
    if filters:
        parts.append(filters_in_words(filters))
    return " · ".join(parts)
