"""Compares names. They are equal whatever their case, accents and word order, and near after a slip or middle name."""

import re
import unicodedata
from collections.abc import Iterator
from enum import IntEnum
from functools import lru_cache
from itertools import combinations, product

from anyascii import anyascii
from rapidfuzz.distance import OSA

_Words = tuple[str, ...]

_WRITTEN_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
_APOSTROPHES = re.compile("['`´‘’ʼʻ]")
_ASCII_WORD = re.compile("[a-z0-9]+")
_ACCENTS = re.compile("[\u0300-\u036f\u0591-\u05bd\u064b-\u0652]")
_UNSPACED = re.compile("[\u1100-\u11ff\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af\U00020000-\U0003ffff]")
_LONG_VOWEL = re.compile("(?<=a)[ae]+|(?<=[ou])e+")
_NUMBER = re.compile(r"\d+")
_MOST_WORDS = 6  # Beyond these, a text is no name, and is compared with less effort.
_SHORTEST_WITH_A_SLIP = 4  # Bo is not Jo.


class Likeness(IntEnum):
    OTHER = 0
    NEAR = 1
    EQUAL = 2


def compare_names(one: str, other: str) -> Likeness:
    if one == other:
        return Likeness.EQUAL
    pairs = list(product(_spellings(one), _spellings(other)))
    if any(_equal(*pair) for pair in pairs):
        return Likeness.EQUAL
    if sorted(_NUMBER.findall(one)) != sorted(_NUMBER.findall(other)):  # Guest 1 is not Guest 2.
        return Likeness.OTHER
    return Likeness.NEAR if any(_slip(*pair) or _middle_name(*pair) for pair in pairs) else Likeness.OTHER


def name_key(name: str) -> str:
    """Returns a text that all equal names share. A few others share it too, so it only narrows a search."""
    words = _words(name)
    text = " ".join(words)
    if not text.isascii() and _UNSPACED.search(text):
        return "".join(sorted("".join(words)))
    return " ".join(sorted(_LONG_VOWEL.sub("", text).split()))


def near_keys(name: str) -> set[str]:
    """Returns texts of which any equal or near name shares at least one."""
    return {name_key(name), *(key for words in _spellings(name) for key in _shortened(words))}


def _shortened(words: _Words) -> Iterator[str]:
    yield "".join(words)
    yield " ".join(sorted(words))
    numbers = [word for word in words if word.isdigit()]
    plain = [word for word in words if not word.isdigit()][:_MOST_WORDS]
    for pair in combinations(plain, 2):
        yield " ".join(sorted([*pair, *numbers]))
    for position, word in enumerate(plain):
        rest = " ".join(sorted([*plain[:position], *plain[position + 1 :], *numbers]))
        yield f"{rest}/{word}"
        for at in range(len(word)):
            if not word[at].isdigit():
                yield f"{rest}/{word[:at]}{word[at + 1 :]}"


def _words(name: str) -> _Words:
    """Only Latin letters lose their own form: 李明 and 黎明 would read the same in them, and are two names."""
    if name.isascii():
        words = _ASCII_WORD.findall(name.lower().replace("'", "").replace("`", ""))
    else:
        bare = _ACCENTS.sub("", unicodedata.normalize("NFKD", _APOSTROPHES.sub("", name)).casefold())
        words = "".join(map(_letter, bare)).split()
    return tuple(words) or (name.strip(),)


@lru_cache(maxsize=4096)
def _letter(character: str) -> str:
    category = unicodedata.category(character)
    if category[0] not in "LMN":
        return "" if category == "Cf" else " "
    return anyascii(character).lower() if character < "\u02b0" else character


@lru_cache(maxsize=1024)
def _spellings(name: str) -> tuple[_Words, ...]:
    """Müller is both Muller and Mueller, which does not make Michael a Michal."""
    plain = _words(name)
    if name.isascii():
        return (plain,)
    long = _words(unicodedata.normalize("NFC", name).lower().translate(_WRITTEN_OUT))
    if len(plain) != len(long) or len(plain) > _MOST_WORDS:
        return plain, long
    return tuple(product(*(dict.fromkeys(pair) for pair in zip(plain, long, strict=True))))


def _equal(one: _Words, other: _Words) -> bool:
    if sorted(one) == sorted(other):
        return True
    joined = "".join(one)
    if joined.isascii() or not _UNSPACED.search(joined):
        return False
    return "".join(other) in (joined, "".join(reversed(one))) or "".join(reversed(other)) == joined


def _differing(one: _Words, other: _Words) -> tuple[list[str], list[str]]:
    only_one, only_other = [], list(other)
    for word in one:
        if word in only_other:
            only_other.remove(word)
        else:
            only_one.append(word)
    return only_one, only_other


def _slip(one: _Words, other: _Words) -> bool:
    """One letter is wrong, missing or swapped with the next, or the spaces differ."""
    first, second = "".join(one), "".join(other)
    if first == second:
        return True
    if max(len(first), len(second)) < _SHORTEST_WITH_A_SLIP or _UNSPACED.search(first + second):
        return False
    match _differing(one, other):
        case [word], [other_word]:
            return len(word + other_word) > len("JK") and OSA.distance(word, other_word, score_cutoff=1) == 1
    return False


def _middle_name(one: _Words, other: _Words) -> bool:
    """One has further names, or writes out what the other has as an initial."""
    only_one, only_other = sorted(_differing(one, other), key=lambda words: len("".join(words)))
    shared = (len(one) + len(other) - len(only_one) - len(only_other)) // 2
    initials = {word[0] for word in only_other if len(word) > 1}
    return shared > 1 and all(word in initials for word in only_one)
