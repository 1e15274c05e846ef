"""The demo's build week: which teams, acts and guests are on site when."""

from datetime import date, timedelta

from portal.allocations import allocations
from portal.allocations.models import Allocation
from portal.core.db.database import db
from portal.demo.people import BANDS
from portal.engine.enums import GroupKind
from portal.engine.on_site import Days, Phase
from portal.festivals.models import Festival
from portal.participants import groups
from portal.participants.models import Group

_BUILD_DAYS, _SHOW_DAYS = 7, 4
# Each one's first and last day, where 0 is the first show day. Production is there throughout.
_SECTIONS = {"Catering": (-5, 4), "Stage": (-3, 4), "Security": (-1, 4), "Bar": (0, 3), "Gates": (0, 3)}
_BANDS = [(1, 1), (0, 1), (2, 2), (1, 2), (3, 3), (0, 0)]
_GUESTS = {"Sponsors": (0, 3), "Friends and family": (1, 3)}


def dates_around(today: date) -> dict[str, date]:
    """Returns the dates of a festival whose second show day is today."""
    opening = today - timedelta(days=1)
    return {
        "start_date": opening - timedelta(days=_BUILD_DAYS),
        "show_start_date": opening,
        "show_end_date": opening + timedelta(days=_SHOW_DAYS - 1),
        "end_date": opening + timedelta(days=_SHOW_DAYS),
    }


def show_days(festival: Festival) -> Days:
    return festival.phases[Phase.SHOW]


def add_groups_with_days(festival: Festival) -> None:
    """Adds the groups before their people, who are then evaluated only once."""
    opening, ids = show_days(festival)[0], groups.ids_by_key(festival.id)
    stays = {
        GroupKind.SECTION: _SECTIONS,
        GroupKind.PERFORMANCE: dict(zip(BANDS, _BANDS, strict=True)),
        GroupKind.GUEST_LIST: _GUESTS,
        GroupKind.CROWD_TYPE: {"Press": (0, 3)},
    }
    for kind, of_kind in stays.items():
        for name, (first, last) in of_kind.items():
            days = [opening + timedelta(days=n) for n in range(first, last + 1)]
            existing = Group.find(festival.id, ids.get(groups.key_of(kind, name), 0))
            fields = (
                groups.GroupFields.model_validate(existing) if existing else groups.GroupFields(kind=kind, name=name)
            )
            groups.save(festival, fields.model_copy(update={"days": days}), existing)


def add_daily_quota(festival: Festival) -> None:
    """The act that stays for two days may bring more people backstage on its second."""
    band = Group.get(festival.id, groups.ids_by_key(festival.id)[groups.key_of(GroupKind.PERFORMANCE, BANDS[3])])
    passes = db.session.scalars(Allocation.of(festival.id).filter_by(group_id=band.id, quantity=10)).one()
    first, second = band.days or []
    by_day = {str(first): 10, str(second): 14}
    fields = allocations.AllocationFields.model_validate(passes).model_copy(
        update={"quantity": 0, "quantity_by_day": by_day}
    )
    allocations.save(festival, fields, passes)
