"""The roles in words."""

from collections.abc import Iterable

from portal.accounts.models import FestivalRole, Role
from portal.core.i18n import labels
from portal.core.i18n.translation import N_, translate

_EXPLAINED: dict[Role | FestivalRole, str] = {
    Role.OWNER: N_("Everything, in every festival."),
    Role.ADMIN: N_("Everything, except making and removing owners."),
    Role.MEMBER: N_("Only what their role in each festival allows."),
    FestivalRole.MANAGER: N_("Everything in this festival, including its team."),
    FestivalRole.DESK: N_("Finds, adds and edits people, prints badges, attaches wristbands and scans."),
    FestivalRole.SECTION_LEAD: N_("The people, shifts, attendance and allocations of their own teams."),
    FestivalRole.SUPERVISOR: N_("Scans, and can override a refusal. Cannot browse the list."),
    FestivalRole.SCANNER: N_("Scans at checkpoints. Cannot browse the list."),
    FestivalRole.VIEWER: N_("Sees people, shifts, scans and reports, but no codes. Changes nothing."),
}


def explained(role: Role | FestivalRole) -> str:
    return translate(_EXPLAINED[role])


def kinds(roles: Iterable[Role | FestivalRole]) -> list[tuple[str, str, str]]:
    return [(role, labels.label(role), explained(role)) for role in roles]
