"""What the overview says about scans that were made offline."""

from collections.abc import Iterator

from portal.core.i18n.translation import ngettext
from portal.festivals.checks import ToDo, ToDoCheck
from portal.festivals.models import Festival
from portal.offline import conflicts


def open_conflicts(festival: Festival) -> Iterator[ToDo]:
    """Counts the conflicts that nobody has marked as seen."""
    unseen = conflicts.count_open(festival)
    yield ToDo(unseen, ngettext("%(num)d conflict from offline scans", "%(num)d conflicts from offline scans", unseen))


DECLARATIONS = [ToDoCheck("conflicts", open_conflicts, "conflicts.index", "git-compare", is_fault=True)]
