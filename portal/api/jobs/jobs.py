"""Long work: its progress, result and file."""

from typing import Any

from apiflask import FileSchema
from flask import Response

from portal.accounts.jobs import get_job, send_job_file
from portal.accounts.permissions import Permission, current_actor
from portal.api.kit.access import requires, routes
from portal.api.kit.shapes import Stamped
from portal.core.http.urls import absolute_url
from portal.core.outbox.models import JobStatus

blueprint = routes("Jobs", under_festival=False)


class JobOut(Stamped):
    festival_id: int
    kind: str
    status: JobStatus
    done: int
    total: int
    result: dict[str, Any] | None
    error: str | None


@blueprint.get("/jobs/<int:id>")
@requires(Permission.VIEW_FESTIVAL)
@blueprint.output(JobOut)
def read_job(id: int) -> JobOut:
    job = get_job(current_actor(), id)
    shown = JobOut.model_validate(job)
    if job.file and shown.result is not None:
        shown.result = shown.result | {"download_url": absolute_url("api_jobs.download_job_file", id=job.id)}
    return shown


@blueprint.get("/jobs/<int:id>/file")
@requires(Permission.VIEW_FESTIVAL)
@blueprint.output(FileSchema(), content_type="application/octet-stream")
def download_job_file(id: int) -> Response:
    return send_job_file(get_job(current_actor(), id))
