"""The fields, such as `{first_name}`, that a text for many people can hold, and their values for each."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date, datetime
from functools import lru_cache

from sqlalchemy import select

from portal.core import clock
from portal.core.db.database import db
from portal.core.i18n import times
from portal.core.i18n.languages import current_language
from portal.core.i18n.translation import N_, _
from portal.core.markdown import FIELD, Link
from portal.core.problems import invalid
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.shifts.models import WORKED, Assignment, Location, Shift

MEANINGS = {
    "name": N_("Their name"),
    "first_name": N_("Their first name, or else their whole name"),
    "last_name": N_("Their last name, or else their whole name"),
    "affiliation": N_("Their act, company or team"),
    "role": N_("Their role"),
    "next_shift": N_("Their next shift, with its time and place"),
    "pass_link": N_("The link to their own page"),
    "festival": N_("The festival's name"),
    "festival_dates": N_("The festival's dates"),
}


def check(text: str, field: str) -> None:
    """Refuses a text with a field that does not exist, which everyone would get in its braces."""
    if unknown := next((name for name in FIELD.findall(text) if name not in MEANINGS), None):
        known = ", ".join(f"{{{name}}}" for name in MEANINGS)
        raise invalid(field, _("There is no field %(name)s. Use one of %(known)s.", name=f"{{{unknown}}}", known=known))


def values_for(festival: Festival, name: str, link: str, **known: str | None) -> dict[str, str]:
    """Returns every field's value for someone of whom this much is known. A name is never split by guessing."""
    return {
        **dict.fromkeys(MEANINGS, ""),
        **dict.fromkeys(("name", "first_name", "last_name"), name),
        **{field: value for field, value in known.items() if value},
        "pass_link": Link(link),
        "festival": festival.name,
        "festival_dates": _dates(festival.start_date, festival.end_date, current_language()),
    }


def values_of(
    festival: Festival, people: Sequence[Participant], links: dict[int, str], text: str, at: datetime | None = None
) -> dict[int, dict[str, str]]:
    """Returns the values for a text, by participant. `links` is from `pass_links.urls_of`. It writes nothing."""
    shifts = _next_shifts(festival, [each.id for each in people], at or clock.now()) if "{next_shift}" in text else {}
    none = _("no further shift")
    return {
        each.id: values_for(
            festival,
            each.name,
            links[each.id],
            first_name=each.first_name,
            last_name=each.last_name,
            affiliation=each.affiliation,
            role=each.role,
            next_shift=shifts.get(each.id) or none,
        )
        for each in people
    }


def without_links(values: Mapping[str, str]) -> dict[str, str]:
    """Returns the values with words in place of the link, for a page that someone else may be reading."""
    return {**values, "pass_link": _("(the link to the pass)")}


def _next_shifts(festival: Festival, participant_ids: Collection[int], at: datetime) -> dict[int, str]:
    coming = (
        select(Assignment.participant_id, Shift.title, Shift.starts_at, Location.name)
        .select_from(Assignment)
        .join(Shift)
        .outerjoin(Location)
        .where(Assignment.participant_id.in_(participant_ids), Assignment.status.in_(WORKED), Shift.ends_at > at)
    )
    return {
        participant_id: ", ".join(filter(None, (title, times.long_time(starts_at, festival.calendar), place)))
        for participant_id, title, starts_at, place in db.session.execute(coming.order_by(Shift.starts_at.desc()))
    }


@lru_cache(maxsize=32)
def _dates(first: date, last: date, language: str) -> str:
    return times.day_range(first, last)
