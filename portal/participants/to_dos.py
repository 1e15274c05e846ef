"""What the overview says about the list of people."""

from collections.abc import Iterator

from portal.core.db.paging import count
from portal.core.i18n.translation import ngettext
from portal.festivals.checks import ToDo, ToDoCheck
from portal.festivals.models import Festival
from portal.participants import blocks, duplicates


def likely_duplicates(festival: Festival) -> Iterator[ToDo]:
    """Counts the pairs that are probably one person."""
    pairs = len(duplicates.likely_pairs(festival))
    yield ToDo(pairs, ngettext("%(num)d likely duplicate to look at", "%(num)d likely duplicates to look at", pairs))


def resemblances(festival: Festival) -> Iterator[ToDo]:
    """Counts those who resemble a blocked person."""
    people = count(blocks.flagged(festival.id))
    message = ngettext(
        "%(num)d person resembles someone who is blocked", "%(num)d people resemble someone who is blocked", people
    )
    yield ToDo(people, message)


DECLARATIONS = [
    ToDoCheck("like_blocked", resemblances, "blocks.index", "ban", is_fault=True, outlasts_festival=False),
    ToDoCheck("duplicates", likely_duplicates, "duplicates.index", "copy", is_slow=True, outlasts_festival=False),
]
