"""The words that people read for this feature's values."""

from portal.core.i18n.labels import Labels
from portal.core.i18n.translation import N_
from portal.engine.enums import Action, CheckpointType, Direction, Reason, Reentry, Result

DECLARATIONS = [
    Labels(CheckpointType, {"gate": N_("Gate"), "dispenser": N_("Catering point"), "scanner": N_("Scanner")}),
    Labels(Direction, {"in": N_("In only"), "out": N_("Out only"), "both": N_("In and out")}),
    Labels(
        Reentry, {"free": N_("Any time"), "after_exit": N_("Only after scanning out"), "once": N_("Never: one entry")}
    ),
    Labels(
        Action,
        {
            "auto": N_("Automatic"),
            "access_in": N_("In"),
            "access_out": N_("Out"),
            "dispense": N_("Give"),
            "return": N_("Return"),
            "verify": N_("Check"),
        },
    ),
    Labels(Result, {"granted": N_("Granted"), "denied": N_("Refused"), "available": N_("Available")}),
    Labels(
        Reason,
        {
            "scanning_disabled": N_("Scanning switched off"),
            "unknown_credential": N_("Unknown code"),
            "not_in_event": N_("Another festival"),
            "credential_suspended": N_("Badge suspended"),
            "credential_revoked": N_("Badge revoked"),
            "credential_lost": N_("Badge lost"),
            "credential_expired": N_("Badge expired"),
            "participant_blocked": N_("Person blocked"),
            "not_entitled": N_("Not on the list"),
            "entitlement_revoked": N_("Revoked"),
            "outside_dates": N_("Wrong day"),
            "outside_hours": N_("Outside the hours"),
            "already_used": N_("One entry only"),
            "already_inside": N_("Already inside"),
            "requirement_missing": N_("Requirement not met"),
            "zone_full": N_("Zone full"),
            "limit_reached": N_("None left"),
            "already_collected": N_("Already collected"),
            "out_of_stock": N_("Out of stock"),
            "nothing_to_return": N_("Nothing to return"),
            "unknown_unit": N_("Unknown number"),
            "unit_out": N_("Unit not available"),
            "unit_not_theirs": N_("Not their unit"),
        },
    ),
]
