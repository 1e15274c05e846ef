"""Allowing or denying one person to check themselves in."""

from typing import Any

from portal.accounts.permissions import Permission
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.volunteering import policies
from portal.volunteering.models import CheckInOverride
from portal.web.kit.access import pages
from portal.web.kit.editors import Editor
from portal.web.kit.forms import read_query
from portal.web.volunteering.check_in_policies import Invitees, scope_choices

blueprint = pages("check_in_overrides")


def _context(festival: Festival, override: CheckInOverride | None) -> dict[str, Any]:
    participant_id = override.participant_id if override else read_query(Invitees).participant_id
    return scope_choices(festival, override) | {
        "person": participant_id and Participant.get(festival.id, participant_id)
    }


Editor(
    "self-check-in/exceptions",
    CheckInOverride,
    policies.OverrideFields,
    "volunteering/coordinators/override.html",
    policies.save_override,
    permission=Permission.MANAGE_SHIFTS,
    context=_context,
    back="check_in_policies.index",
).register(blueprint)
