"""Jobs as an actor may see them."""

from flask import Response, send_file

from portal.accounts.models import TokenScope
from portal.accounts.permissions import Actor
from portal.core import files
from portal.core.database import db
from portal.core.outbox.models import Job
from portal.core.problems import Problem, forbidden, not_found
from portal.core.translation import _


def get_job(actor: Actor, job_id: int) -> Job:
    job = db.session.get(Job, job_id)
    if job is None or job.festival_id is None:
        raise not_found()
    actor.get_festival(job.festival_id)
    if actor.token and actor.token.scope is not TokenScope.MANAGE:  # Printed badges and refused rows hold codes.
        raise forbidden()
    return job


def send_job_file(job: Job) -> Response:
    if job.file is None:
        raise not_found()
    path = files.path_of(job.file)
    if not path.is_file():
        raise Problem(410, "file_expired", _("This file is no longer kept. Make it again."))
    return send_file(path, download_name=job.file_name, as_attachment=path.suffix != ".pdf")
