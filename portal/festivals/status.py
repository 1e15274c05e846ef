"""A festival's status, from draft to closed. Only `closed` changes what can be done."""

from collections.abc import Callable
from dataclasses import dataclass

from pydantic import Field

from portal.core import clock, wiring
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.fields import Fields, Name
from portal.core.i18n.folding import fold
from portal.core.i18n.translation import _
from portal.core.problems import conflict, invalid
from portal.core.wiring import Declaration
from portal.festivals import read_only
from portal.festivals.models import Festival, FestivalStatus

NEXT: dict[FestivalStatus, tuple[FestivalStatus, ...]] = {
    FestivalStatus.DRAFT: (FestivalStatus.PUBLISHED,),  # Every festival has the name and dates that this takes.
    FestivalStatus.PUBLISHED: (FestivalStatus.REGISTRATION_OPEN, FestivalStatus.DRAFT),
    FestivalStatus.REGISTRATION_OPEN: (FestivalStatus.BUILDUP, FestivalStatus.PUBLISHED),
    FestivalStatus.BUILDUP: (FestivalStatus.SHOWDAY,),
    FestivalStatus.SHOWDAY: (FestivalStatus.TEARDOWN,),
    FestivalStatus.TEARDOWN: (FestivalStatus.CLOSED,),
    FestivalStatus.CLOSED: (),
}

entering_status: wiring.Signal[[Festival, FestivalStatus]] = wiring.Signal("A festival is about to get a new status")


class StatusFields(Fields):
    status: FestivalStatus


class ConfirmationFields(Fields):
    confirm: Name = Field(description="The festival's name, since this cannot be undone.")

    def check(self, festival: Festival) -> None:
        if fold(self.confirm) != fold(festival.name):
            raise invalid("confirm", _("Type the festival's name, %(name)s, to confirm.", name=festival.name))


@dataclass(frozen=True)
class StatusPrerequisite(Declaration):
    """Something that a festival needs for a status. The function says what is lacking, or returns None."""

    status: FestivalStatus
    run: Callable[[Festival], str | None]


def lacking_for(festival: Festival, status: FestivalStatus) -> str | None:
    needed = (each for each in wiring.declared(StatusPrerequisite) if each.status is status)
    return next(filter(None, (each.run(festival) for each in needed)), None)


def move(festival: Festival, status: FestivalStatus) -> None:
    """Moves a festival one step, to a status that may follow its own."""
    _lock(festival)
    if status is festival.status:
        return
    if status not in NEXT[festival.status]:
        steps = {"now": festival.status, "next": ", ".join(NEXT[festival.status])}
        raise conflict("invalid_transition", _("From %(now)s a festival can only go to: %(next)s.", **steps), "status")
    if lacking := lacking_for(festival, status):
        raise conflict("prerequisite_missing", lacking, "status")
    _enter(festival, status)


def close(festival: Festival, confirmation: ConfirmationFields) -> None:
    """Closes a festival from any status, for those who never stepped through them."""
    confirmation.check(festival)
    _lock(festival)
    _enter(festival, FestivalStatus.CLOSED)


def _lock(festival: Festival) -> None:
    lock(Festival, [festival.id])
    db.session.refresh(festival)
    read_only.refuse_if_closed(festival)


def _enter(festival: Festival, status: FestivalStatus) -> None:
    entering_status.send(festival, status)
    festival.status = status
    if status is FestivalStatus.CLOSED:
        festival.closed_at = clock.now()
        read_only.stop_jobs(festival)
    db.session.flush()
