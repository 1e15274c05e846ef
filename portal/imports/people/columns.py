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
from portal.imports.people import contents, exported
from portal.imports.people import vocabulary as words
from portal.imports.people.exported import FIELD_MARK
from portal.imports.people.vocabulary import NAME_PARTS, Target, squash
from portal.imports.tables.headers import SOMEONE_ELSE
from portal.imports.tables.table import Table

_OF_BUYER, _OF_ANYONE, _OF_ATTENDEE = range(3)
NAMES = {Target.NAME, *NAME_PARTS}
_ANY_NUMBER = {*words.GROUP_TARGETS, Target.STATUS, Target.CANCELLED, Target.IGNORE, Target.DAYS, Target.DAY}
_DATA = re.compile(r"@|\d{5}")  # Spares most cells of data the search for their meaning.
_OF_A_PHONE = re.compile(r"phone|mobi|\bcell|handy|\btel|tlf|gsm|whats ?app|portable|movil|rufnummer|\b06\b")
_OF_ANOTHER_NUMBER = re.compile(
    r"\bid\b|order|ticket|code|kod|account|konto|iban|passport|licen[cs]e|member|bestell|\bref|ssn|bsn|\bvat|tax|fax"
    r"|person\w*n(umme)?r|fodsels|cpr|badge|card|serial"
)
_OF_A_CATEGORY = re.compile(r"[ck]at[eé]gor")
_OURS = {
    exported.DATE_OF_BIRTH: Target.DATE_OF_BIRTH,
    exported.DAYS: Target.DAYS,
    **dict.fromkeys(exported.NOT_IMPORTED, Target.IGNORE),
}
_ALSO_A_REGION = ("etat", "estado", "stato")
_MOST_STATUSES = 20  # A column with more different words, all unknown, holds something else.


class Column(NamedTuple):
    index: int  # type: ignore[assignment]
    title: str  # Unique in the list: a repeated header is numbered.
    target: Target
    stays_a_field: bool = False  # It is known by its cells or a rarer header, and is also kept as an extra field.


class _Meaning(NamedTuple):
    target: Target
    whose: int
    rank: int


_PEOPLE = _Meaning(Target.NAME, _OF_BUYER, 99)  # "Guests" is a last resort for a column of names.


def header_score(cells: Sequence[str]) -> int:
    """Scores a row as a header. A header has a column of names, or at least two others that we know."""
    targets = [target for cell in cells if not _DATA.search(cell) and (target := target_of(cell))]
    has_name = not NAMES.isdisjoint(targets)
    is_data = any(is_email(cell) for cell in cells)
    return len(targets) + has_name if (has_name or len(set(targets)) > 1) and not is_data else 0


@lru_cache(maxsize=1024)
def target_of(header: str) -> Target | None:
    """Tells what a header means by itself, whatever the cells below it and the headers beside it."""
    meaning = _meaning(header)
    return meaning.target if meaning else _further_meaning(header)


def is_word_for_people(header: str) -> bool:
    """Tells whether a header is like "Guests", which can head a column of names or stand between them."""
    return _meaning(header) == _PEOPLE


def guess_columns(table: Table) -> list[Column]:
    samples = contents.samples_of(table)
    if table.header is None:
        targets = plain = _by_content(samples)
    else:
        headers = [table.header.cell(n) for n in range(table.width)]
        plain = _in_our_export(_by_header(headers, samples), headers)
        targets = plain if table.is_typed else _refined(list(plain), headers, samples)
        plain = [was if header else target for was, target, header in zip(plain, targets, headers, strict=True)]
    _pair_up_names(targets, samples)
    return [
        Column(n, title, target, plain[n] in (Target.FIELD, Target.STATUS) and target not in (plain[n], Target.FIELD))
        for n, (title, target) in enumerate(zip(_titles(table), targets, strict=True))
    ]


def paired(table: Table, columns: Sequence[Column]) -> list[Column]:
    """Once the user has said which column holds the last names, "Name" beside it holds the first."""
    targets = [column.target for column in columns]
    _pair_up_names(targets, contents.samples_of(table))
    return [column._replace(target=target) for column, target in zip(columns, targets, strict=True)]


def remapped(columns: Sequence[Column], mapping: Mapping[str, Target]) -> list[Column]:
    """Applies the user's choices, by column title. A column that they chose displaces the one that was guessed."""
    chosen = {tidy_line(title).casefold(): target for title, target in mapping.items()}
    if unknown := chosen.keys() - {column.title.casefold() for column in columns}:
        raise invalid("mapping", _("The list has no column called %(title)s.", title=min(unknown)))
    displaced = set(chosen.values()) - _ANY_NUMBER
    targets = (
        chosen.get(column.title.casefold(), Target.FIELD if column.target in displaced else column.target)
        for column in columns
    )
    return [
        column if target is column.target else Column(column.index, column.title, target)
        for column, target in zip(columns, targets, strict=True)
    ]


def has_names(columns: Sequence[Column]) -> bool:
    return any(column.target in NAMES for column in columns)


def field_headings(names: Sequence[str]) -> list[str]:
    """Returns an export's headings, under which these extra fields are read back as themselves."""
    headings, seen = [], {heading.casefold() for heading in _OURS}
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


@lru_cache(maxsize=4096)
def _further_meaning(header: str) -> Target | None:
    if len(header) > MAX_NAME or header.startswith(FIELD_MARK):
        return None
    if header.startswith("#") and (commented := words.HEADERS.get(squash(header))):  # "#First name"
        return commented[0] if commented[0] in (*NAMES, Target.EMAIL, Target.PHONE) else None
    text = fold(header)
    without_hint = re.sub(
        r"\(.*?\)|\[.*?\]|\n.*|\b[dtj]{2}[-./]mm[-./][yja]+|\bmm[-./]dd[-./]y+", " ", text, flags=re.S
    )
    for each in (text, without_hint):
        plain = "".join(word for word in re.findall("[a-z0-9]+", each) if word not in words.FILLER)
        for phrase in (squash(each), plain):
            unowned = (
                rest for owner in words.ATTENDEE for rest in (phrase.removeprefix(owner), phrase.removesuffix(owner))
            )
            if target := next(filter(None, map(words.FURTHER_HEADERS.get, (phrase, *unowned))), None):
                return target
    return None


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
        return _PEOPLE if phrase in ("", "s") else _Meaning(Target.EXTERNAL_ID, whose, 0)
    target, rank = words.HEADERS.get(phrase, (None, 0))
    # An order's number, code or type is shared by everyone on the order, and says nothing of a person.
    of_the_order = whose == _OF_BUYER and target not in (*NAMES, Target.EMAIL, Target.PHONE, Target.STATUS)
    return None if target is None or of_the_order else _Meaning(target, whose, rank)


def _by_header(headers: list[str], samples: list[list[str]]) -> list[Target]:
    meanings = [_meaning(header) for header in headers]
    filled = [meaning for meaning, sample in zip(meanings, samples, strict=True) if meaning and sample]
    return [meaning.target if meaning and _is_best(meaning, filled) else Target.FIELD for meaning in meanings]


def _in_our_export(targets: list[Target], headers: list[str]) -> list[Target]:
    """Its own columns that other lists do not have stand after the id. Before it, those are extra fields."""
    after = targets.index(Target.OWN_ID) if Target.OWN_ID in targets else len(targets)
    return [_OURS.get(header, targets[n]) if n > after else targets[n] for n, header in enumerate(headers)]


def _refined(targets: list[Target], headers: list[str], samples: list[list[str]]) -> list[Target]:
    """Finds what the usual headers left out or got wrong. Nothing in our own export is guessed."""
    if Target.OWN_ID in targets:
        return targets
    for n, header in enumerate(headers):
        further = _further_meaning(header) if targets[n] is Target.FIELD else None
        if further and not any(target is further and samples[other] for other, target in enumerate(targets)):
            targets[n] = further
    theirs = [
        n
        for n, header in enumerate(headers)
        if not header.startswith(FIELD_MARK) and not SOMEONE_ELSE.search(fold(header))
    ]
    for n in theirs:
        if targets[n] in (Target.EMAIL, Target.PHONE):  # Under each other's header.
            if contents.mostly(contents.has_email, samples[n]):
                targets[n] = Target.EMAIL
            elif contents.mostly(contents.could_be_phone, samples[n]):
                targets[n] = Target.PHONE
    for n in theirs:
        found = _by_cells(targets[n], fold(headers[n]), samples[n])
        filled = {
            target for other, target in enumerate(targets) if other != n and contents.mostly(bool, samples[other])
        }
        is_only_name = targets[n] in NAMES and NAMES.isdisjoint(filled)
        is_useless = found is Target.MIDDLE_NAME and filled.isdisjoint({Target.FIRST_NAME, Target.LAST_NAME})
        if found and (found is Target.FIELD or found not in filled) and not is_only_name and not is_useless:
            targets[n] = found
    return targets


def _by_cells(target: Target, header: str, sample: list[str]) -> Target | None:
    if target not in (Target.IDENTIFIER, Target.EXTERNAL_ID, Target.IGNORE, Target.EMAIL, Target.PHONE):
        if contents.mostly(contents.has_email, sample):
            return Target.EMAIL
        if not _OF_ANOTHER_NUMBER.search(header) and contents.mostly(
            contents.could_be_phone if _OF_A_PHONE.search(header) else contents.is_phone, sample
        ):
            return Target.PHONE
    if target not in (Target.FIELD, Target.STATUS) or not sample:
        return None
    if target is Target.STATUS and any(map(words.standing_of, sample)):
        return None
    types = [words.TYPES.get(squash(cell)) for cell in sample]
    if any(types) and (_OF_A_CATEGORY.search(header) or (all(types) and len(set(types)) > 1)):
        return Target.PARTICIPANT_TYPE
    if target is Target.STATUS:
        return Target.FIELD if squash(header) in _ALSO_A_REGION or len(set(sample)) > _MOST_STATUSES else None
    return Target.MIDDLE_NAME if all(map(contents.is_particle, sample)) and len(max(sample, key=len)) > 1 else None


def _is_best(meaning: _Meaning, filled: list[_Meaning]) -> bool:
    """The attendee's column beats an unmarked one, and that the buyer's. Equals stand in for each other."""
    if meaning.target in _ANY_NUMBER:
        return True
    if meaning.target in NAMES:
        return all(other.whose <= meaning.whose for other in filled if other.target in NAMES)
    rivals = [other for other in filled if other.target is meaning.target]
    if meaning.target in (Target.EMAIL, Target.PHONE):
        return all(other.whose <= meaning.whose for other in rivals)
    return all((other.whose, -other.rank) <= (meaning.whose, -meaning.rank) for other in rivals)


def _pair_up_names(targets: list[Target], samples: list[list[str]]) -> None:
    """Beside "Vorname", "Name" is the last name; beside "Apellidos", "Nombre" is the first."""
    filled = {target for target, sample in zip(targets, samples, strict=True) if sample}
    parts: list[Target] = [part for part in (Target.FIRST_NAME, Target.LAST_NAME) if part in filled]
    parts = parts or [part for part in (Target.SECOND_LAST_NAME,) if part in filled]
    if Target.NAME in targets and len(parts) == 1 and Target.OWN_ID not in targets:
        whole, part = targets.index(Target.NAME), targets.index(parts[0])
        names = re.split(r"[\s,]+", " ".join(samples[whole]).casefold())
        repeated = sum(word in names for value in samples[part] for word in value.casefold().split()[:1])
        if repeated * 2 <= len(samples[part]) and samples[part]:
            targets[whole] = Target.LAST_NAME if parts[0] is Target.FIRST_NAME else Target.FIRST_NAME


def _by_content(samples: list[list[str]]) -> list[Target]:
    """Without a header, only plain cases: one column of names, or a first one of full names before other words."""
    kinds = [_kind_of(sample) for sample in samples]
    if Target.NAME not in kinds and Target.ROLE in kinds:
        kinds[kinds.index(Target.ROLE)] = Target.NAME
    if len(samples) == 1 and samples[0] and _meaning(samples[0][0]) and not samples[0][0].endswith(":"):
        return [Target.FIELD]  # Its first cell is a header after all, and not one of names.
    names = [n for n, kind in enumerate(kinds) if kind is Target.NAME]
    is_plain = len(names) == 1 and Target.FIELD not in kinds
    if names and not is_plain:
        sample = [cell for cell in samples[names[0]] if not cell.endswith(":")]
        is_plain = any(map(contents.is_full_name, sample[:1])) and contents.mostly(contents.is_full_name, sample)
    return [Target.FIELD if n in names and not (is_plain and n == names[0]) else kind for n, kind in enumerate(kinds)]


def _kind_of(sample: list[str]) -> Target:
    if not sample:
        return Target.IGNORE
    if contents.has_email(sample[0]) and contents.mostly(contents.has_email, sample):
        return Target.EMAIL
    if all(map(contents.could_be_phone, sample)):
        return Target.PHONE
    if len(set(sample)) > 1 and all(squash(cell) in words.TYPES for cell in sample):
        return Target.PARTICIPANT_TYPE
    if words.is_role(sample[0]) and contents.mostly(
        lambda cell: words.is_role(cell) and not cell[-1].isdigit(), sample
    ):
        return Target.ROLE
    names = [cell for cell in sample if contents.could_be_name(cell.rstrip(":"))]
    return Target.NAME if len(names) * 4 >= len(sample) * 3 else Target.FIELD


def _titles(table: Table) -> list[str]:
    seen: Counter[str] = Counter()
    titles = []
    for n in range(table.width):
        title = tidy_line(table.header.cell(n) if table.header else "")[: MAX_NAME - 10].strip() or f"Column {n + 1}"
        seen[title.casefold()] += 1
        titles.append(title if seen[title.casefold()] == 1 else f"{title} ({seen[title.casefold()]})")
    return titles
