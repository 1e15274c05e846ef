"""What scanning adds to the application."""

from portal.core.wiring import Tables
from portal.entitlements.models import Item
from portal.festivals.records import DeleteCheck
from portal.scanning import checkpoints, models, personal_data
from portal.zones.models import Zone

DECLARATIONS = [
    Tables(models),
    DeleteCheck(Zone, checkpoints.refuse_if_zone_is_used),
    DeleteCheck(Item, checkpoints.refuse_if_item_is_used),
    *personal_data.DECLARATIONS,
]
