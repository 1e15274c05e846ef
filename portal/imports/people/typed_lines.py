"""Reads names as people type them in a mail or a chat: numbered, several on a line, or with details in any order."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import zip_longest

from portal.core.fields import is_email, tidy_line
from portal.core.i18n.folding import fold
from portal.imports.people import contents, nobody
from portal.imports.people import vocabulary as words
from portal.imports.tables import table as tables
from portal.imports.tables.findings import Skipped, SkipReason
from portal.imports.tables.table import Row

HEADER = ["Name", "Email", "Phone", "Role", "Note"]

_MOST_PIECES, _MOST_CHARACTERS = 15, 300  # In an average line.
_CELL_OF_SEVERAL_LINES = re.compile(r'(?<![^\t\r\n])"([^"\t\r\n]*[\r\n][^"\t]{1,200})"(?![^\t\r\n])')
_LONGEST_SIGNATURE = 6  # Lines.
_MARKER = re.compile(
    r"(?:> ?)*(?:[•·‣◦▪●○■□☐☑✓✔➢→\uf0b7]\s*|[-–—*+o]\s+|[-–*](?=[^\W\d][^-–*]*$)"
    r"|\(?#?\d{1,4}(?:[.):]|\s+[-–])\s*(?=[^\d\s]))?"
)
_RECIPIENTS = re.compile(r"^(?:to|cc|bcc|an|aan|kopie)\s*:\s*(?=.*@)", re.IGNORECASE)
_MAIL_HEADER = re.compile(r"(from|von|van|sent|gesendet|verzonden|subject|betreff|onderwerp|date|datum):.*")
_GREETING = re.compile(
    r"(hi|hey|hello|dear|hallo|hoi|liebe[rs]?|beste|bonjour|salut|hola|hei|hej|good morning)"
    r"\b(.{0,30}[,!]| all| there)?"
)
_FAREWELL = re.compile(
    r"((many )?thanks|thank you|thx|cheers|(all the )?best( wishes)?|((best|kind|warm) )?regards"
    r"|danke|vielen dank|lg|vg"
    r"|((viele|liebe|beste) )?gr(u|ue)sse|mit freundlichen grussen|bedankt|groet(en|jes)?|met vriendelijke groet(en)?"
    r"|merci|cordialement|gracias|saludos|takk|mvh|hilsen)(\W*|[,!] \w+\W?)"
)
_ADDRESS = re.compile(r"""<?(?:mailto:)?(?<![^\s<(\[,;:|/"])([^\s@<>(),;:"|/\[\]]+@[^\s<>(),;:"|/\[\]]*)>?""")
_NUMBER = re.compile(r"(?<![\w+])\(?\+?\d[\d ()./-]{5,25}\d(?!\w)")
_DETAIL_LABEL = re.compile(
    r"\b(?:e-?mail|mail|tel|phone|mobile?|mob|handy|cell|name|role|[emt])\.?:|\b(?:tel|mob)\.", re.I
)
_PLUS = re.compile(r"\(?(?:\+ ?|plus )(?:[1-9]|one|guest)\b\)?", re.IGNORECASE)
_PIECE = re.compile(r'"([^"]+)"(?=\s*(?:[\t,;\0]|$))|\(([^()]*)\)(?=\s*(?:[\t,;\0]|$))|([\t,;|\0]|:\s|\s[-–—/]\s)')
_AND = re.compile(r" (?:and|&|und|en|et|og|och|\+) ")
_SUFFIX = re.compile(r"(jr|sr|ii|iii|phd|md|obe|mbe|the \w+)\.?", re.IGNORECASE)
_FEATURES = re.compile(r"[@,;(:|\t]|\d[\d ./-]{5}|\s[-–—/&+]\s|\sand\s|\+ ?\d")


@dataclass
class _Person:
    name: str = ""
    email: str = ""
    phone: str = ""
    roles: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def cells(self) -> list[str]:
        return [self.name, self.email, self.phone, ", ".join(self.roles), ", ".join(self.notes)]


@dataclass
class _Piece:
    text: str
    kind: str = "text"  # Or "email", "phone", "note", or "name" for what was in quotes.
    after: str = ""  # The separator before it.


def has_markers(text: str) -> bool:
    """Tells whether lines are numbered, bulleted or copied from a mail's recipients, which no table's are."""
    lines = (_tidied(line) for line in text[:20_000].splitlines()[: tables.HEADER_WITHIN])
    return any(
        (_unmarked(line) != line and not line.startswith("---")) or re.search("<[^<>@]+@", line) for line in lines
    )


def has_details(text: str) -> bool:
    """Tells whether some line may hold more than a name."""
    return _FEATURES.search(text) is not None


def read_lines(text: str, most_rows: int = tables.MAX_ROWS) -> tuple[list[Row], list[Skipped]]:
    """Returns a row under `HEADER` for each person, numbered as its line is, and the lines that belong to a letter."""
    if sum(map(text.count, ",;\t@")) > most_rows * _MOST_PIECES or len(text) > most_rows * _MOST_CHARACTERS:
        raise tables.too_many_rows()
    text = _CELL_OF_SEVERAL_LINES.sub(lambda cell: tidy_line(cell[1]), text) if "\t" in text else text
    typed = ([line and _tidied(line)] for line in re.split("\r\n|[\r\n\v\u2028]", text))
    lines, skipped = _without_letter(tables.collect(typed, most_rows))
    split = [(line, _pieces(line.cells[0])) for line in lines]
    # What follows the name on several lines is no name, but such as a band or a role.
    repeated = Counter(piece.text for _line, pieces in split for piece in pieces[1:] if piece.kind == "text")
    shared = {text for text, times in repeated.items() if times > 1 and " " in text}
    found: list[tuple[int, _Person]] = []
    for line, pieces in split:
        people = _people(pieces, shared) or [_Person(line.cells[0])]
        if found and len(people) == 1 and _continues(found[-1][1], people[0]):
            earlier, more = found[-1][1], people[0]
            earlier.email, earlier.phone = earlier.email or more.email, earlier.phone or more.phone
            continue
        found += [(line.number, person) for person in people]
        if len(found) > most_rows + tables.HEADER_WITHIN:
            raise tables.too_many_rows()
    return [Row(number, person.cells()) for number, person in found], skipped


def people_in(cell: str) -> list[tuple[str, str, str]]:
    """Returns the name, the email and the phone number of each person whom a cell lists."""
    lines = filter(None, map(_tidied, re.split(r"[\n;]|\s[/&+|]\s(?!\d)", cell)))
    people = (person for line in lines for person in _people(_pieces(line), set()) or [_Person(line)])
    found = ((tidy_line(each.name), each.email if is_email(each.email) else "", each.phone) for each in people)
    return [each for each in found if each[0] or each[1]]


def _tidied(line: str) -> str:
    """Keeps the tabs, which tell cells apart."""
    return "\t".join(map(tidy_line, line.split("\t"))).strip()


def _without_letter(lines: list[Row]) -> tuple[list[Row], list[Skipped]]:
    """Sets aside a mail's headers, its greeting, and its farewell with the signature under it."""
    kept, skipped, is_over = list[Row](), list[Skipped](), False
    for at, line in enumerate(lines):
        is_near_an_end = at < tables.HEADER_WITHIN or len(lines) - at <= _LONGEST_SIGNATURE
        text = fold(line.cells[0]).lstrip("> ") if is_near_an_end else ""
        is_over |= bool(kept) and len(lines) - at <= _LONGEST_SIGNATURE and _FAREWELL.fullmatch(text) is not None
        if is_over or _MAIL_HEADER.fullmatch(text) or (not kept and _GREETING.fullmatch(text)):
            skipped.append(Skipped.of(*line, SkipReason.NOTE))
        else:
            kept.append(line)
    return kept, skipped


def _unmarked(line: str) -> str:
    marker = _MARKER.match(line)
    return line[marker.end() :] if marker else line


def _pieces(line: str) -> list[_Piece]:
    if nobody.is_plain_subheading(line):
        return []
    line = _unmarked(line)
    if not _FEATURES.search(line) or nobody.is_placeholder(line) or nobody.is_total(line):
        return [_Piece(line, "name")] if line else []
    if "@" not in line and not _NUMBER.search(line) and nobody.is_remark(re.split(r"[\t,;(]| [-–—] ", line)[0]):
        return []
    line = _DETAIL_LABEL.sub(" ", _RECIPIENTS.sub("", line))
    details: list[_Piece] = []

    def set_aside(found: re.Match[str]) -> str:
        if found.re is _NUMBER and not contents.could_be_phone(found[0]):
            return found[0]
        kind = {_ADDRESS: "email", _NUMBER: "phone", _PLUS: "note"}[found.re]
        text = found[1].strip("'.") if kind == "email" else found[0]
        details.append(_Piece(text if ")" in text[:-1] else text.strip("()"), kind))
        return f"\0{chr(0xF0000 + len(details) - 1)}\0"  # A mark that no pattern here takes for part of a detail.

    for pattern in (_ADDRESS, _NUMBER, _PLUS):
        line = pattern.sub(set_aside, line)
    return _split(re.sub(r"[(\[]\s*(?=\0)|(?<=\0)\s*[)\]]", "", line), details)


def _split(line: str, details: list[_Piece]) -> list[_Piece]:
    pieces, after, parts = [], "", _PIECE.split(line)
    for plain, quoted, bracketed, separator in zip(
        *(([*parts, None, None, None])[n::4] for n in range(4)), strict=True
    ):
        text = (plain or "").strip(" -–—:/")
        if len(text) == 1 and 0 <= (index := ord(text) - 0xF0000) < len(details):
            pieces.append(details[index])
            after = "\0"
        elif text:
            pieces.append(_Piece(text.strip("'") if text[0] == text[-1] else text, after=after))
            after = ""
        if quoted:
            pieces.append(_Piece(quoted.strip("' "), "text" if pieces and after == "\t" else "name", after))
        elif bracketed and bracketed.strip():
            pieces.append(_Piece(bracketed.strip(), after="("))
        after = "\t" if after == "\t" else (separator or "").strip(" \0") or after
    return pieces


def _people(pieces: list[_Piece], shared: set[str]) -> list[_Person]:
    if len(pieces) > 1 and pieces[0].kind == "text" and pieces[0].text.isdigit():  # A column of running numbers.
        pieces = [_Piece(pieces[1].text, pieces[1].kind), *pieces[2:]]
    people, label = [_Person()], ""
    is_cells = any(piece.after == "\t" for piece in pieces)
    texts = [piece for piece in pieces if piece.kind == "text"]
    if len(texts) > 1 and pieces[0] is texts[0] and _is_label(*texts[:2]):  # "Drums: Bo Tarn"
        label, pieces = pieces[0].text, pieces[1:]
    separators = [piece.after for piece in texts if not _is_role(piece, shared)]
    is_enumeration = separators.count(",") > 1 and ";" not in separators
    for piece, following in zip_longest(pieces, pieces[1:]):
        person = people[-1]
        if piece.kind in ("email", "phone"):
            if not getattr(person, piece.kind):
                setattr(person, piece.kind, piece.text)
            elif piece.kind == "email" and not is_cells:
                people.append(_Person(email=piece.text))
            else:
                person.notes.append(piece.text)
        elif piece.kind == "note" or not re.search(r"[^\W\d]", piece.text):
            person.notes.append(piece.text)
        elif not person.name and not (person.email and len(people) > 1):
            people[-1:] = _named(person, piece)
        elif piece.kind == "name" or (
            not is_cells and _starts_another(person, piece, following, shared, is_enumeration)
        ):
            people += _named(_Person(), piece)
        else:
            _add_detail(person, piece, shared)
    for person in people if label else ():
        person.roles.insert(0, label)
    return [person for person in people if any(person.cells())]


def _named(person: _Person, piece: _Piece) -> list[_Person]:
    """Takes "Ada Quill and Bo Tarn" for two. "Ada and Bo Quill" would need a guess, and stay as written."""
    names = _AND.split(piece.text) if piece.kind == "text" else []
    if len(names) < 2 or not all(contents.is_full_name(name) and not name.startswith("The ") for name in names):
        names = [piece.text]
    person.name = re.sub("^(?:and|&) ", "", names[0])
    return [person, *map(_Person, names[1:])]


def _is_label(first: _Piece, second: _Piece) -> bool:
    is_role = words.is_role(first.text) or (second.after == ":" and nobody.names_a_group(first.text))
    return is_role and not words.is_role(second.text) and second.after != "("


def _is_role(piece: _Piece, shared: set[str]) -> bool:
    text = piece.text
    return words.is_role(text) or text in shared or (text.islower() and not text.startswith("and "))


def _starts_another(
    person: _Person, piece: _Piece, following: _Piece | None, shared: set[str], is_enumeration: bool
) -> bool:
    if piece.after == "(" or _SUFFIX.fullmatch(piece.text):
        return False
    is_small = person.name.islower() and " " in piece.text and not words.is_role(piece.text)  # Typed in a hurry.
    if _is_role(piece, shared) and not is_small:
        return False
    if person.email and following and following.kind == "email":
        return True
    if piece.after == ";" or (piece.after == "," and is_enumeration):
        return True
    is_listed = piece.after in (",", "\0", "/")
    is_whole = len(person.name.split()) > 1 and not contents.is_particle(person.name.split()[0])
    first = _AND.split(re.sub("^(?:and|&) ", "", piece.text))[0]
    return is_listed and (is_whole or bool(person.email)) and (is_small or contents.is_full_name(first))


def _add_detail(person: _Person, piece: _Piece, shared: set[str]) -> None:
    is_only_a_name = not (person.email or person.phone or person.roles)
    if nobody.is_placeholder(piece.text) or (person.roles and not words.is_role(piece.text)):
        person.notes.append(piece.text)
    elif _is_role(piece, shared) and not _SUFFIX.fullmatch(piece.text):
        person.roles.append(piece.text)
    elif is_only_a_name and piece.after == ",":
        person.name += f", {piece.text}"  # "Quill, Ada" is kept as it is written.
    elif is_only_a_name and piece.after == "\t" and " " not in person.name:
        person.name += f" {piece.text}"  # A cell for the first name, and one for the last.
    else:
        person.roles.append(piece.text)


def _continues(earlier: _Person, person: _Person) -> bool:
    """An address or a number on a line of its own is that of the name above, if that has none."""
    is_detail = not (person.name or person.roles or person.notes) and not nobody.is_plain_subheading(earlier.name)
    has_room = not (person.email and earlier.email) and not (person.phone and earlier.phone)
    return is_detail and bool(earlier.name) and has_room
