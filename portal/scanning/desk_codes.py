"""Attaching and replacing wristbands at the desk, which checks their wearer in, and undoing that."""

from collections.abc import Iterable
from datetime import datetime, timedelta

from portal.arrivals import arrivals
from portal.arrivals.arrivals import CheckInFields
from portal.arrivals.models import Arrival
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.i18n.translation import _
from portal.core.problems import conflict
from portal.credentials import credentials
from portal.credentials.models import Credential, CredentialType
from portal.engine.enums import CredentialStatus
from portal.festivals.models import Festival
from portal.participants.models import Participant


def check_in_wearer(festival: Festival, credential: Credential, now: datetime) -> bool:
    """Checks in whoever has just been given a code, unless they are blocked. Returns whether that is news."""
    person = Participant.get(festival.id, credential.participant_id)
    return person.is_admitted and arrivals.check_in(festival, person, CheckInFields(), now, _step(credential))


def undoable(festival: Festival, theirs: Iterable[Credential], now: datetime) -> list[Credential]:
    """Returns the codes that were attached or replaced a moment ago."""
    since = now - timedelta(seconds=festival.settings.undo_window_seconds)
    recent = (each for each in theirs if each.created_at > since and each.status is CredentialStatus.ACTIVE)
    return [each for each in recent if each.replaces_id or each.credential_type is not CredentialType.QR]


def undo(festival: Festival, credential: Credential, now: datetime) -> None:
    """Frees a code that went to the wrong person. What it replaced works again, and the check-in with it is undone."""
    lock(Participant, [credential.participant_id])
    db.session.refresh(credential)
    if not undoable(festival, [credential], now):
        raise conflict("undo_not_allowed", _("This can no longer be undone. Revoke the code instead."))
    credentials.withdraw(credential)
    arrivals.take_back(festival, Arrival.step == _step(credential), now)


def _step(credential: Credential) -> str:
    return f"credential {credential.id}"
