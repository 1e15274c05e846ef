"""What a person's badge can say."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import Any

from babel.dates import format_date

from portal.badges.access import Access, access_of
from portal.badges.placeholders import FIELD, SEPARATOR
from portal.core.db.database import db
from portal.core.files import storage
from portal.core.i18n import times
from portal.core.i18n.languages import current_language
from portal.core.i18n.translation import N_, _, translate
from portal.credentials.lookup import printable_codes
from portal.engine.enums import GroupKind, ParticipantType
from portal.engine.on_site import stretches
from portal.extra_fields import definitions
from portal.festivals.models import Festival
from portal.participants import members
from portal.participants.crowd_types import CrowdType
from portal.participants.models import Group, Participant

SAMPLE_CODE = "BCDFGHJKLNPRSTVX" * 2
_TYPES = {"crew": N_("Crew"), "travel_party": N_("Artist party"), "guest": N_("Guest"), "responder": N_("Accredited")}
_MOST_DAYS = 10  # More are shown as ranges.


@dataclass(frozen=True)
class Badge:
    participant_id: int
    name: str
    participant_type: ParticipantType
    group_ids: frozenset[int]
    code: str
    photo: str | None  # The path of its file.
    zones: tuple[str, ...]
    days: tuple[str, ...]
    values: dict[str, str]  # By placeholder.
    crowd_type: CrowdType | None = None


def badges_for(
    festival: Festival, participant_ids: Sequence[int], spare_code: str | None = None
) -> tuple[list[Badge], list[Participant]]:
    """Returns the badges in the order given, and who gets none: the blocked, the cancelled, those with no good code.

    With a `spare_code` everyone gets one, for a preview.
    """
    found = db.session.scalars(Participant.of(festival.id).where(Participant.id.in_(participant_ids)))
    by_id = {person.id: person for person in found}
    people = [by_id[participant_id] for participant_id in participant_ids if participant_id in by_id]
    admitted = [person.id for person in people if not why_left_out(person)]
    codes, access, groups = printable_codes(admitted), access_of(festival, by_id), members.groups_of(by_id)
    shared = _shared_values(festival)
    badges = [
        _badge(person, code, access[person.id], groups[person.id], shared | _field_values(festival, person))
        for person in people
        if (code := codes.get(person.id, spare_code))
    ]
    return badges, [person for person in people if person.id not in codes]


def why_left_out(person: Participant) -> str | None:
    """Returns `cancelled` or `blocked` for someone who must not get a badge."""
    if person.is_admitted:
        return None
    return "cancelled" if person.cancelled else "blocked"


def sample_badge(festival: Festival) -> Badge:
    """Makes the badge of a made-up person, for showing a design."""
    details = {"name": "Alex Example", "affiliation": _("Main stage"), "role": _("Sound engineer"), "fields": {}}
    person = Participant(id=0, participant_type=ParticipantType.CREW, **details)
    zones = {"SI": _("Site"), "BA": _("Backstage"), "GR": _("Green room")}
    access = Access(((_("All areas"), festival.calendar.days),), zones, festival.calendar.days)
    return _badge(person, SAMPLE_CODE, access, [], _shared_values(festival))


def _shared_values(festival: Festival) -> dict[str, str]:
    return {"festival": festival.name, "dates": times.day_range(festival.start_date, festival.end_date)}


def _field_values(festival: Festival, person: Participant) -> dict[str, str]:
    """A badge is read by everyone, so it has no private field."""
    defined = definitions.of_festival(festival)
    return {
        FIELD + title: _as_text(value)
        for title, value in defined.without_private(defined.tidied(person.fields)).items()
    }


def _badge(person: Participant, code: str, access: Access, groups: list[Group], shared: dict[str, str]) -> Badge:
    first, _space, last = person.name.partition(" ")
    has_parts = person.first_name or person.last_name
    days = _day_labels(access.days, current_language())
    crowd = next((CrowdType.of(each) for each in groups if each.id == person.crowd_type_id), None)
    # That someone applied says less than what they applied as.
    has_applied = person.participant_type is ParticipantType.RESPONDER
    form = next((each.name for each in groups if each.kind is GroupKind.FORM and has_applied), None)
    plain = form or translate(_TYPES[person.participant_type])
    values = {
        **shared,
        **{key: getattr(person, key) or "" for key in ("name", "affiliation", "role", "email", "phone", "external_id")},
        "first_name": person.first_name or "" if has_parts else first,
        "last_name": person.last_name or "" if has_parts else last,
        "type": crowd.name if crowd and (crowd.base_type or has_applied) else plain,
        "crowd_type": crowd.name if crowd else plain,
        "groups": SEPARATOR.join(group.name for group in groups),
        "passes": SEPARATOR.join(_pass_label(name, own, access.days) for name, own in access.passes),
        "zones": "\n".join(
            f"{short}: {_pass_label(name, access.zone_days.get(short, ()), access.days)}"
            for short, name in access.zones.items()
        ),
        "days": SEPARATOR.join(days),
        "code": code,
    }
    photo = str(path) if person.photo and (path := storage.path_of(person.photo)).is_file() else None
    group_ids = frozenset(group.id for group in groups)
    return Badge(
        person.id,
        person.name,
        person.participant_type,
        group_ids,
        code,
        photo,
        tuple(_zone_tile(short, access.zone_days.get(short, ())) for short in access.zones),
        days,
        values,
        crowd,
    )


def _pass_label(name: str, own_days: tuple[date, ...], badge_days: tuple[date, ...]) -> str:
    """Adds its days to a pass that is valid on fewer than the badge shows, lest it be honoured on all of them."""
    if not own_days or own_days == badge_days:
        return name
    return f"{name} ({', '.join(_day_labels(own_days, current_language()))})"


def _zone_tile(code: str, days: tuple[date, ...]) -> str:
    """Adds the days' numbers, as in "BA 16–17", to a zone that is open on fewer days than the badge shows."""
    runs = ("–".join(dict.fromkeys(str(day.day) for day in run)) for run in stretches(days))
    return f"{code} {','.join(runs)}" if days else code


def _as_text(value: Any) -> str:
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    return ", ".join(filter(None, value)) if isinstance(value, list) else str(value)


@lru_cache(maxsize=256)
def _day_labels(days: tuple[date, ...], language: str) -> tuple[str, ...]:
    if len(days) <= _MOST_DAYS:
        return tuple(format_date(day, "ccc d", locale=language).replace(".", "") for day in days)
    firsts = [day for n, day in enumerate(days) if n == 0 or (day - days[n - 1]).days > 1]
    lasts = [day for n, day in enumerate(days) if n == len(days) - 1 or (days[n + 1] - day).days > 1]
    return tuple(times.day_range(first, last) for first, last in zip(firsts, lasts, strict=True))
