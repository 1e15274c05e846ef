"""Migration from a level-based system: choose the files, see a dry run, confirm."""

from flask import redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import select

from portal.accounts.jobs import get_job
from portal.accounts.permissions import Permission, current_actor
from portal.core.db.database import db
from portal.core.http.body_limits import takes_up_to
from portal.core.outbox.models import Job
from portal.core.problems import not_found
from portal.festivals.models import Festival
from portal.imports import uploads
from portal.imports.levels import migrating
from portal.imports.levels.options import MigrationOptions
from portal.imports.tables.encodings import ENCODINGS
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form

blueprint = pages("migration")


@blueprint.route("/migration", methods=["GET", "POST"])
@requires(Permission.MANAGE_INTEGRATIONS)
@takes_up_to(uploads.MAX_REQUEST_BYTES)
def new(festival: Festival) -> ResponseReturnValue:
    form = Form(MigrationOptions)
    if form.submitted:
        with form.catching():
            sources = migrating.sources_from(
                (each.filename, each.stream) for each in request.files.getlist("file") if each
            )
            job = migrating.start(festival, sources, form.read(), dry_run=True)
            return redirect(url_for("jobs.show", id=job.id))
    earlier = select(Job).filter_by(festival_id=festival.id, kind=migrating.JOB).order_by(Job.id.desc()).limit(5)
    jobs = db.session.scalars(earlier).all()
    return render_template("imports/migration/new.html", form=form, jobs=jobs, encodings=ENCODINGS), form.status


@blueprint.post("/migration/<int:id>")
@requires(Permission.MANAGE_INTEGRATIONS)
def confirm(festival: Festival, id: int) -> ResponseReturnValue:
    dry_run = get_job(current_actor(), id)
    if (dry_run.festival_id, dry_run.kind) != (festival.id, migrating.JOB):
        raise not_found()
    return redirect(url_for("jobs.show", id=migrating.carry_out(festival, dry_run).id))
