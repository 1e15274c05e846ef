"""Jobs as an actor may see them."""

from collections.abc import Hashable
from dataclasses import dataclass

from flask import Response, send_file

from portal.accounts.permissions import Actor, Permission
from portal.core import wiring
from portal.core.db.database import db
from portal.core.files import storage
from portal.core.i18n.translation import _
from portal.core.outbox.models import Job
from portal.core.problems import Problem, forbidden, not_found
from portal.core.wiring import Declaration


@dataclass(frozen=True)
class JobAccess(Declaration):
    """Who may see a kind of job. Results and files hold names and codes, so a kind without this is for managers.

    The permission must not be one that a token which may only read has.
    """

    kind: str
    permission: Permission

    @property
    def key(self) -> Hashable:
        return self.kind


def get_job(actor: Actor, job_id: int) -> Job:
    job = db.session.get(Job, job_id)
    if job is None or job.festival_id is None:
        raise not_found()
    actor.get_festival(job.festival_id)
    access = wiring.find_declared(JobAccess, job.kind)
    if not actor.at(job.festival_id).may(access.permission if access else Permission.MANAGE_FESTIVAL):
        raise forbidden()
    return job


def send_job_file(job: Job) -> Response:
    if job.file is None:
        raise not_found()
    path = storage.path_of(job.file)
    if not path.is_file():
        raise Problem(410, "file_expired", _("This file is no longer kept. Make it again."))
    return send_file(path, download_name=job.file_name, as_attachment=path.suffix != ".pdf")
