"""Tells what a column holds from its cells."""

import re
from collections.abc import Callable, Sequence

from portal.core.fields import is_email, tidy_line
from portal.core.files.spreadsheets import unguard_cell
from portal.imports.people import vocabulary as words
from portal.imports.people.vocabulary import squash
from portal.imports.tables.table import Table

_SAMPLE_ROWS = 50
_DIGITS = re.compile(r"\(?\+?\d[\d ()./-]{6,}")
_DATE = re.compile(r"\d{4}[-./]\d\d?[-./]\d\d?|\d\d?[-./] ?\d\d?[-./] ?(\d{4}|\d\d)")
# Unlike an order number or a barcode: with a country, a leading zero, or grouped as in America or Scandinavia.
_PLAINLY_A_PHONE = re.compile(
    r"\(?(\+|00)[1-9]\d{0,2}\)?([ ()./-]{0,3}\d){7,12}|\(?0[1-9]([ ()./-]{0,3}\d){8,10}"
    r"|\(?[2-9]\d\d\)?[ .-]\d{3}[ .-]\d{4}|\d{3} \d\d \d{3}|\d\d \d\d \d\d \d\d|[6-9]\d\d \d{3} \d{3}"
)


def samples_of(table: Table) -> list[list[str]]:
    """Returns each column's filled cells, from the first rows and from some spread over the rest."""
    rows = [*table.rows[:_SAMPLE_ROWS], *table.rows[_SAMPLE_ROWS :: max(1, len(table.rows) // _SAMPLE_ROWS)]]
    return [
        [tidy_line(unguard_cell(cell)) or cell for row in rows if (cell := row.cell(n))] for n in range(table.width)
    ]


def mostly(test: Callable[[str], object], sample: Sequence[str]) -> bool:
    """Tells whether two in three of the cells that say anything pass the test."""
    telling = [cell for cell in sample if squash(cell) not in words.NOTHING]
    return bool(telling) and sum(bool(test(cell)) for cell in telling) * 3 >= len(telling) * 2


def could_be_phone(text: str) -> bool:
    return _DIGITS.fullmatch(text) is not None and not _DATE.fullmatch(text)


def is_phone(text: str) -> bool:
    return _PLAINLY_A_PHONE.fullmatch(text) is not None and not _DATE.fullmatch(text)


def has_email(text: str) -> bool:
    return "@" in text and is_email(text.removeprefix("mailto:").rpartition("<")[2].rstrip(">;,"))


def could_be_name(text: str) -> bool:
    return len(text.split()) <= 6 and re.search(r"[^\W\d]", text) is not None and not re.search("[@=/:{]", text)


def is_name_part(text: str) -> bool:
    return len(text) > 1 and len(text.split()) <= 4 and _is_written_as_a_name(text)


def is_full_name(text: str) -> bool:
    return 2 <= len(text.split()) <= 6 and _is_written_as_a_name(text) and not words.is_role(text)


def is_particle(text: str) -> bool:
    """As "van der" is. "Ben" and "Di" are names."""
    parts = re.findall(r"[^\W\d]+", text)
    is_name = len(parts) == 1 and text[0].isupper() and squash(text) not in ("van", "von", "de", "den", "ter", "ten")
    return bool(parts) and not is_name and all(squash(part) in words.PARTICLES for part in parts)


def _is_written_as_a_name(text: str) -> bool:
    """Only letters, and a capital at the start of each word, in the scripts that have capitals."""
    if not re.fullmatch(r"(?:[^\W\d_]|[ .,'’\u0300-\u036f-])+", text) or not re.search(r"\w", text):
        return False
    small = [word for word in text.split() if word.islower()]
    return len(small) < len(text.split()) and all(squash(word) in words.PARTICLES or word == "y" for word in small)
