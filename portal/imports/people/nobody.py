"""Finds the rows of a list that are nobody: totals, subheadings, remarks, errors and placeholders."""

import re
from collections.abc import Sequence

from portal.core.fields import MAX_NAME
from portal.core.i18n.folding import fold
from portal.imports.people import vocabulary as words
from portal.imports.people.columns import NAMES, Column
from portal.imports.people.vocabulary import Target, squash
from portal.imports.tables.dates import DateOrder, split_date, weekday_of
from portal.imports.tables.findings import SkipReason
from portal.imports.tables.table import Row

_LONGEST = 80  # Of a total, a placeholder or a subheading.
_ERROR = re.compile(
    r"#(n/a|nv|n/b|n/d|i/t|saknas!|name\?|naam\?|nom\?|navn\?|namn\?|¿nombre\?|getting_data|¡?[^\W\d]{3,12}(/0)?!|#+)"
    r"|err:\d{3}",
    re.IGNORECASE,
)
_OPEN = (
    r"t\.?b\.?[adcn]\.?|n/a|n\.a\.?|n\.? ?n\.?|n\.?n\.?b\.?|n\.?t\.?b\.?|x{3,10}|\?+|unknown|vacant|unassigned|unfilled"
    r"|to be (confirmed|announced|decided|determined|named)|to follow|placeholder|(noch )?offen|unbekannt|(name )?folgt"
    r"|platzhalter|(nog )?onbekend|(naam )?volgt|a (confirmer|definir|venir)|inconnu|por (confirmar|definir)|pendiente"
    r"|ukjent|ukendt|okand|ledig"
)
_PLACEHOLDER = re.compile(
    rf"[(\[<]?({_OPEN}|open|frei|vrij|none|null|x|\+ ?\d|plus (one|1)|(your|full|enter|insert) name( here)?|name here"
    r"|first ?name,? (last|sur) ?name)[)\]>]?( ?#?\d{1,2})?"
)
_OPEN_AMONG_WORDS = re.compile(rf"\b(?=[tnxuvpofail])({_OPEN})(?![a-z])|\?+")
_HEAD_COUNT = re.compile(r"\(\d+\)$")
_WORD = re.compile("[a-z0-9]+")
_PUNCTUATION = re.compile(r"[-–—_.?*/\\…\s]+")
_TOTAL_WORD = (
    r"(grand |sub-? ?)?(totals?|totaal|totale|totalt|totaux)|sum|summe|zwischensumme|gesamt(summe|zahl|ergebnis)?"
    r"|insgesamt|anzahl|aantal|eindtotaal|sous-total|somme|suma|summa|i alt|antall?|count|head ?count"
)
_PEOPLE = (
    r"people|persons|pax|names|guests|crew|staff|volunteers|attendees|participants|rows|records|tickets|personen|gaste"
    r"|helfer|teilnehmer|gasten|vrijwilligers|deelnemers|personnes|personas|personer|general"
)
_TOTAL = re.compile(
    rf"({_TOTAL_WORD})( (number )?(of )?({_PEOPLE}))?\W*(\d[\d.,]*\W*({_PEOPLE})?)?\W*"
    rf"|\d+ ({_PEOPLE})( in total| total)?"
)
_TOTAL_OF_A_GROUP = re.compile(r"(sub-?)?(total|totaal|summe|zwischensumme|gesamt)\b.*|.* ((sub)?total|totaal|gesamt)")
_REMARK = re.compile(
    r"(exported|generated|printed|created|updated|last updated|as of|sent from|erstellt am|exportiert|bijgewerkt)\b.*"
    r"|(notes?|nb|ps|stand|hinweis|opmerking|source|from|sent|subject|date|betreff|onderwerp):.+"
    r"|(page|seite|pagina) \d+( ?(of|von|van|de|/) ?\d+)?|end of (the )?(list|report|file)|.* \w+\?"
)
_OF_A_TITLE = re.compile(r"\b(20\d\d|(guest|gaste|gasten|crew)?(list|liste|lijst)|report|export|overview|roster)$")
_DECORATED = re.compile(r"[-=*#_~\[]+ ?(?P<inner>[^-=*#_~\[\]]+?) ?[-=*#_~\]]+|#+ (?P<heading>\D.*)|(?P<label>[^:]+):")
_GROUP_WORDS = set(
    words.phrases(
        """bar, gate, gates, stage, stages, backstage, security, catering, kitchen, production, office, site, crew,
        staff, band, bands, artists, guests, volunteers, vips, press, media, suppliers, vendors, drivers, management,
        others, parking, camping, medics, hospitality, team, list, guestlist, party, einlass, bühne, küche, technik,
        helfer, gäste, künstler, presse, liste, gästeliste, vrijwilligers, gasten, artiesten, podium, kassa, keuken,
        lijst, gastenlijst, bénévoles, invités, artistes, accueil, scène, voluntarios, invitados, artistas, frivillige,
        gjester, artister"""
    )
)
_BESIDE_A_GROUP = {
    "the",
    "our",
    "and",
    "main",
    "local",
    "tour",
    "touring",
    "travel",
    "guest",
    "vip",
    "volunteer",
    "day",
}
_SAYS_NOBODY_IS_MEANT = {Target.FIELD, Target.IGNORE, Target.PARTICIPANT_TYPE, Target.AFFILIATION, *words.GROUP_TARGETS}


def is_error(cell: str) -> bool:
    """Tells whether a cell shows a formula's error, such as `#N/A`, in any of a spreadsheet's languages."""
    return cell.startswith(("#", "Err:")) and _ERROR.fullmatch(cell) is not None


def is_placeholder(name: str) -> bool:
    """Tells whether a name stands for someone who is not known yet: "TBC", "-" or "Driver (TBA)"."""
    return len(name) <= _LONGEST and _is_placeholder(name, fold(name))


def is_total(text: str) -> bool:
    return len(text) <= _LONGEST and _TOTAL.fullmatch(fold(text)) is not None


def is_remark(text: str) -> bool:
    """Tells whether a line is a sentence or a program's footer. A name can be long, but not in small letters."""
    parts = text.split()
    is_sentence = len(parts) > 4 and not parts[0].islower() and _is_mostly_small(parts)
    return is_sentence or _REMARK.fullmatch(fold(text)) is not None


def is_plain_subheading(text: str) -> bool:
    """Tells whether a line is marked as one: "Guests:", "--- Bar ---" or "[Stage]"."""
    return len(text) <= MAX_NAME and _DECORATED.fullmatch(text) is not None and not is_placeholder(text)


def heading_in(row: Row) -> str:
    text = next(filter(None, row.cells))
    marked = _DECORATED.fullmatch(text[:MAX_NAME])
    return marked[marked.lastgroup or 0] if marked else text


def names_a_group(text: str) -> bool:
    """Tells whether a text is like "Main stage", "Guest list", "Friday" or "16 July 2027"."""
    found = _WORD.findall(fold(_HEAD_COUNT.sub("", text[:_LONGEST]) if text.endswith(")") else text[:_LONGEST]))
    if not 0 < len(found) <= 5:
        return False
    if _GROUP_WORDS.isdisjoint(found) and not _is_weekday(found[0]):
        return any(map(str.isdigit, found)) and _is_date(text)
    others = [word for word in found if not (word in _GROUP_WORDS or word in _BESIDE_A_GROUP or _is_weekday(word))]
    return not others or (_is_weekday(found[0]) and any(map(str.isdigit, others)))


def find_nobodies(rows: Sequence[Row], columns: Sequence[Column], has_header: bool) -> dict[int, SkipReason]:
    """Returns why each row is nobody, by its position among the rows."""
    own_id = next((column.index for column in columns if column.target is Target.OWN_ID), None)
    names = [column.index for column in columns if column.target in NAMES]
    found: dict[int, SkipReason] = {}
    lone: dict[int, str] = {}
    for at, row in enumerate(rows):
        if own_id is not None and row.cell(own_id):  # Whatever we exported is a person.
            continue
        parts = [cell for index in names if (cell := row.cell(index))]
        if reason := _by_name(row, parts, columns) if parts else _without_name(row, columns):
            found[at] = reason
        elif parts and row.cells.count("") == len(row.cells) - 1:
            lone[at] = parts[0]
    found |= _among_lone_cells(rows, lone, found)
    if not has_header and 0 in lone and len(rows) > 1 and _is_title(lone[0]):
        found.setdefault(0, SkipReason.SUBHEADING)
    return found


def _is_placeholder(name: str, folded: str) -> bool:
    if _PUNCTUATION.fullmatch(name) or (_PLACEHOLDER.fullmatch(folded) and (name.isascii() or " " in folded)):
        return True
    if not _OPEN_AMONG_WORDS.search(folded):
        return False
    rest = re.findall("[a-z]+", _OPEN_AMONG_WORDS.sub(" ", folded))
    return name.isascii() and all(word == "name" or words.is_role(word) or word in _BESIDE_A_GROUP for word in rest)


def _by_name(row: Row, parts: list[str], columns: Sequence[Column]) -> SkipReason | None:
    name = " ".join(parts)
    if ("#" in name or ":" in name) and any(map(is_error, parts)):
        return SkipReason.ERROR
    if len(name) > _LONGEST:
        return None
    folded = fold(name)
    if _is_placeholder(name, folded):
        return SkipReason.PLACEHOLDER
    is_counted = name.isdigit() and is_total(next(filter(None, row.cells)))
    if is_counted or _TOTAL.fullmatch(folded) or _is_subtotal(row, folded):
        return None if _identifies_someone(row, columns) else SkipReason.TOTAL
    return None


def _is_subtotal(row: Row, folded: str) -> bool:
    """As "Bar total" is, which has a group's name or a number, unlike "Total Recall"."""
    if len(folded) > _LONGEST or not _TOTAL_OF_A_GROUP.fullmatch(folded):
        return False
    return any(re.search(r"\d", cell) for cell in row.cells) or not _GROUP_WORDS.isdisjoint(folded.split())


def _identifies_someone(row: Row, columns: Sequence[Column]) -> bool:
    codes = (row.cell(column.index) for column in columns if column.target in (Target.IDENTIFIER, Target.PHONE))
    return any("@" in cell for cell in row.cells) or any(len(code) > 6 for code in codes)


def _without_name(row: Row, columns: Sequence[Column]) -> SkipReason | None:
    """A row that says something about a person is not skipped, but refused for its missing name."""
    filled = [(column, cell) for column, cell in zip(columns, row.cells, strict=False) if cell]
    if not filled or _identifies_someone(row, columns):
        return None
    (column, first), texts = filled[0], [cell for _column, cell in filled]
    if all(map(is_error, texts)):
        return SkipReason.ERROR
    if any(map(is_total, texts)) or _is_subtotal(row, fold(first)):
        return SkipReason.TOTAL
    if all(_PUNCTUATION.fullmatch(text) for text in texts):
        return SkipReason.PLACEHOLDER
    if any(column.target not in _SAYS_NOBODY_IS_MEANT for column, _cell in filled):
        return None
    if all(re.fullmatch(r"\W?[\d.,]+\W?", text) for text in texts):  # A form's next number, or sums without a word.
        return SkipReason.PLACEHOLDER if column.index == 0 and len(filled) == 1 else SkipReason.TOTAL
    if len(filled) == 1 and (column.index == 0 or column.target is not Target.FIELD):
        return SkipReason.NOTE if is_remark(first) else SkipReason.SUBHEADING
    return None


def _among_lone_cells(
    rows: Sequence[Row], lone: dict[int, str], nobodies: dict[int, SkipReason]
) -> dict[int, SkipReason]:
    """Tells subheadings and remarks from people of whom only the name is given. In doubt, it is a person."""
    found: dict[int, SkipReason] = {}
    for at, text in lone.items():
        if is_remark(text):
            found[at] = SkipReason.NOTE
        elif is_plain_subheading(text) or (at + 1 < len(rows) and names_a_group(text)):
            found[at] = SkipReason.SUBHEADING

    def heads_others(at: int) -> bool:
        return at + 1 < len(rows) and at + 1 not in nobodies

    # Other words count if they stand out in the same way each time, starting with the first row.
    in_capitals = [
        at for at, text in lone.items() if text.isupper() and heads_others(at) and not _in_capitals(rows[at + 1])
    ]
    after_gaps = [
        at
        for at in lone
        if heads_others(at) and at + 1 not in lone and (at == 0 or rows[at - 1].number < rows[at].number - 1)
    ]
    has_subheadings = SkipReason.SUBHEADING in found.values()
    for at in in_capitals:
        if at + 1 not in lone and (has_subheadings or (" " not in lone[at] and words.is_role(lone[at]))):
            found.setdefault(at, SkipReason.SUBHEADING)
    for alike in (in_capitals, after_gaps):
        if len(alike) > 1 and alike[0] == 0 and (alike is in_capitals or len(alike) == len(lone.keys() - found.keys())):
            found |= dict.fromkeys(alike, SkipReason.SUBHEADING)
    return found


def _in_capitals(row: Row) -> bool:
    return next(filter(None, row.cells)).isupper()


def _is_title(text: str) -> bool:
    """As "Crew list 2027" and "Moth Parade guest list" are."""
    return " " in text and _OF_A_TITLE.search(fold(text)) is not None


def _is_mostly_small(parts: list[str]) -> bool:
    return sum(part.islower() and squash(part) not in words.PARTICLES for part in parts) * 2 > len(parts)


def _is_weekday(word: str) -> bool:
    return len(word) > 5 and word != "domingo" and weekday_of(word) is not None


def _is_date(text: str) -> bool:
    try:
        day, rest = split_date(text, DateOrder.DAY_FIRST)
    except ValueError:
        return False
    return day is not None and not rest
