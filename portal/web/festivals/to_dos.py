"""What needs doing, from the checks that the features declare."""

from datetime import datetime
from typing import NamedTuple

from flask import url_for

from portal.core import wiring
from portal.core.db.database import db
from portal.festivals.checks import ToDoCheck
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.web.kit import navigation
from portal.web.kit.declarations import MenuEntry, Pages

_MOST_READ_AT_ONCE = 1500  # People.


class Line(NamedTuple):
    check: ToDoCheck
    number: int
    message: str
    url: str


def lines_of(festival: Festival, now: datetime, with_slow: bool) -> list[Line]:
    """Runs the checks whose lists the actor can open. Faults come first, and slow checks last, so no line moves."""
    is_over = festival.calendar.span.end <= now
    checks = [
        check
        for check in wiring.declared(ToDoCheck)
        if (with_slow or not check.is_slow) and (check.outlasts_festival or not is_over) and _is_offered(check)
    ]
    return [
        Line(check, each.count, each.message, url_for(check.endpoint, **each.values))
        for check in sorted(checks, key=lambda check: (check.is_slow, not check.is_fault))
        for each in check.run(festival)
        if each.count
    ]


def is_large(festival: Festival) -> bool:
    """Tells whether reading everyone would keep a page waiting."""
    people = Participant.of(festival.id).with_only_columns(Participant.id)
    return db.session.scalar(people.offset(_MOST_READ_AT_ONCE).limit(1)) is not None


def _is_offered(check: ToDoCheck) -> bool:
    """A page belongs to the part of the menu entry that it lies under."""
    if not (navigation.may_open(check.endpoint) and navigation.shows(check.part)):
        return False
    blueprint = check.endpoint.partition(".")[0]
    pages = wiring.find_declared(Pages, blueprint)
    under = pages.under if pages else None
    return all(
        navigation.shows(entry.part) or entry.else_under
        for entry in wiring.declared(MenuEntry)
        if (entry.title == under if under else any(each.startswith(f"{blueprint}.") for each in entry.endpoints))
    )
