"""Guesses what each column of a list holds."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from portal.core.fields import MAX_NAME, is_email, tidy_line
from portal.core.i18n.folding import fold
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.imports.people import vocabulary as words
from portal.imports.people.exported import FIELD_MARK
from portal.imports.people.vocabulary import NAME_PARTS, Target, squash
from portal.imports.tables.table import Table

_OF_BUYER, _OF_ANYONE, _OF_ATTENDEE = range(3)
_NAMES = {Target.NAME, *NAME_PARTS}
_ANY_NUMBER = {*words.GROUP_TARGETS, Target.STATUS, Target.CANCELLED, Target.IGNORE}
_SAMPLE_ROWS = 50
_DATA = re.compile(r"@|\d{5}")  # Spares most cells of data the search for their meaning.
_PHONE = re.compile(r"\+?\d[\d ()./-]{6,}")


class Column(NamedTuple):
    index: int  # type: ignore[assignment]
    title: str  # Unique in the list: a repeated header is numbered.
    target: Target


class _Meaning(NamedTuple):
    target: Target
    whose: int
    rank: int


def header_score(cells: Sequence[str]) -> int:
    """Scores a row as a header. A header has a column of names, or at least two others that we know."""
    targets = [meaning.target for cell in cells if not _DATA.search(cell) and (meaning := _meaning(cell))]
    has_name = not _NAMES.isdisjoint(targets)
    is_data = any(is_email(cell) for cell in cells)
    return len(targets) + has_name if (has_name or len(set(targets)) > 1) and not is_data else 0


def guess_columns(table: Table) -> list[Column]:
    samples = [[cell for row in table.rows[:_SAMPLE_ROWS] if (cell := row.cell(n))] for n in range(table.width)]
    if table.header:
        targets = _by_header([table.header.cell(n) for n in range(table.width)], samples)
    else:
        targets = _by_content(samples)
    return [Column(n, title, target) for n, (title, target) in enumerate(zip(_titles(table), targets, strict=True))]


def remapped(columns: Sequence[Column], mapping: Mapping[str, Target]) -> list[Column]:
    """Applies the user's choices, by column title. A column that they chose displaces the one that was guessed."""
    chosen = {tidy_line(title).casefold(): target for title, target in mapping.items()}
    if unknown := chosen.keys() - {column.title.casefold() for column in columns}:
        raise invalid("mapping", _("The list has no column called %(title)s.", title=min(unknown)))
    displaced = set(chosen.values()) - _ANY_NUMBER
    return [
        column._replace(
            target=chosen.get(column.title.casefold(), Target.FIELD if column.target in displaced else column.target)
        )
        for column in columns
    ]


def has_names(columns: Sequence[Column]) -> bool:
    return any(column.target in _NAMES for column in columns)


def field_headings(names: Sequence[str]) -> list[str]:
    """Returns an export's headings, under which these extra fields are read back as themselves."""
    headings, seen = [], set[str]()
    for name in names:
        is_plain = not (_meaning(name) or name.startswith(FIELD_MARK) or name.casefold() in seen)
        headings.append(name if is_plain else FIELD_MARK + name)
        seen.add(name.casefold())
    return headings


@lru_cache(maxsize=4096)
def _meaning(header: str) -> _Meaning | None:
    if len(header) > MAX_NAME or header.startswith(FIELD_MARK):
        return None
    text = fold(header.replace("#", " number ").replace("°", " "))
    without_hint = re.sub(r"\(.*?\)|\[.*?\]|\n.*", " ", text, flags=re.DOTALL)
    owner, _colon, detail = text.rpartition(":")
    meaning = _look_up(text) or _look_up(without_hint)
    if meaning is None and (whole := _look_up(owner)) and (part := _look_up(detail)):
        meaning = part._replace(whose=whole.whose)  # "Attendee name: Given name"
    return meaning


def _look_up(text: str) -> _Meaning | None:
    plain = "".join(word for word in re.findall("[a-z0-9]+", text) if word not in words.FILLER)
    for phrase in (squash(text), plain):
        if phrase in words.HEADERS:
            return _Meaning(words.HEADERS[phrase][0], _OF_ANYONE, words.HEADERS[phrase][1])
    for whose, owners in ((_OF_ATTENDEE, words.ATTENDEE), (_OF_BUYER, words.BUYER)):
        for owner in owners:
            for rest in (plain.removeprefix(owner), plain.removesuffix(owner)):
                if rest != plain and (meaning := _owned(rest, whose)):
                    return meaning
    return None


def _owned(phrase: str, whose: int) -> _Meaning | None:
    if whose == _OF_ATTENDEE and phrase in ("", "s", *words.NUMBER):
        return _Meaning(Target.NAME, _OF_BUYER, 99) if phrase in ("", "s") else _Meaning(Target.EXTERNAL_ID, whose, 0)
    target, rank = words.HEADERS.get(phrase, (None, 0))
    # An order's number, code or type is shared by everyone on the order, and says nothing of a person.
    of_the_order = whose == _OF_BUYER and target not in (*_NAMES, Target.EMAIL, Target.PHONE, Target.STATUS)
    return None if target is None or of_the_order else _Meaning(target, whose, rank)


def _by_header(headers: list[str], samples: list[list[str]]) -> list[Target]:
    meanings = [_meaning(header) for header in headers]
    filled = [meaning for meaning, sample in zip(meanings, samples, strict=True) if meaning and sample]
    targets = [meaning.target if meaning and _is_best(meaning, filled) else Target.FIELD for meaning in meanings]
    for n, sample in enumerate(samples):
        if Target.EMAIL not in targets and not headers[n] and sample and all(map(is_email, sample)):
            targets[n] = Target.EMAIL
    _pair_up_names(targets, samples)
    return targets


def _is_best(meaning: _Meaning, filled: list[_Meaning]) -> bool:
    """The attendee's column beats an unmarked one, and that the buyer's. Equals stand in for each other."""
    if meaning.target in _ANY_NUMBER:
        return True
    if meaning.target in _NAMES:
        return all(other.whose <= meaning.whose for other in filled if other.target in _NAMES)
    rivals = [other for other in filled if other.target is meaning.target]
    if meaning.target in (Target.EMAIL, Target.PHONE):
        return all(other.whose <= meaning.whose for other in rivals)
    return all((other.whose, -other.rank) <= (meaning.whose, -meaning.rank) for other in rivals)


def _pair_up_names(targets: list[Target], samples: list[list[str]]) -> None:
    """Beside "Vorname", "Name" is the last name; beside "Apellidos", "Nombre" is the first."""
    parts = [part for part in (Target.FIRST_NAME, Target.LAST_NAME) if part in targets]
    if Target.NAME in targets and len(parts) == 1:
        whole, part = targets.index(Target.NAME), targets.index(parts[0])
        names = " ".join(samples[whole]).casefold().split()
        repeated = sum(value.casefold().split()[0] in names for value in samples[part])
        if repeated * 2 <= len(samples[part]) and samples[part]:
            targets[whole] = Target.LAST_NAME if parts[0] is Target.FIRST_NAME else Target.FIRST_NAME


def _by_content(samples: list[list[str]]) -> list[Target]:
    """Without a header, only plain cases: a column of names, alone or with addresses and phone numbers."""
    kinds = [_kind_of(sample) for sample in samples]
    if len(samples) == 1 and samples[0] and _meaning(samples[0][0]):
        return [Target.FIELD]  # Its first cell is a header after all, and not one of names.
    is_plain = kinds.count(Target.NAME) == 1 and Target.FIELD not in kinds
    return [kind if is_plain or kind is not Target.NAME else Target.FIELD for kind in kinds]


def _kind_of(sample: list[str]) -> Target:
    if not sample:
        return Target.IGNORE
    if all(map(is_email, sample)):
        return Target.EMAIL
    if all(map(_PHONE.fullmatch, sample)):
        return Target.PHONE
    names = [
        cell
        for cell in sample
        if len(cell.split()) <= 6 and re.search(r"[^\W\d]", cell) and not re.search("[@=/:{]", cell)
    ]
    return Target.NAME if len(names) * 4 >= len(sample) * 3 else Target.FIELD


def _titles(table: Table) -> list[str]:
    seen: Counter[str] = Counter()
    titles = []
    for n in range(table.width):
        title = tidy_line(table.header.cell(n) if table.header else "")[: MAX_NAME - 10].strip() or f"Column {n + 1}"
        seen[title.casefold()] += 1
        titles.append(title if seen[title.casefold()] == 1 else f"{title} ({seen[title.casefold()]})")
    return titles
