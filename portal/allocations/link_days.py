"""The days on site that a link may choose for its people."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date

from portal.allocations import receiving_groups
from portal.allocations.models import AllocationLink
from portal.core.i18n.times import short_day
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.engine.on_site import Days, GroupDays, days_on_site, planned_days
from portal.festivals.day_lists import in_words
from portal.festivals.models import Festival
from portal.participants.models import Group


@dataclass(frozen=True)
class LinkDays:
    allowed: Days  # Empty where the link has no say.
    of_the_group: Days  # Those of someone who joins and has none of their own.
    is_limited_by_group: bool

    @property
    def has_a_choice(self) -> bool:
        return len(self.allowed) > 1 or bool(self.allowed and self.allowed != self.usual)

    @property
    def usual(self) -> Days:
        """The days of someone for whom none are chosen."""
        return self.of_the_group if self.is_limited_by_group or not self.allowed else self.allowed

    def refusal(self, days: Collection[date] | None) -> str | None:
        if day := next((day for day in days or () if day not in self.allowed), None):
            if not self.allowed:
                return _("This link cannot choose days.")
            return _(
                "%(day)s is not among the days that you can choose: %(days)s.",
                day=short_day(day),
                days=in_words(self.allowed),
            )
        return None

    def own_days(self, chosen: Collection[date] | None) -> list[date] | None:
        """Returns what to store for a new person. With the group's days they get none, and so move with the group."""
        if why := self.refusal(chosen):
            raise invalid("days", why)
        days = tuple(sorted(chosen or self.usual))
        return None if days == self.of_the_group else list(days)

    def on_site(self, own: Collection[date] | None) -> Collection[date]:
        return own or self.of_the_group


def of_link(festival: Festival, link: AllocationLink, group: Group) -> LinkDays:
    """A link may choose among the days that the organiser gave it, or else among its group's."""
    planned = planned_by(group)
    of_the_group = days_on_site(planned, (), festival.calendar)
    allowed = days_on_site(tuple(link.days or planned or ()), (), festival.calendar)
    # Where the festival has lost all of the link's days, they stay: having none would open every day.
    return LinkDays(allowed or tuple(link.days or ()), of_the_group, planned is not None)


def planned_by(group: Group) -> Days | None:
    """Returns the days that joining a group through its link gives. None is every day."""
    theirs = [GroupDays(group.kind, tuple(group.days))] if group.days else []
    return planned_days(None, receiving_groups.joins_as(group), theirs)
