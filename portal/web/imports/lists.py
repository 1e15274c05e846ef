"""Importing a list: choose it, check how it is read, confirm."""

import io
from typing import IO, Any

from flask import redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import select

from portal.accounts.permissions import Permission
from portal.core.db.database import db
from portal.core.fields import Fields
from portal.core.http.body_limits import takes_up_to
from portal.core.i18n.translation import _
from portal.core.outbox.models import Job
from portal.core.problems import invalid
from portal.festivals.models import Festival
from portal.imports import uploads
from portal.imports.models import Upload
from portal.imports.people import importing
from portal.imports.people.columns import has_names
from portal.imports.people.planning import make_plan
from portal.imports.people.reading import ListOptions, read_list
from portal.imports.tables.encodings import ENCODINGS
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form, unflatten
from portal.web.kit.htmx import wants_partial

blueprint = pages("imports")
_CHECKED_AT_ONCE = 20_000  # A longer list is checked as a job.


@blueprint.route("/import", methods=["GET", "POST"])
@requires(Permission.MANAGE_PEOPLE)
@takes_up_to(uploads.MAX_REQUEST_BYTES)
def new(festival: Festival) -> ResponseReturnValue:
    form = Form(Fields)
    if form.submitted:
        with form.catching():
            with uploads.receiving(festival, *file_or_pasted()) as upload:
                importing.open_upload(festival, upload, ListOptions())
                uploads.keep(upload)
            return redirect(url_for(".check", id=upload.id))
    earlier = select(Job).filter_by(festival_id=festival.id, kind=importing.JOB).order_by(Job.id.desc()).limit(5)
    return render_template("imports/new.html", form=form, earlier=db.session.scalars(earlier).all()), form.status


@blueprint.route("/import/<int:id>", methods=["GET", "POST"])
@requires(Permission.MANAGE_PEOPLE)
def check(festival: Festival, id: int) -> ResponseReturnValue:
    upload, form, options = Upload.get(festival.id, id), Form(ListOptions), ListOptions()
    if form.submitted:
        with form.catching():
            chosen = form.read(_entered_options(unflatten(form.values)))
            if step := request.form.get("step"):
                job = importing.start(festival, upload, chosen, dry_run=step != "import")
                return redirect(url_for("jobs.show", id=job.id))
            return _preview(festival, upload, chosen, form)
    return _preview(festival, upload, options, form)


def file_or_pasted() -> tuple[IO[bytes], str | None]:
    """Returns what the form of `imports/_source.html` sent, and its name."""
    if file := request.files.get("file"):
        return file.stream, file.filename
    pasted = request.form.get("pasted", "")
    if not pasted.strip():
        raise invalid("file", _("Choose a file, or paste some cells."))
    return io.BytesIO(pasted.encode(errors="replace")), _("Pasted cells")


def _entered_options(entered: dict[str, Any]) -> dict[str, Any]:
    def pairs(name: str) -> dict[str, Any]:
        rows = entered.get(name)
        return {str(row.get("key")): row["value"] for row in rows or () if isinstance(row, dict) and row.get("value")}

    # Another sheet or encoding has other headers, to which the choices made for these do not apply.
    same_columns = entered.get("read_as") == f"{entered.get('sheet') or ''}/{entered.get('encoding') or ''}"
    return entered | {"mapping": pairs("columns") if same_columns else {}, "types": pairs("words")}


def _preview(festival: Festival, upload: Upload, options: ListOptions, form: Form[ListOptions]) -> ResponseReturnValue:
    table, columns = importing.open_upload(festival, upload, options)
    people = read_list(table, columns, options) if has_names(columns) else None
    is_short = len(table.rows) <= _CHECKED_AT_ONCE
    plan = make_plan(festival, people, options.participant_type) if people and is_short else None
    unknown = [*options.types, *(people.unknown_types if people else ())][:20]
    return render_template(
        "imports/_check.html" if wants_partial() else "imports/check.html",
        form=form,
        upload=upload,
        options=options,
        table=table,
        columns=columns,
        has_names=people is not None,
        plan=plan,
        unknown_types=unknown,
        encodings=ENCODINGS,
    ), 200 if wants_partial() else form.status
