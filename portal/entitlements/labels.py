"""The words that people read for this feature's values."""

from portal.core.i18n.labels import Labels
from portal.core.i18n.translation import N_
from portal.engine.enums import EntitlementStatus, ItemType, Stacking

DECLARATIONS = [
    Labels(
        ItemType,
        {
            "access": N_("Pass"),
            "consumable": N_("Consumable"),
            "returnable": N_("Returnable"),
            "one_time": N_("One-time"),
        },
    ),
    Labels(
        Stacking,
        {
            "stack": N_("Add to what other rules give"),
            "highest": N_("Count only the highest"),
            "replace": N_("Replace what earlier rules give"),
        },
    ),
    Labels(
        EntitlementStatus,
        {
            "assigned": N_("Assigned"),
            "active": N_("Active"),
            "collected": N_("Collected"),
            "depleted": N_("Used up"),
            "partial_return": N_("Partly returned"),
            "returned": N_("Returned"),
            "overdue": N_("Overdue"),
            "expired": N_("Expired"),
            "revoked": N_("Revoked"),
        },
    ),
]
