"""The spellings under which a person is found, and those that a typed search may mean.

A person's search text has two lines. The first holds the name, and is all that a gate may search. The second holds the
affiliation, contacts, id and extra fields. Every word follows a space, so that " sm" finds the words that start so.

Besides each word as it is folded, a line has these:
- the word with its umlauts spelt out, and without its apostrophes: Müller is also `mueller`, and O'Neill `oneill`
- the words run together, as `^VANDERBERG`. The mark and the capitals make it match from its start only. Otherwise
  `ann` would find Stefan Nilsen.
"""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from typing import Any

from portal.core.fields import MAX_NAME
from portal.core.i18n.folding import fold

MAX_SEARCH_TEXT = 2000  # PostgreSQL's limit on an index entry is a little higher.
END_OF_NAME = "\n"

_MOST_OF_A_FIELD = 100
_MOST_WORDS_SOUGHT = 10
_MOST_WORDS_RUN_TOGETHER = 6
_FEWEST_LETTERS_RUN_TOGETHER = 4
_FEWEST_LETTERS_FOR_A_SLIP, _MOST_LETTERS_FOR_A_SLIP = 4, 40
_LAST_DIGITS = 8  # Of a phone number: they are the same with and without a country's code.

_SPELT_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
_PLAIN_WORD = re.compile(r"[a-z0-9]+")
_PHONE_NUMBER = re.compile(r"\+?[\d ()./-]+")

Word = tuple[str, ...]  # The pieces of search text that one typed word may mean. The first is the word itself.


def search_columns(person: Mapping[str, Any]) -> dict[str, str]:
    """Returns the columns by which a participant is searched and sorted, given their other columns."""
    name, get = person["name"], person.get
    details = _words(get("affiliation") or "", run_together_from=1)
    details += (fold(text) for text in (get("email"), get("external_id")) if text)
    if phone := get("phone"):
        details.append(_digits(fold(phone)))
    for text in _texts(get("fields") or {}):
        details += _words(text[:_MOST_OF_A_FIELD], run_together_from=0)
    named = " ".join(_words(name, run_together_from=_MOST_WORDS_RUN_TOGETHER))[: MAX_SEARCH_TEXT // 2]
    sort_name = fold(name)[:MAX_NAME]
    return {
        "sort_name": sort_name,
        "sort_surname": f"{fold(last)} {sort_name}"[:MAX_NAME] if (last := get("last_name")) else sort_name,
        "search_text": f" {named}{END_OF_NAME} {' '.join(details)}"[:MAX_SEARCH_TEXT],
    }


def words_sought(text: str) -> list[Word]:
    """Splits a search into words, the longest first, as it rules out most rows.

    A comma is dropped, for "Quill, Ada". A phone number is one word, however it is spaced.
    """
    folded = fold(text).strip()
    if _PHONE_NUMBER.fullmatch(folded) and len(digits := _digits(folded).lstrip("0")) >= _LAST_DIGITS - 2:
        return [tuple(dict.fromkeys([folded, digits[-_LAST_DIGITS:]]))]
    words: set[Word] = set()
    for typed in text.replace(",", " ").split():
        spellings = [spelling.replace(",", " ").split() for spelling in _spellings(typed)]
        words.update(map(_meanings, zip(*spellings, strict=False)))
    return sorted(words, key=lambda word: (-len(word[0]), word))[:_MOST_WORDS_SOUGHT]


def may_have_a_slip(word: Word) -> bool:
    """Tells whether a word is looked for with a slip. A short word or a number is one slip from too much."""
    return _FEWEST_LETTERS_FOR_A_SLIP <= len(word[0]) <= _MOST_LETTERS_FOR_A_SLIP and word[0].isalpha()


def pieces_despite_a_slip(word: Word) -> Word:
    """Returns pieces of which a search text has at least one, if it has the word with one slip or none."""
    if not may_have_a_slip(word):
        return word
    typed = word[0]
    half = len(typed) // 2
    return (" " + typed[:half], typed[half:], _swapped(typed, half - 1), *word[1:])


def pattern_despite_a_slip(word: Word) -> re.Pattern[str]:
    """Makes a pattern for the word itself, or a word that starts like it but for one slip.

    A slip is a letter that is wrong, missing, too many, or swapped with the next.
    """
    typed, choices = word[0], [re.escape(piece) for piece in word]
    if may_have_a_slip(word):
        slips = [f"{typed[:at]}[a-z]?{typed[at + 1 :]}|{typed[:at]}[a-z]{typed[at:]}" for at in range(len(typed))]
        slips += (_swapped(typed, at) for at in range(len(typed) - 1))
        choices.append(f" (?:{'|'.join(slips)})")
    return re.compile("|".join(choices))


def _words(text: str, run_together_from: int) -> list[str]:
    """`run_together_from` is how many of the first words each start a run to the end."""
    words: list[str] = []
    for spelling in _spellings(text):
        for word in spelling.split():
            words.append(word)
            if not word.isalnum():
                parts = _PLAIN_WORD.findall(word)
                words += ["".join(parts), *parts[1:]]
        if run_together_from:
            parts = _PLAIN_WORD.findall(spelling)[:_MOST_WORDS_RUN_TOGETHER]
            words += (_run_together("".join(parts[at:])) for at in range(min(run_together_from, len(parts) - 1)))
    return list(dict.fromkeys(filter(None, words)))


def _meanings(spellings: tuple[str, ...]) -> Word:
    bare = ["".join(_PLAIN_WORD.findall(spelling)) for spelling in spellings]
    long = [word for word in bare if len(word) >= _FEWEST_LETTERS_RUN_TOGETHER]
    return tuple(dict.fromkeys([*spellings, *long, *map(_run_together, long)]))


def _spellings(text: str) -> list[str]:
    if text.isascii():
        return [text.lower()]
    return list(dict.fromkeys([fold(text), fold(unicodedata.normalize("NFC", text).lower().translate(_SPELT_OUT))]))


def _run_together(letters: str) -> str:
    return "^" + letters.upper()


def _swapped(word: str, at: int) -> str:
    return word[:at] + word[at + 1] + word[at] + word[at + 2 :]


def _digits(text: str) -> str:
    return "".join(filter(str.isdigit, text))


def _texts(fields: Mapping[str, Any]) -> Iterator[str]:
    for value in fields.values():
        if isinstance(value, list):
            yield from map(str, value)
        elif value is not None and not isinstance(value, bool):
            yield str(value)
