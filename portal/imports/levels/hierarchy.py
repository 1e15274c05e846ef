"""Reads the levels, and works out which zones each opens."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from math import isfinite

from portal.core.i18n.translation import _
from portal.imports.levels.cells import BadCell, id_in, names_in, noting, refuse, text_in
from portal.imports.levels.former_system import Level
from portal.imports.levels.sheets import Line

MAX_LEVELS = 500


def level_key(old_id: str | None, name: str) -> str:
    return f"id:{old_id}" if old_id else f"name:{name.casefold()}"


class LevelIndex:
    """Finds a level by its name or its former id. Of two with one name, the later counts."""

    def __init__(self, levels: Iterable[Level]) -> None:
        self._keys = {name: each.key for each in levels for name in (level_key(None, each.name), each.key)}

    def find(self, name: str | None, old_id: str | None) -> str:
        # A column of names may hold ids, and the other way round.
        tried = [(old_id, ""), (None, name or ""), (name, ""), (None, old_id or "")]
        for key in (level_key(*each) for each in tried):
            if key in self._keys:
                return self._keys[key]
        if name or old_id:
            raise BadCell(_("The level “%(name)s” is unknown.", name=name or old_id))
        raise BadCell(_("The level is missing."))

    def of(self, line: Line) -> str:
        return self.find(id_in(line, "level"), id_in(line, "level_id"))

    def of_if_known(self, line: Line) -> str | None:
        with suppress(BadCell):
            return self.of(line)
        return None


def implied_levels(lines: Sequence[Line], known: Iterable[Level]) -> dict[str, Level]:
    """Makes the levels that lines name and no pass has, each with a zone of its own name. A number is an id."""
    index, levels = LevelIndex(known), dict[str, Level]()
    for line in lines:
        with suppress(BadCell):
            name = text_in(line, "level")
            if name and not name.isdigit() and len(levels) < MAX_LEVELS and index.of_if_known(line) is None:
                levels.setdefault(level_key(None, name), Level(level_key(None, name), name, zones=[name]))
    return levels


def read_levels(lines: Sequence[Line], largest_is_highest: bool) -> dict[str, Level]:
    if len(lines) > MAX_LEVELS:
        refuse(lines[MAX_LEVELS], _("There can be at most %(limit)s levels.", limit=MAX_LEVELS))
        return {}
    names_zones = any("zones" in line.cells for line in lines)
    levels: dict[str, Level] = {}
    line_of, ranks = dict[str, Line](), dict[str, float]()
    for line in lines:
        with noting(line):
            level = _level(line, names_zones)
            if level.key in levels or any(each.name.casefold() == level.name.casefold() for each in levels.values()):
                raise BadCell(_("The level “%(name)s”, or its id, is there twice.", name=level.name))
            levels[level.key], line_of[level.key] = level, line
            if rank := text_in(line, "rank"):
                ranks[level.key] = _number(rank) if largest_is_highest else -_number(rank)
    below = {key: {other for other in ranks if key in ranks and ranks[other] < ranks[key]} for key in levels}
    index = LevelIndex(levels.values())
    for key, line in line_of.items():
        with noting(line):
            below[key] |= {index.find(name, None) for name in names_in(line, "includes")}
    own = {key: level.zones for key, level in levels.items()}
    for key, level in levels.items():
        zones = {zone.casefold(): zone for each in sorted(_with_all_below(key, below)) for zone in own[each]}
        level.zones = sorted(zones.values())
    return levels


def _level(line: Line, names_zones: bool) -> Level:
    name = text_in(line, "name", "level")
    if name is None:
        raise BadCell(_("The name is missing."))
    zones = names_in(line, "zones") if names_zones else [name]
    return Level(level_key(id_in(line, "id", "level_id"), name), name, line.cells.get("description"), zones)


def _number(text: str) -> float:
    with suppress(ValueError):
        if isfinite(number := float(text.replace(",", "."))):
            return number
    raise BadCell(_("The rank “%(text)s” is not a number.", text=text))


def _with_all_below(key: str, below: dict[str, set[str]]) -> set[str]:
    found, unseen = {key}, [key]
    while unseen:
        further = below[unseen.pop()] - found
        found |= further
        unseen += further
    return found
