"""What a wallet pass shows, whichever wallet holds it."""

import hashlib
from collections.abc import Sequence
from datetime import date, datetime
from typing import NamedTuple

from portal.badges.access import access_of
from portal.core.db.database import db
from portal.core.i18n.languages import speaking
from portal.core.i18n.translation import _
from portal.credentials.lookup import printable_codes
from portal.days import on_site
from portal.engine.spans import Span
from portal.festivals import day_lists
from portal.festivals.models import Festival
from portal.messaging.branding import stationery_of
from portal.participants.models import Participant
from portal.wallets.models import WalletPass


class Look(NamedTuple):
    """What all of a festival's passes share."""

    festival: str
    colour: str
    logo: str | None  # A PNG in the data folder.
    contact: str | None
    ends_at: datetime


class Line(NamedTuple):
    key: str
    label: str
    text: str


class Face(NamedTuple):
    look: Look
    code: str | None  # Without one the pass is void.
    name: Line
    front: tuple[Line, ...] = ()
    back: tuple[Line, ...] = ()
    days: tuple[Span, ...] = ()

    @property
    def digest(self) -> str:
        return hashlib.sha256(repr(self).encode()).hexdigest()[:32]


def look_of(festival: Festival) -> Look:
    stationery = stationery_of(festival)
    return Look(
        festival.name,
        stationery.look.colour,
        stationery.look.logo,
        stationery.fields.reply_to,
        festival.calendar.span.end,
    )


def faces_of(festival: Festival, passes: Sequence[WalletPass]) -> dict[int, Face]:
    """Returns what each pass shows now, in its own language, by the pass's id."""
    ids = {each.participant_id for each in passes if not each.ended_at and not festival.deleted_at}
    listed = Participant.of(festival.id).where(Participant.id.in_(ids)).execution_options(populate_existing=True)
    people = {person.id: person for person in db.session.scalars(listed)}
    codes = printable_codes(person.id for person in people.values() if person.is_admitted)
    look, access, days = look_of(festival), access_of(festival, codes), on_site.days_of(festival, codes)
    faces = {}
    for each in passes:
        with speaking(each.language):
            person = None if each.ended_at else people.get(each.participant_id)
            if person and (code := codes.get(person.id)):
                held = access[person.id]
                passes_held, zones = [name for name, _days in held.passes], list(held.zones.values())
                # As on a badge, the days are those on which a gate opens.
                faces[each.id] = _valid(festival, look, person, code, held.days or days[person.id], zones, passes_held)
            else:
                faces[each.id] = _void(look, person)
    return faces


def _valid(
    festival: Festival,
    look: Look,
    person: Participant,
    code: str,
    days: Sequence[date],
    zones: list[str],
    passes: list[str],
) -> Face:
    front = (Line("days", _("Days"), day_lists.in_words(days)), Line("zones", _("Zones"), ", ".join(zones)))
    back = (
        Line("passes", _("Passes"), ", ".join(passes)),
        Line("affiliation", _("Affiliation"), person.affiliation or ""),
        Line("role", _("Role"), person.role or ""),
        Line("contact", _("Questions"), look.contact or ""),
    )
    return Face(
        look,
        code,
        Line("name", _("Name"), person.name),
        tuple(line for line in front if line.text),
        tuple(line for line in back if line.text),
        tuple(map(festival.calendar.span_of, days)),
    )


def _void(look: Look, person: Participant | None) -> Face:
    """It does not say why, as a block's reason is private."""
    if person is None:
        return Face(look, None, Line("name", "", _("No longer valid")))
    return Face(look, None, Line("name", _("Name"), person.name), (Line("days", _("Days"), _("No longer valid")),))
