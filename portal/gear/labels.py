"""The words that people read for this feature's values."""

from portal.core.i18n.labels import Labels
from portal.core.i18n.translation import N_
from portal.gear.models import DepositKind, UnitEventKind, UnitStatus

DECLARATIONS = [
    Labels(UnitStatus, {"available": N_("In stock"), "out": N_("Lent"), "lost": N_("Lost"), "damaged": N_("Damaged")}),
    Labels(
        UnitEventKind,
        {
            "lent": N_("Lent"),
            "returned": N_("Returned"),
            "lost": N_("Lost"),
            "damaged": N_("Damaged"),
            "in_order": N_("Found or repaired"),
        },
    ),
    Labels(DepositKind, {"taken": N_("Paid in"), "returned": N_("Paid back"), "kept": N_("Forfeited")}),
]
