"""What reports can be narrowed down to and split by. Each report takes those that make sense for it."""

from collections.abc import Collection, Mapping
from datetime import date
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field
from sqlalchemy import select

from portal.core.db.database import db
from portal.core.fields import MAX_NAME, Day, Id, tidy_line
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.engine.enums import GroupKind, ItemType, ParticipantType
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.participants.fields import ChoosesType
from portal.programme.sub_events import SubEventFilter

FIELD = "field:"
SPLITS = ("type", "group", *(kind.value for kind in GroupKind))
USED_UP = (ItemType.CONSUMABLE, ItemType.ONE_TIME)


def _known_split(split: str) -> str:
    if split in SPLITS or (split.startswith(FIELD) and split != FIELD):
        return split
    raise ValueError(_("Split by %(choices)s, or by a field as in field:Diet.", choices=", ".join(SPLITS)))


Split = Annotated[
    str,
    Field(
        max_length=len(FIELD) + MAX_NAME,
        description="`type`, `group`, a kind of group such as `section`, or `field:` and a field's name.",
    ),
    BeforeValidator(tidy_line),
    AfterValidator(_known_split),
]


class DayFilter(SubEventFilter):
    day: Day | None = Field(None, description="A festival day.")


class ItemFilter(SubEventFilter):
    entitlement_item_id: Id | None = None


class CrowdFilter(DayFilter, ChoosesType):
    participant_type: ParticipantType | None = None
    crowd_type_id: Id | None = None
    group_id: Id | None = None
    split: Split = "group"


class MealFilter(CrowdFilter, ItemFilter):
    pass


def wanted_items(festival: Festival, wanted: ItemFilter, types: Collection[ItemType]) -> Mapping[int, Item]:
    """Returns the items that a filter asks for, by name.

    Deleted ones are among them, as what was handed out still has to be paid for.
    """
    query = select(Item).where(Item.festival_id == festival.id, Item.item_type.in_(types))
    items = {item.id: item for item in db.session.scalars(query.order_by(Item.name, Item.id))}
    if wanted.entitlement_item_id is None:
        return items
    if wanted.entitlement_item_id not in items:
        raise invalid("entitlement_item_id", _("This report has no item with that id."))
    return {wanted.entitlement_item_id: items[wanted.entitlement_item_id]}


def day_or_any(day: date | None) -> date | str:
    return day or _("Any day")
