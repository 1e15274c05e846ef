"""The people whom a report is about, each under the labels of its split."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Select, func, select, true

from portal.core.db.database import db
from portal.core.files.spreadsheets import field_text
from portal.core.i18n.folding import fold
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.extra_fields import definitions
from portal.festivals.models import Festival
from portal.participants import crowd_types, extra_values
from portal.participants.models import Group, GroupMember, Participant
from portal.reports.filters import FIELD, CrowdFilter
from portal.reports.queries import ids_in, joined, rows_of
from portal.reports.scopes import Scope

Labels = tuple[str, ...]


@dataclass
class Crowd:
    title: str  # What it is split by.
    labels: dict[int, Labels]  # By participant id. Deleted people are here too, as what they used stays used.

    @property
    def note(self) -> str:
        overlaps = any(len(labels) > 1 for labels in self.labels.values())
        return _("Someone who belongs in several rows counts in each, and once in the total.") if overlaps else ""

    def total(self, counts: Mapping[int, int]) -> int:
        return sum(count for person, count in counts.items() if person in self.labels)

    def split(self, counts: Mapping[int, int]) -> Counter[str]:
        """Adds up counts by participant id under each label."""
        alike: dict[Labels, int] = defaultdict(int)
        labels_of = self.labels.get
        for person, count in counts.items():
            alike[labels_of(person, ())] += count
        sums: Counter[str] = Counter()
        for labels, count in alike.items():
            for label in labels:
                sums[label] += count
        return sums


def crowd_of(festival: Festival, wanted: CrowdFilter) -> Crowd:
    people = select(Participant.id).where(Participant.festival_id == festival.id)
    if wanted.sub_event_id:
        people = people.where(Scope(festival, wanted).is_theirs(Participant.id))
    if wanted.participant_type:
        people = people.where(Participant.participant_type == wanted.participant_type)
    if wanted.crowd_type_id:
        people = people.where(crowd_types.has_crowd_type(crowd_types.referenced(festival, wanted.crowd_type_id).id))
    if wanted.group_id:
        Group.referenced(festival.id, wanted.group_id, "group_id")
        people = people.join(GroupMember).where(GroupMember.group_id == wanted.group_id)
    if wanted.split == "type":
        return _by_type(festival, people)
    if wanted.split.startswith(FIELD):
        name = wanted.split.removeprefix(FIELD)
        if not extra_values.visible(festival, {name: True}):
            raise invalid("split", _("%(name)s is private to organisers.", name=name))
        return _by_field(people, found.label if (found := definitions.of_festival(festival).find(name)) else name)
    return _by_group(festival, people, wanted.split)


def field_names(festival: Festival) -> list[str]:
    """Returns the names of the extra fields that anybody has."""
    pairs = func.json_each(Participant.fields).table_valued("key")
    names = Participant.of(festival.id).with_only_columns(pairs.c.key).select_from(Participant).join(pairs, true())
    return sorted(db.session.scalars(names.distinct()), key=lambda name: (fold(name), name))


def _by_type(festival: Festival, people: Select[int]) -> Crowd:
    """A crowd type that stands on a base type has a row of its own."""
    types = people.with_only_columns(Participant.participant_type, joined(Participant.id))
    rows = rows_of(types.group_by(Participant.participant_type))
    labels: dict[int, Labels] = {person: (kind,) for kind, ids in rows for person in ids_in(ids)}
    if names := {each.id: (each.name,) for each in crowd_types.of_festival(festival) if each.base_type}:
        shown_as = people.add_columns(Participant.crowd_type_id).where(Participant.crowd_type_id.in_(names))
        labels |= {person: names[crowd_type_id] for person, crowd_type_id in rows_of(shown_as)}
    return Crowd(_("Type"), labels)


def _by_group(festival: Festival, people: Select[int], kind: str) -> Crowd:
    groups = select(Group.name, joined(GroupMember.participant_id)).join(GroupMember)
    groups = groups.where(Group.festival_id == festival.id, true() if kind == "group" else Group.kind == kind)
    names: dict[int, Labels] = defaultdict(tuple)
    for name, ids in rows_of(groups.group_by(Group.name)):
        for person in set(ids_in(ids)):
            names[person] += (name,)
    none = (_("No group"),)
    return Crowd(_("Group"), {person: names.get(person, none) for (person,) in rows_of(people)})


def _by_field(people: Select[int], name: str) -> Crowd:
    spellings: dict[str, str] = {}  # "vegan" and "Vegan" are one diet.
    none = (_("Not given"),)

    def labels(value: Any) -> Labels:
        texts = filter(None, map(field_text, value if isinstance(value, list) else [value]))
        return tuple({spellings.setdefault(text.casefold(), text) for text in texts}) or none

    rows = rows_of(people.add_columns(Participant.fields).order_by(Participant.id))
    return Crowd(name, {person: labels(fields.get(name)) for person, fields in rows})
