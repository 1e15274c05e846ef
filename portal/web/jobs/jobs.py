"""The progress and outcome of long work."""

from flask import render_template
from flask.typing import ResponseReturnValue

from portal.accounts.jobs import get_job, send_job_file
from portal.accounts.permissions import Permission, current_actor
from portal.core import wiring
from portal.core.outbox.models import Job
from portal.core.problems import not_found
from portal.festivals.models import Festival
from portal.web.kit.access import pages, requires
from portal.web.kit.declarations import JobPage
from portal.web.kit.htmx import wants_partial

blueprint = pages("jobs")


@blueprint.get("/jobs/<int:id>")
@requires(Permission.VIEW_FESTIVAL)
def show(festival: Festival, id: int) -> ResponseReturnValue:
    job = _get(festival, id)
    if wants_partial() and not job.finished:
        return render_template("jobs/_progress.html", job=job)
    if wants_partial():
        return "", {"HX-Refresh": "true"}
    page = wiring.find_declared(JobPage, job.kind)
    return render_template(page.template if page else "jobs/show.html", job=job)


@blueprint.get("/jobs/<int:id>/file")
@requires(Permission.VIEW_FESTIVAL)
def file(festival: Festival, id: int) -> ResponseReturnValue:
    return send_job_file(_get(festival, id))


def _get(festival: Festival, job_id: int) -> Job:
    job = get_job(current_actor(), job_id)
    if job.festival_id != festival.id:
        raise not_found()
    return job
