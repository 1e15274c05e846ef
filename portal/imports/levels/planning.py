"""Compares the files with what the last run read, and so finds what this one has to do."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.engine.enums import ItemType
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.imports.levels.former_system import FormerSystem, Level, MigrationOptions
from portal.imports.levels.hierarchy import level_key
from portal.imports.levels.models import Kind, Links, load_links
from portal.imports.levels.reading import read_former, refuse_if_any
from portal.imports.levels.sheets import Source
from portal.participants.models import Participant


@dataclass
class Changes:
    """The keys of one kind of thing."""

    new: list[str] = field(default_factory=list)
    changed: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    unchanged: list[str] = field(default_factory=list)

    @property
    def to_write(self) -> list[str]:
        return [*self.removed, *self.changed, *self.new]

    def counts(self) -> dict[str, int]:
        return {name: len(keys) for name, keys in vars(self).items()}


@dataclass
class Plan:
    former: FormerSystem
    links: Links
    changes: dict[Kind, Changes]
    item_ids: dict[str, int]  # By the level's key, for the passes that exist.
    level_names: dict[str, str]


def make_plan(festival: Festival, sources: Sequence[Source], options: MigrationOptions) -> Plan:
    links = load_links(festival.id)
    passes = {item.id: item for item in Item.all_of(festival.id) if item.item_type is ItemType.ACCESS}
    by_name = {level_key(None, item.name): item.id for item in passes.values()}
    linked = {key: link for key, link in links[Kind.LEVELS].items() if link[0] in passes}
    known = [Level(key, passes[item_id].name) for key, item_id in by_name.items()]
    known += [Level(key, facts["name"]) for key, (_id, facts) in linked.items() if facts]
    former = read_former(festival, sources, options, known)
    item_ids = by_name | {key: item_id for key, (item_id, _facts) in linked.items()}
    for key, level in former.levels.items():
        if key not in item_ids and level_key(None, level.name) in by_name:
            item_ids[key] = by_name[level_key(None, level.name)]
        if key in item_ids:
            links[Kind.LEVELS][key] = item_ids[key], linked.get(key, (0, None))[1]
    _recognise_people(festival, former, links)
    changes = {kind: _compare(kind, former, links, options.keep_missing) for kind in Kind}
    _bring_back_needed_levels(former, changes, item_ids)
    return Plan(former, links, changes, item_ids, {each.key: each.name for each in (*known, *former.levels.values())})


def _compare(kind: Kind, former: FormerSystem, links: Links, keep_missing: bool) -> Changes:
    changes, things = Changes(), former.of(kind)
    for key, thing in things.items():
        link = links[kind].get(key)
        (changes.new if link is None else changes.unchanged if link[1] == thing.facts else changes.changed).append(key)
    if kind in former.given and not keep_missing:
        changes.removed = [key for key, (_id, facts) in links[kind].items() if facts and key not in things]
    return changes


def _bring_back_needed_levels(former: FormerSystem, changes: dict[Kind, Changes], item_ids: dict[str, int]) -> None:
    """A pass that was deleted here stays deleted, until something new in the files is to be given it."""
    needed = {
        former.of(kind)[key].level
        for kind in (Kind.ACCREDITATIONS, Kind.LISTS)
        for key in (*changes[kind].new, *changes[kind].changed)
    }
    levels = changes[Kind.LEVELS]
    levels.new += [key for key in levels.unchanged if key in needed and key not in item_ids]
    levels.unchanged = [key for key in levels.unchanged if key not in levels.new]


def _recognise_people(festival: Festival, former: FormerSystem, links: Links) -> None:
    """Someone who is on the list already, under the same name and id or email, is not added a second time."""
    strangers = [person for key, person in former.people.items() if key not in links[Kind.PEOPLE]]
    if not strangers:
        return
    columns = (Participant.id, Participant.name, Participant.email, Participant.external_id)
    rows = db.session.execute(Participant.of(festival.id).with_only_columns(*columns)).all()
    taken = {record_id for key, (record_id, _facts) in links[Kind.PEOPLE].items() if key in former.people}
    by_id = {row.external_id: row for row in rows if row.external_id}
    by_email = {(row.name.casefold(), row.email.casefold()): row for row in rows if row.email}
    clashes = []
    for person in strangers:
        name, email = person.details["name"].casefold(), person.details.get("email", "").casefold()
        found = by_id.get(person.details.get("external_id")) or by_email.get((name, email))
        if found and found.name.casefold() != name:
            message = _("Here the id %(id)s is already that of %(name)s.", id=found.external_id, name=found.name)
            clashes.append(f"{person.place}: {message}")
        elif found and found.id not in taken:
            taken.add(found.id)
            links[Kind.PEOPLE][person.key] = found.id, None
    refuse_if_any(clashes)
    # Known under a new key, as when the files have gained a person_id. The former key has not left them.
    links[Kind.PEOPLE] = {
        key: link for key, link in links[Kind.PEOPLE].items() if key in former.people or link[0] not in taken
    }
