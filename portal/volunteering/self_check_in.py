"""A volunteer checks themselves in. The verdict and the distance are kept, and the position is not."""

import hmac
from datetime import datetime
from typing import Annotated, Any, NamedTuple

from pydantic import BeforeValidator, Field

from portal.core.db.database import db
from portal.core.fields import Fields, Id, tidy_line
from portal.core.i18n.numbers import number
from portal.core.i18n.times import short_time
from portal.core.i18n.translation import _
from portal.core.problems import invalid, not_found
from portal.core.security.clients import limits_on
from portal.core.security.rate_limits import check_attempts, count_attempt
from portal.credentials import codes
from portal.engine.self_check_in import Attempt, Position, Refusal, Volunteer, metres_between, refusal_of
from portal.festivals import read_only
from portal.festivals.models import Festival
from portal.participants import contacts
from portal.participants.models import Participant
from portal.shifts.models import WORKED, Location, Shift
from portal.volunteering import attendance, claims, policies
from portal.volunteering.models import AccountLink, CheckInAttempt, Method

# A whole crew shares the site's address, so its limits are wide. Guessing at one person is what is held tight.
_TRIES_A_BROWSER, _TRIES_AN_ADDRESS = 1200, 6000  # A minute.
_MISSES_A_BROWSER, _MISSES_AN_ADDRESS, _CLIENT_SECONDS = 150, 3000, 1200
_MISSES_A_PERSON, _PERSON_SECONDS = 10, 300


def _as_text(value: Any) -> Any:
    return "" if value is None else tidy_line(str(value)) if type(value) in (str, int) else value


_Typed = Annotated[str, Field(max_length=512), BeforeValidator(_as_text)]


class CheckInFields(Fields):
    shift_id: Id
    identifier: _Typed = Field("", description="A phone number or a badge's code.")
    check_in_code: _Typed = ""
    lat: float | None = None
    lng: float | None = None


class Outcome(NamedTuple):
    """It never names the person, since anyone can type a phone number."""

    reason: Refusal | None
    message: str
    distance_m: int | None = None
    checked_in_at: datetime | None = None


def get_festival(festival_id: int) -> Festival:
    """Gets a festival for someone who belongs to no organisation."""
    festival = db.session.get(Festival, festival_id)
    if festival is None or festival.deleted_at:
        raise not_found()
    return read_only.enter(festival)


def check_in(
    festival: Festival, fields: CheckInFields, client: str, now: datetime, signed_in: Participant | None = None
) -> Outcome:
    count_attempt(limits_on("check-in", client, _TRIES_A_BROWSER, _TRIES_AN_ADDRESS))
    by_address = limits_on("missed check-in", client, _MISSES_A_BROWSER, _MISSES_AN_ADDRESS)
    by_person = {f"check-in-miss:{fields.shift_id}:{_guess_key(fields.identifier)}": _MISSES_A_PERSON}
    if not signed_in:  # Nobody finds the code on a badge by guessing, so its holder need not wait for those who try.
        check_attempts(by_person if codes.is_generated(fields.identifier.upper()) else by_address | by_person)
    shift, position = Shift.referenced(festival.id, fields.shift_id, "shift_id"), _position(fields)
    person = signed_in or _recognise(festival, shift, fields.identifier, now)
    place = Location.get(festival.id, shift.location_id) if shift.location_id else None
    centre = Position(place.lat, place.lng) if place and place.lat is not None and place.lng is not None else None
    distance = metres_between(position, centre) if position and centre else None
    code = "".join(fields.check_in_code.split()).encode()
    attempt = Attempt(
        _facts(shift, person) if person else None,
        signed_in is not None,
        hmac.compare_digest(code, shift.check_in_code.encode()),
        distance,
    )
    reason = refusal_of(
        attempt, policies.policy_of(shift), policies.window_of(shift), place.radius_m if place else 0, now
    )
    if reason is Refusal.NOT_RECOGNISED:
        count_attempt(by_person, _PERSON_SECONDS)
        count_attempt(by_address, _CLIENT_SECONDS)
    if person is None or reason in (Refusal.CHECK_IN_DISABLED, Refusal.SIGN_IN_REQUIRED, Refusal.NOT_RECOGNISED):
        return Outcome(reason, _message(festival, shift, reason, now))
    metres = None if distance is None else round(distance)
    claims.lock_place(festival, shift.id, person)
    who = {"festival_id": festival.id, "shift_id": shift.id, "participant_id": person.id}
    db.session.add(CheckInAttempt(**who, reason=reason, distance_m=metres))
    if reason is Refusal.OUTSIDE_GEOFENCE:
        return Outcome(reason, _how_to_get_inside(place if centre else None, metres), metres)
    since = None if reason else attendance.arrive(shift, person, Method.SELF, now, metres).checked_in_at
    return Outcome(reason, _message(festival, shift, reason, since or now), metres, since)


def _position(fields: CheckInFields) -> Position | None:
    if fields.lat is None or fields.lng is None:
        return None
    if abs(fields.lat) > 90 or abs(fields.lng) > 180:
        message = _("That position is not on Earth. Switch location off and on and try again, or ask a coordinator.")
        raise invalid("lat" if abs(fields.lat) > 90 else "lng", message)
    return Position(fields.lat, fields.lng)


def _guess_key(identifier: str) -> str:
    """The same however a phone number is spaced or prefixed."""
    signs = "".join(filter(str.isalnum, identifier)).lower()
    return signs[-7:] if signs.isdecimal() else signs


def _recognise(festival: Festival, shift: Shift, identifier: str, now: datetime) -> Participant | None:
    """Of people who share a phone, the one on this shift. If several are, the number does not tell."""
    if holder := attendance.holder_of(festival, identifier, now):
        return holder
    people = [person for person in contacts.by_phone(festival.id, identifier) if not person.cancelled]
    expected = [person for person in people if _facts(shift, person).is_assigned] if len(people) > 1 else people
    return None if len(expected) > 1 else next(iter(expected or people), None)


def _facts(shift: Shift, person: Participant) -> Volunteer:
    place = claims.find_assignment(shift.id, person.id)
    return Volunteer(
        is_assigned=place is not None and place.status in WORKED,
        is_blocked=not person.is_admitted,
        has_account=db.session.get(AccountLink, person.id) is not None,
        overrides=policies.overrides_of(shift, person.id),
    )


def _message(festival: Festival, shift: Shift, reason: Refusal | None, now: datetime) -> str:
    opens_at = policies.window_of(shift).opens_at
    match reason:
        case Refusal.CHECK_IN_DISABLED:
            return _("This shift has no self check-in. Report to its coordinator.")
        case Refusal.SIGN_IN_REQUIRED:
            return _("Sign in to check in to this shift, or report to its coordinator.")
        case Refusal.NOT_RECOGNISED:
            return _("That did not match. Check your number and the shift's code, or try the code on your badge.")
        case Refusal.NOT_ELIGIBLE:
            return _("You cannot check yourself in to this shift. Report to its coordinator.")
        case Refusal.OUTSIDE_WINDOW if now < opens_at:
            return _("Check-in opens at %(time)s.", time=short_time(opens_at, festival.calendar, now))
        case Refusal.OUTSIDE_WINDOW:
            return _("Check-in has closed. Ask a coordinator to record your hours.")
    return _("You are checked in to %(title)s.", title=shift.title)


def _how_to_get_inside(place: Location | None, metres: int | None) -> str:
    if place is None:
        return _("This shift has no position on the map to check you against. Report to its coordinator.")
    if metres is None:
        return _("We need your position. Allow this site to use your location and try again, or ask a coordinator.")
    values = {"metres": number(metres), "place": place.name, "radius": place.radius_m}
    return _("You are %(metres)s m from %(place)s. Go within %(radius)s m of it and try again.", **values)
