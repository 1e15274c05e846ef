"""A festival's first page."""

from flask import render_template
from flask.typing import ResponseReturnValue
from sqlalchemy import select

from portal.accounts.permissions import Permission
from portal.badges import printing
from portal.core.database import db
from portal.core.outbox.models import Job, JobStatus
from portal.core.paging import count
from portal.entitlements.models import Item, Rule
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.scanning import log
from portal.scanning.models import Checkpoint
from portal.web.access import pages, requires

blueprint = pages("overview")


@blueprint.get("")
@requires(Permission.VIEW_FESTIVAL)
def index(festival: Festival) -> ResponseReturnValue:
    counts = {
        "people": count(Participant.of(festival.id)),
        "items": count(Item.of(festival.id)),
        "rules": count(Rule.of(festival.id)),
        "prints": count(select(Job).filter_by(festival_id=festival.id, kind=printing.JOB, status=JobStatus.DONE)),
        "checkpoints": count(Checkpoint.of(festival.id)),
    }
    scans = db.session.scalars(log.latest(festival, log.ScanFilter(), 8)).all()
    return render_template("overview/index.html", counts=counts, scans=scans, names=log.names_in(scans))
