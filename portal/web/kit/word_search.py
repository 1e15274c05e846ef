"""Finds typed words in short lists of names, whatever their order, case and accents."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from portal.core.i18n.folding import fold

T = TypeVar("T")


def best_matches(words: str, among: Iterable[T], name_of: Callable[[T], str]) -> list[T]:
    """Returns those whose name holds every word: first the names that start so, then those with a word that does."""
    typed = fold(words).split()
    named = ((fold(name_of(each)), each) for each in among)
    found = [(name, each) for name, each in named if all(word in name for word in typed)]
    start = " ".join(typed)
    found.sort(key=lambda pair: (not pair[0].startswith(start), f" {start}" not in pair[0], pair[0]))
    return [each for _name, each in found]
