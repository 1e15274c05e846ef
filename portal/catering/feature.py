"""What the caterer's sheet adds to the application."""

from portal.catering import models, orders, settings
from portal.core.wiring import Listener, Tables
from portal.extra_fields import definitions
from portal.festivals.checks import OutlookCheck, ToDoCheck
from portal.festivals.copying import CopyStep
from portal.passes.own_details import FoodFields

DECLARATIONS = [
    Tables(models),
    Listener(definitions.field_changed, settings.follow_field),
    FoodFields(settings.food_labels),
    CopyStep(settings.copy_settings),
    ToDoCheck("catering_order", orders.tomorrows_order, "catering.index", "tools-kitchen-2"),
    OutlookCheck("order_too_small", orders.short_orders, "tools-kitchen-2"),
]
