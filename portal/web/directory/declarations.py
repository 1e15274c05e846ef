"""What another feature can add to the People page and to a group's page."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from portal.accounts.permissions import Permission
from portal.core.wiring import Declaration
from portal.festivals.models import Festival
from portal.participants.models import Group


@dataclass(frozen=True)
class FilterChoice(Declaration):
    """A select in the row of filters, for one field of `PeopleFilter`. It is left out where it has no options."""

    name: str
    any_text: str  # What it shows while it is not set. Marked with `N_`.
    run: Callable[[Festival], Sequence[tuple[Any, str]]]

    @property
    def key(self) -> Hashable:
        return self.name


@dataclass(frozen=True)
class BulkAction(Declaration):
    """What can be done to the selected people. The list posts them to the endpoint, which calls `selected_ids`.

    Those with a position below 100 are buttons, and the others are in the menu beside them.
    """

    position: int
    title: str  # Marked with `N_`.
    icon: str
    endpoint: str
    values: Mapping[str, str] = field(default_factory=dict)  # For its address.
    is_offered: Callable[[Festival], bool] | None = None

    @property
    def key(self) -> Hashable:
        return self.position


@dataclass(frozen=True)
class GroupCard(Declaration):
    """A card on a group's page. `run` gives the template's values beside `group`, or None for no card.

    Positions from 80 on are for logs, which come last on a phone.
    """

    position: int
    template: str
    run: Callable[[Festival, Group], Mapping[str, Any] | None]
    needs: Permission = Permission.VIEW_PEOPLE
    aside: bool = False  # In the narrow column.

    @property
    def key(self) -> Hashable:
        return self.template
