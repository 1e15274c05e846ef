"""Reads the lists, and their criteria."""

import re
from collections.abc import Sequence

from portal.core.fields import MAX_NAME, tidy_line
from portal.core.i18n.translation import _
from portal.engine.criteria import GROUP_CRITERIA
from portal.engine.enums import CriterionType, GroupKind
from portal.entitlements.criteria import MAX_CRITERIA
from portal.imports.levels.cells import BadCell, id_in, noting, text_in
from portal.imports.levels.former_system import AccreditationList, Condition
from portal.imports.levels.hierarchy import LevelIndex
from portal.imports.levels.sheets import Line
from portal.imports.people.vocabulary import squash

# Not a guest list: being on one of those would match the rules for all guests.
LIST_KIND = GroupKind.TAG
MAX_LISTS = 500
_WORDS = {squash(each): each for each in CriterionType} | {
    "crew": CriterionType.ALL_CREW,
    "guests": CriterionType.ALL_GUESTS,
    "everyone": CriterionType.ALL_PARTICIPANTS,
    "section": CriterionType.FESTIVAL_SECTION,
    "form": CriterionType.PUBLIC_FORM,
    "list": CriterionType.GROUP,
    "tag": CriterionType.GROUP,
}


def read_lists(lines: Sequence[Line], levels: LevelIndex) -> dict[str, AccreditationList]:
    """Rows with the same list and level are one rule, all of whose criteria must match."""
    lists: dict[str, AccreditationList] = {}
    for line in lines:
        with noting(line):
            name = text_in(line, "name", "list")
            if name is None:
                raise BadCell(_("The name is missing."))
            level = levels.of(line)
            key = f"{id_in(line, 'id', 'list_id') or name.casefold()}/{level}"
            found = lists.setdefault(key, AccreditationList(key, name, level, []))
            conditions = _conditions(line) or [Condition(CriterionType.GROUP, (LIST_KIND, name))]
            found.conditions = list(dict.fromkeys(found.conditions + conditions))
            if len(found.conditions) > MAX_CRITERIA:
                raise BadCell(_("A list can have at most %(limit)s criteria.", limit=MAX_CRITERIA))
            if len(lists) > MAX_LISTS:
                raise BadCell(_("There can be at most %(limit)s lists.", limit=MAX_LISTS))
    return lists


def _conditions(line: Line) -> list[Condition]:
    """From "all_crew; section: Bar", or from a criterion with its value in the next column."""
    parts = [tidy_line(part) for part in re.split("[;|\n]", line.cells.get("criteria", ""))]
    return [_condition(part, text_in(line, "criteria_value")) for part in parts if part]


def _condition(text: str, value_beside: str | None) -> Condition:
    word, _colon, value = (part.strip() for part in text.replace("=", ":", 1).partition(":"))
    kind, value = _WORDS.get(squash(word)), value or value_beside or ""
    if kind is None:
        known = ", ".join(CriterionType)
        raise BadCell(_("The criterion “%(text)s” is unknown. Use %(known)s.", text=word[:MAX_NAME], known=known))
    if kind is CriterionType.SHIFT_HOURS:
        if not re.fullmatch(r"[0-9]{1,4}([.,][0-9]+)?", value):
            raise BadCell(_("Give the least number of hours, as in “shift_hours: 6”."))
        return Condition(kind, hours=float(value.replace(",", ".")))
    if kind not in GROUP_CRITERIA:
        return Condition(kind)
    if not 0 < len(value) <= MAX_NAME:
        raise BadCell(_("Give the group's name, as in “%(word)s: Bar”.", word=word[:MAX_NAME]))
    return Condition(kind, (GROUP_CRITERIA[kind] or LIST_KIND, value))
