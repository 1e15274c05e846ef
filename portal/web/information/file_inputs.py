"""Forms that edit a record with files. `information/_parts.html` renders their file inputs."""

from collections.abc import Callable
from typing import TypeVar

from flask import request
from pydantic import BaseModel

from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.documents import uploads
from portal.documents.uploads import Upload
from portal.festivals.models import Festival
from portal.information import files
from portal.information.models import WithFiles
from portal.web.kit.forms import Form

R = TypeVar("R", bound=WithFiles)
F = TypeVar("F", bound=BaseModel)
MAX_REQUEST_BYTES = files.MOST_FILES * uploads.MAX_REQUEST_BYTES


def saved_with_files(
    festival: Festival,
    model: type[R],
    id_: int | None,
    form_for: Callable[[R | None], Form[F]],
    save: Callable[[Festival, F, R | None], R],
) -> tuple[Form[F], R | None]:
    """Saves a form that was sent, and its files. Returns the form, and the record unless something was refused."""
    form = form_for(None if id_ is None else model.get(festival.id, id_))
    with form.catching():
        new = _chosen()  # Before the lock, as it takes a moment.
    if form.problem:
        return form, None
    db.session.expire_all()
    form = form_for(existing := None if id_ is None else model.get_locked(festival.id, id_))
    with form.catching():
        record = save(festival, form.read(), existing)
        files.remove(record, request.form.getlist("removed_file_ids", type=int))
        files.add(festival, record, new, "files")
        return form, record
    if new:
        form.errors.setdefault("files", [_("Choose the files again.")])
    return form, None


def _chosen() -> list[Upload]:
    sent = [each for each in request.files.getlist("files") if each]
    if len(sent) > files.MOST_FILES:
        raise invalid("files", _("There can be at most %(limit)s files.", limit=files.MOST_FILES))
    return [uploads.check(each.stream, each.filename, "files") for each in sent]
