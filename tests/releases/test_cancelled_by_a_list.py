"""Up to schema 0003, an import only revoked the codes of someone whom a list called cancelled."""

from pathlib import Path

from sqlalchemy import select, text

from portal.app import create_app
from portal.core.db import work
from portal.core.db.database import db
from portal.credentials import lookup
from portal.entitlements.models import Entitlement
from portal.festivals.models import Festival
from portal.jobs.runner import run_waiting_jobs
from portal.operations import schema
from portal.operations.backups import revisions
from portal.operations.backups.copying import copy_rows
from portal.participants import cancelling
from portal.participants.models import Participant
from portal.shifts.assignments import shifts_of
from tests.releases.test_opening import database_of, settings  # noqa: F401

VOLUNTEER, STOPPED_BY_HAND = 26, 21  # People of the kept festival.
REVOKE = text("UPDATE credentials SET status = 'revoked', status_reason = :why WHERE participant_id = :id")
REFUND_ONE = text("UPDATE credentials SET status = 'revoked', status_reason = 'Refunded' WHERE status = 'lost'")


def test_upgrade_cancels_them_and_nobody_else(settings, tmp_path, at):  # noqa: F811
    kept = database_of(Path(__file__).with_name("0003.zip"), tmp_path)
    with kept.begin() as old:
        old.execute(REVOKE, {"id": VOLUNTEER, "why": "Remboursé (carte)"})
        old.execute(REVOKE, {"id": STOPPED_BY_HAND, "why": "Lent to a friend"})
        old.execute(REFUND_ONE)
    with create_app(settings.model_copy(update={"redis_url": None})).test_request_context():
        revisions.create_tables("0003")
        with kept.connect() as rows, db.engine.begin() as into:
            copy_rows(rows, into)
        schema.upgrade()
        run_waiting_jobs()
        [cancelled] = db.session.scalars(select(Participant).where(Participant.cancelled_at.is_not(None)))
        assert (cancelled.id, cancelled.cancel_reason) == (VOLUNTEER, "Remboursé (carte)")
        festival = db.session.get_one(Festival, cancelled.festival_id)
        assert shifts_of(festival, VOLUNTEER) == []
        assert db.session.scalars(select(Entitlement).filter_by(participant_id=VOLUNTEER, revoked_at=None)).all() == []
        codes = [each.id for each in lookup.of_participant(VOLUNTEER)]
        with work.unit_of_work():
            cancelling.reinstate(festival, cancelled)
        assert [each.id for each in lookup.of_participant(VOLUNTEER) if each.status == "active"] == codes
