"""Fills {name} and its kin into a box's text. What is filled in is never looked at again, so it stays text."""

import re
from collections.abc import Mapping

from portal.core.i18n.translation import N_, _

FIELD = "field:"
TITLES = {
    "name": N_("Name"),
    "first_name": N_("First name"),
    "last_name": N_("Last name"),
    "type": N_("Type"),
    "crowd_type": N_("Crowd type, or else type"),
    "affiliation": N_("Affiliation"),
    "role": N_("Role"),
    "groups": N_("Groups"),
    "email": N_("Email"),
    "phone": N_("Phone"),
    "external_id": N_("External id"),
    "passes": N_("Passes"),
    "zones": N_("Zones, with their codes"),
    "days": N_("Valid days"),
    "code": N_("Code"),
    "festival": N_("Festival"),
    "dates": N_("Festival dates"),
}
SEPARATOR = " · "
_LONGEST = 2000
_PLACEHOLDER = re.compile(r"\{([a-z_]+|field:[^{}\n]+)\}")


def check_placeholders(text: str) -> str:
    for key in _PLACEHOLDER.findall(text):
        if not _exists(key):
            raise ValueError(_("There is no placeholder %(key)s.", key=f"{{{key}}}"))
    return text


def without_unknown(text: str) -> str:
    """Marks the placeholders that do not exist, so that the rest can be shown: {nmae} becomes nmae?"""
    return _PLACEHOLDER.sub(lambda found: found[0] if _exists(found[1]) else f"{found[1]}?", text)


def _exists(key: str) -> bool:
    return key in TITLES or key.startswith(FIELD)


def fill_in(text: str, values: Mapping[str, str]) -> str:
    """Fills in a text's placeholders.

    A line, or a part between two dots, is left out if all its placeholders are empty.
    """
    lines = []
    for line in text.splitlines():
        parts = [part for part in line.split(SEPARATOR) if _has_content(part, values)]
        if parts:
            lines.append(_PLACEHOLDER.sub(lambda found: values.get(found[1], ""), SEPARATOR.join(parts)).strip())
    filled = "\n".join(lines).strip()
    return filled if len(filled) <= _LONGEST else filled[:_LONGEST] + "…"


def _has_content(part: str, values: Mapping[str, str]) -> bool:
    keys = _PLACEHOLDER.findall(part)
    return not keys or any(values.get(key) for key in keys)
