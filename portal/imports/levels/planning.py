"""Compares the files with what the last run read, and so finds what this one has to do."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from portal.core.db.database import db
from portal.engine.enums import CredentialStatus, ItemType
from portal.engine.identity.names import compare_names
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.imports.levels.former_system import FormerSystem, Level
from portal.imports.levels.held_codes import holders_of
from portal.imports.levels.hierarchy import level_key
from portal.imports.levels.models import Kind, Links, load_links
from portal.imports.levels.options import MigrationOptions
from portal.imports.levels.reading import read_former
from portal.imports.levels.recognising import recognise_people
from portal.imports.levels.sheets import Sheet
from portal.participants import merged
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


class Transfer(NamedTuple):
    """A code of the files that works here for someone else."""

    name: str
    former_name: str
    former_stays: bool  # A good row has them.

    @property
    def is_doubtful(self) -> bool:
        """Someone who may be on the list twice keeps the code, since a transfer would cancel them."""
        return not self.former_stays and bool(compare_names(self.name, self.former_name))


@dataclass
class Plan:
    former: FormerSystem
    links: Links
    changes: dict[Kind, Changes]
    item_ids: dict[str, int]  # By the level's key, for the passes that exist.
    level_names: dict[str, str]
    corrects_slips: bool
    dead_codes: dict[str, tuple[int, str]] = field(default_factory=dict)  # Credentials to revoke, and why.
    transfers: dict[bytes, Transfer] = field(default_factory=dict)  # By the code's hash.

    def participant_id(self, person: str) -> int | None:
        return self.links[Kind.PEOPLE].get(person, (None,))[0]

    @cached_property
    def good_codes(self) -> set[bytes]:
        return {code for each in self.former.accreditations.values() for code in each.codes}

    @cached_property
    def coming(self) -> set[int | None]:
        """The listed people who have a good row."""
        good = (key for key, person in self.former.people.items() if not person.ended)
        return set(map(self.participant_id, (*good, *self.former.spared)))


def make_plan(festival: Festival, sheets: Sequence[Sheet], options: MigrationOptions, slips: bool = True) -> Plan:
    """Plans all that has no mistake. The mistakes are noted on the sheets."""
    links, survivors = load_links(festival.id), merged.survivors(festival.id)
    links[Kind.PEOPLE] = {key: (survivors.get(id_, id_), facts) for key, (id_, facts) in links[Kind.PEOPLE].items()}
    passes = {item.id: item for item in Item.all_of(festival.id) if item.item_type is ItemType.ACCESS}
    by_name = {level_key(None, item.name): item.id for item in passes.values()}
    linked = {key: link for key, link in links[Kind.LEVELS].items() if link[0] in passes}
    known = [Level(key, passes[item_id].name) for key, item_id in by_name.items()]
    known += [Level(key, facts["name"]) for key, (_id, facts) in linked.items() if facts]
    former = read_former(festival, sheets, options, known)
    item_ids = by_name | {key: item_id for key, (item_id, _facts) in linked.items()}
    for key, level in former.levels.items():
        if key not in item_ids and level_key(None, level.name) in by_name:
            item_ids[key] = by_name[level_key(None, level.name)]
        if key in item_ids:
            links[Kind.LEVELS][key] = item_ids[key], linked.get(key, (0, None))[1]
    corrects_slips = recognise_people(festival, former, links, slips)
    if options.keep_missing:
        former.partial |= set(Kind)
    if any(sheet.problems or sheet.is_of_refused_rows for sheet in sheets):  # A row that cannot be read has not gone.
        former.partial |= {Kind.PEOPLE, Kind.ACCREDITATIONS}
    if Kind.ACCREDITATIONS in former.partial:
        _spare_those_with_more(former, links)
    changes = {kind: _compare(kind, former, links) for kind in Kind}
    _bring_back_needed_levels(former, changes, item_ids)
    names = {each.key: each.name for each in (*known, *former.levels.values())}
    plan = Plan(former, links, changes, item_ids, names, corrects_slips)
    _plan_endings(festival, plan)
    _plan_transfers(festival, plan)
    return plan


def _spare_those_with_more(former: FormerSystem, links: Links) -> None:
    """Files that are only a part do not cancel someone who has a further accreditation that they leave out."""
    ended = {each.key for each in former.ended}
    standing = (facts for key, (_id, facts) in links[Kind.ACCREDITATIONS].items() if facts and key not in ended)
    holders = {facts["holds"][0] for facts in standing}
    former.spared = {key for key, person in former.people.items() if person.ended and key in holders}
    for key in former.spared:
        del former.people[key]


def _compare(kind: Kind, former: FormerSystem, links: Links) -> Changes:
    changes, things = Changes(), former.of(kind)
    for key, thing in things.items():
        link = links[kind].get(key)
        (changes.new if link is None else changes.unchanged if link[1] == thing.facts else changes.changed).append(key)
    if kind in former.given and kind not in former.partial:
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


def _plan_endings(festival: Festival, plan: Plan) -> None:
    """What the files mark as ended is revoked even if they are only a part. A code is taken from its own person."""
    former, links, changes = plan.former, plan.links[Kind.ACCREDITATIONS], plan.changes[Kind.ACCREDITATIONS]
    marked = [each for each in former.ended if each.key not in former.accreditations]
    given = (
        each.key for each in marked if (facts := links.get(each.key, (0, None))[1]) and facts["holds"][0] == each.person
    )
    changes.removed = list(dict.fromkeys([*changes.removed, *given]))
    holders = holders_of(festival, (code for each in former.ended for code in each.hashes))
    for each in former.ended:
        for holder in filter(None, map(holders.get, each.hashes)):
            is_live = holder.status in (CredentialStatus.ACTIVE, CredentialStatus.SUSPENDED)
            # One who is cancelled as a whole gets their codes back if they are reinstated.
            if is_live and holder.participant_id == plan.participant_id(each.person) in plan.coming:
                plan.dead_codes[str(holder.credential_id)] = holder.credential_id, each.word


def _plan_transfers(festival: Festival, plan: Plan) -> None:
    accreditations, changes = plan.former.accreditations, plan.changes[Kind.ACCREDITATIONS]
    written = (accreditations[key] for key in (*changes.new, *changes.changed))
    owners = {code: each.person for each in written for code in each.codes}
    for code, holder in holders_of(festival, owners).items():
        if holder.works and holder.participant_id != plan.participant_id(owners[code]):
            former_name = db.session.get_one(Participant, holder.participant_id).name
            name = plan.former.people[owners[code]].details["name"]
            plan.transfers[code] = Transfer(name, former_name, holder.participant_id in plan.coming)
