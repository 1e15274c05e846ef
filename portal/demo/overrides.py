"""The demo's supervisors, and the few refusals that they have overridden."""

from datetime import timedelta

from portal.core import clock
from portal.core.db import work
from portal.core.db.database import db
from portal.credentials.lookup import printable_codes
from portal.engine.enums import Action, Reason
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.scanning import log, overriding, supervisors
from portal.scanning.checkpoint_setups import get_setup
from portal.scanning.requests import Operator

_REASONS = ("The tour manager vouches for them", "Carries the band's gear")
_AFTER = timedelta(seconds=20)


def add_overrides(festival: Festival) -> None:
    with work.unit_of_work():
        chiefs = db.session.scalars(Participant.of(festival.id).filter_by(role="Supervisor").limit(2)).all()
        for chief in chiefs:
            supervisors.mark(festival, chief.id, True)
        if not chiefs:
            return
        badge = printable_codes([chiefs[0].id])[chiefs[0].id]
        no_pass = log.ScanFilter(reason=Reason.NOT_ENTITLED, scan_type=Action.ACCESS_IN, until=clock.now() - _AFTER)
        for refused, reason in zip(db.session.scalars(log.latest(festival, no_pass, 2)).all(), _REASONS, strict=False):
            fields, setup = (
                overriding.OverrideFields(reason=reason, supervisor=badge),
                get_setup(festival, refused.checkpoint_id),
            )
            overriding.override(festival, setup, refused, fields, Operator(None), refused.scanned_at + _AFTER)
