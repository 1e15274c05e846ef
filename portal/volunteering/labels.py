"""The words that people read for this feature's values."""

from portal.core.i18n.labels import Labels
from portal.core.i18n.translation import N_
from portal.engine.self_check_in import Access, EligibleSet, Mode, Refusal, Scope
from portal.volunteering.board import Presence
from portal.volunteering.models import AbsenceReason, Claiming

DECLARATIONS = [
    Labels(
        Presence,
        {
            "missing": N_("Missing"),
            "late": N_("Late"),
            "expected": N_("Expected"),
            "here": N_("Here"),
            "left": N_("Has left"),
            "absent": N_("Reported absent"),
        },
    ),
    Labels(
        Refusal,
        {
            "check_in_disabled": N_("Self check-in was off"),
            "sign_in_required": N_("Was not signed in"),
            "not_recognised": N_("Was not recognised"),
            "not_eligible": N_("May not check in alone"),
            "outside_window": N_("Tried at the wrong time"),
            "outside_geofence": N_("Tried, but was not found at the place"),
        },
    ),
    Labels(
        Claiming,
        {
            "all_volunteers": N_("All crew and volunteers"),
            "own_people": N_("The team's own people"),
            "closed": N_("Nobody"),
        },
    ),
    Labels(Scope, {"festival": N_("The whole festival"), "section": N_("A team"), "shift": N_("One shift")}),
    Labels(
        Mode,
        {
            "public_with_code": N_("With phone number or badge"),
            "authenticated": N_("Only when signed in"),
            "disabled": N_("Off"),
        },
    ),
    Labels(
        EligibleSet,
        {
            "all_members": N_("Everyone on the shift"),
            "explicit_denylist": N_("Everyone on the shift but those who are denied"),
            "explicit_allowlist": N_("Only those who are allowed by name"),
        },
    ),
    Labels(Access, {"allow": N_("Allowed"), "deny": N_("Denied")}),
    Labels(AbsenceReason, {"sick": N_("Ill"), "personal": N_("Personal reasons"), "other": N_("Something else")}),
]
