"""Importing a list: choose it, check how it is read, confirm."""

import io
from typing import IO

from flask import redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import select

from portal.accounts.permissions import Permission
from portal.core.db.database import db
from portal.core.fields import MAX_ID, Fields
from portal.core.http.body_limits import takes_up_to
from portal.core.i18n.translation import _
from portal.core.outbox.models import Job
from portal.core.problems import invalid
from portal.extra_fields import definitions
from portal.festivals.models import Festival
from portal.imports import uploads
from portal.imports.models import Upload
from portal.imports.people import importing, usual_crowd_types
from portal.imports.people.columns import has_names
from portal.imports.people.decisions import ImportOptions
from portal.imports.people.planning import make_plan
from portal.imports.people.reading import ListOptions
from portal.participants import groups
from portal.web.imports.reading_choices import entered_options, field_choices, fields_chosen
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
    upload, checked = Upload.get(festival.id, id), _dry_run(festival, id)
    if name := request.form.get("add_crowd_type"):
        return _add_crowd_type(festival, name)
    reads_days = festival.start_date < festival.end_date
    options = (
        ImportOptions.model_validate(checked.payload["options"]) if checked else ImportOptions(read_days=reads_days)
    )
    form = Form(ImportOptions, suggested=options.model_dump(mode="json"))
    if form.submitted:
        with form.catching():
            options = form.read(entered_options(unflatten(form.values)) | {"read_days": reads_days})
            if step := request.form.get("step"):
                job = importing.start(festival, upload, options, dry_run=step != "import")
                return redirect(url_for("jobs.show", id=job.id))
            return _preview(festival, upload, options, form, checked)
    return _preview(festival, upload, options, form, checked)


def _add_crowd_type(festival: Festival, name: str) -> ResponseReturnValue:
    """The page then asks for its preview again, so that no lock is held while a long list is checked."""
    for usual in usual_crowd_types.missing(festival):
        if usual.name == name:
            groups.save(festival, usual)
    return "", 204, {"HX-Trigger": "change"}


def _dry_run(festival: Festival, upload_id: int) -> Job | None:
    """Returns the finished check that the user has come back from, with its choices and its questions."""
    job_id = request.args.get("checked", 0, type=int)
    job = db.session.get(Job, job_id) if 0 < job_id <= MAX_ID else None
    if job and (job.festival_id, job.kind) == (festival.id, importing.JOB) and job.result:
        return job if job.payload["upload_id"] == upload_id else None
    return None


def file_or_pasted() -> tuple[IO[bytes], str | None]:
    """Returns what the form of `imports/_source.html` sent, and its name."""
    if file := request.files.get("file"):
        return file.stream, file.filename
    pasted = request.form.get("pasted", "")
    if not pasted.strip():
        raise invalid("file", _("Choose a file, or paste some cells."))
    return io.BytesIO(pasted.encode(errors="replace")), _("Pasted cells")


def _preview(
    festival: Festival, upload: Upload, options: ImportOptions, form: Form[ImportOptions], checked: Job | None
) -> ResponseReturnValue:
    table, columns = importing.open_upload(festival, upload, options)
    people = importing.read_people(festival, table, columns, options) if has_names(columns) else None
    summary = None
    if people and len(table.rows) <= _CHECKED_AT_ONCE:
        summary = importing.summary_of(festival, people, make_plan(festival, people, options), options)
    return render_template(
        "imports/_check.html" if wants_partial() else "imports/check.html",
        form=form,
        upload=upload,
        options=options,
        table=table,
        columns=columns,
        field_choices=field_choices(definitions.of_festival(festival)),
        fields_chosen=fields_chosen(importing.fields_filled(festival, columns, options)),
        people=people,
        crowd_types_to_add=usual_crowd_types.named_in(festival, table, columns) if people else [],
        summary=summary,
        unsure=(summary or (checked and checked.result) or {}).get("unsure", ()),
    ), 200 if wants_partial() else form.status
