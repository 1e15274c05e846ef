"""A volunteer's shifts as a calendar. Its link opens nothing else, since calendars get shared."""

import hmac
from datetime import datetime

from sqlalchemy import select

from portal.core.db.database import db
from portal.core.i18n.times import clock_time
from portal.core.i18n.translation import _
from portal.core.problems import not_found
from portal.core.security.keys import unseal
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.passes import pass_links
from portal.passes.models import PassLink
from portal.shifts.models import WORKED
from portal.volunteering.listings import Planner


def secret_of(person: Participant) -> str:
    """Returns the secret of someone's calendar.

    It follows from the personal link, and so ends when that is replaced.
    """
    return _secret(pass_links.tokens_of([person.id])[person.id])


def holder_of(participant_id: int, secret: str) -> Participant:
    sealed = db.session.scalar(select(PassLink.sealed_token).filter_by(participant_id=participant_id))
    if sealed and hmac.compare_digest(_secret(unseal(sealed)).encode(), secret.encode(errors="replace")):
        return db.session.get_one(Participant, participant_id)
    raise not_found()


def feed(festival: Festival, person: Participant, now: datetime) -> bytes:
    from icalendar import Calendar, Event  # Few requests need it.

    calendar = Calendar(prodid="-//Stagedoor//Shifts//EN", version="2.0")
    calendar.add("x-wr-calname", festival.name)
    for shift in Planner(festival, person, now).own():
        report = (
            _("Report at %(time)s.", time=clock_time(shift.report_at, festival.calendar)) if shift.report_at else None
        )
        event = Event()
        for name, value in {
            "uid": f"{shift.id}-{person.uuid}@stagedoor",
            "dtstamp": now,
            "dtstart": shift.starts_at,
            "dtend": shift.ends_at,
            "summary": f"{shift.title} ({shift.section})",
            "location": shift.location,
            "description": "\n\n".join(filter(None, (report, shift.description, shift.instructions))),
            "status": "CONFIRMED" if shift.status in WORKED else "TENTATIVE",
        }.items():
            if value:
                event.add(name, value)
        calendar.add_component(event)
    return bytes(calendar.to_ical())


def _secret(token: str) -> str:
    return hmac.digest(token.encode(), b"calendar", "sha256").hex()[:40]
