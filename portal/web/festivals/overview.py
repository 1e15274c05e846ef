"""A festival's first page: a checklist before it, and the live dashboard during it."""

from typing import Any

from flask import redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import select

from portal.accounts.permissions import Permission, current_actor
from portal.badges import printing
from portal.core import clock
from portal.core.db.database import db
from portal.core.db.paging import count
from portal.core.outbox.models import Job, JobStatus
from portal.entitlements.models import Item, Rule
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.programme.sub_events import SubEventFilter
from portal.reports.dashboard import dashboard
from portal.scanning import log
from portal.scanning.models import Checkpoint
from portal.web.festivals import to_dos
from portal.web.kit import navigation
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import read_query

blueprint = pages("overview")
_FIRST_PAGES = ("desk.index", "checkpoints.index", "shifts.index")  # For roles that have no overview.


@blueprint.get("")
@requires(Permission.VIEW_FESTIVAL)
def index(festival: Festival) -> ResponseReturnValue:
    if not current_actor().may(Permission.VIEW_REPORTS):  # It shows names and figures of the whole festival.
        return redirect(url_for(next(filter(navigation.may_open, _FIRST_PAGES), "festivals.index")))
    now = clock.now()
    scans = db.session.scalars(log.latest(festival, log.ScanFilter(), 8)).all()
    is_live = festival.calendar.span.holds(now)
    wanted, shown = read_query(SubEventFilter), _to_dos(festival, is_complete=not to_dos.is_large(festival))
    if is_live and scans:
        figures = dashboard(festival, now, wanted)
        return render_template("festivals/overview/index.html", live=figures, counts=None, scans=[], **shown)
    counts = {
        "people": count(Participant.expected(festival.id)),
        "items": count(Item.of(festival.id)),
        "rules": count(Rule.of(festival.id)),
        "prints": count(select(Job).filter_by(festival_id=festival.id, kind=printing.JOB, status=JobStatus.DONE)),
        "checkpoints": count(Checkpoint.of(festival.id)),
    }
    # Until the first scan the checklist stays, since the first days are often build-up.
    live = dashboard(festival, now, wanted) if is_live and counts["checkpoints"] else None
    return render_template(
        "festivals/overview/index.html", live=live, counts=counts, scans=scans, names=log.names_in(scans), **shown
    )


@blueprint.get("/to-dos")
@requires(Permission.VIEW_REPORTS)
def needs_doing(festival: Festival) -> ResponseReturnValue:
    return render_template("festivals/overview/_to_dos.html", **_to_dos(festival, is_complete=True))


def _to_dos(festival: Festival, is_complete: bool) -> dict[str, Any]:
    """A closed festival takes no changes, so nothing in it needs doing."""
    lines = [] if festival.is_closed else to_dos.lines_of(festival, clock.now(), with_slow=is_complete)
    return {"to_dos": lines, "is_complete": is_complete}
