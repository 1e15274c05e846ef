"""Migration from a level-based system: choose the files, check how they are read, see a dry run, confirm."""

from collections.abc import Sequence
from typing import Annotated, Any

from flask import redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from pydantic import Field
from sqlalchemy import select

from portal.accounts.jobs import get_job
from portal.accounts.permissions import Permission, current_actor
from portal.core.db.database import db
from portal.core.fields import MAX_ID, Fields
from portal.core.http.body_limits import takes_up_to
from portal.core.outbox.models import Job
from portal.core.problems import not_found
from portal.core.validation import validate
from portal.festivals.models import Festival
from portal.imports import uploads
from portal.imports.levels import columns, migrating, mistakes
from portal.imports.levels.options import MigrationOptions
from portal.imports.levels.planning import make_plan
from portal.imports.levels.sheets import Sheet, read_sheets
from portal.imports.tables.encodings import ENCODINGS
from portal.web.imports.reading_choices import entered_options
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form, unflatten
from portal.web.kit.htmx import wants_partial

blueprint = pages("migration")


class _Uploads(Fields):
    upload: list[Annotated[int, Field(ge=1, le=MAX_ID)]] = Field(min_length=1, max_length=migrating.MAX_FILES)


@blueprint.route("/migration", methods=["GET", "POST"])
@requires(Permission.MANAGE_INTEGRATIONS)
@takes_up_to(uploads.MAX_REQUEST_BYTES)
def new(festival: Festival) -> ResponseReturnValue:
    form = Form(MigrationOptions)
    if form.submitted:
        with form.catching():
            files = ((each.filename, each.stream) for each in request.files.getlist("file") if each)
            sources, options = migrating.sources_from(files), form.read()
            checked = _Checked(festival, read_sheets(festival, sources, options), options, form)
            return checked.go_on(migrating.keep(festival, sources), is_asked_to=True)
    earlier = select(Job).filter_by(festival_id=festival.id, kind=migrating.JOB).order_by(Job.id.desc()).limit(5)
    jobs = db.session.scalars(earlier).all()
    return render_template("imports/migration/new.html", form=form, jobs=jobs, encodings=ENCODINGS.items()), form.status


@blueprint.post("/migration/columns")
@requires(Permission.MANAGE_INTEGRATIONS)
def check(festival: Festival) -> ResponseReturnValue:
    upload_ids = validate(_Uploads, {"upload": request.form.getlist("upload[]")}).upload
    sources, form, step = migrating.kept_sources(festival, upload_ids), Form(MigrationOptions), request.form.get("step")
    with form.catching():
        options = form.read(_entered(unflatten(form.values)) | {"skip_refused": step == "skip refused"})
        return _Checked(festival, read_sheets(festival, sources, options), options, form).go_on(upload_ids, bool(step))
    options = MigrationOptions()
    return _Checked(festival, read_sheets(festival, sources, options), options, form).go_on(upload_ids, False)


@blueprint.route("/migration/<int:id>", methods=["GET", "POST"])
@requires(Permission.MANAGE_INTEGRATIONS)
def confirm(festival: Festival, id: int) -> ResponseReturnValue:
    """Shows how a run read its files, to be corrected. Posting carries it out as it is."""
    dry_run = get_job(current_actor(), id)
    if (dry_run.festival_id, dry_run.kind) != (festival.id, migrating.JOB):
        raise not_found()
    if request.method == "POST":
        return redirect(url_for("jobs.show", id=migrating.carry_out(festival, dry_run).id))
    upload_ids, options = dry_run.payload["upload_ids"], MigrationOptions.model_validate(dry_run.payload["options"])
    sheets = read_sheets(festival, migrating.kept_sources(festival, upload_ids), options)
    form = Form(MigrationOptions, suggested=options.model_dump(mode="json"))
    return _Checked(festival, sheets, options, form).go_on(upload_ids, False)


class _Checked:
    """The files' tables with their mistakes. They are checked before the first write, which makes gates wait."""

    def __init__(
        self, festival: Festival, sheets: Sequence[Sheet], options: MigrationOptions, form: Form[MigrationOptions]
    ) -> None:
        self.festival, self.sheets, self.options, self.form = festival, sheets, options, form
        self.questions = []
        with form.catching():
            self.questions = make_plan(festival, sheets, options).former.questions
        self.mistakes, self.can_be_skipped = mistakes.messages(sheets), mistakes.can_be_skipped(sheets)

    def go_on(self, upload_ids: list[int], is_asked_to: bool) -> ResponseReturnValue:
        """Starts the dry run if it is asked to and nothing stands in the way. Otherwise shows the tables."""
        is_sound = not self.form.problem and (not self.mistakes or (self.options.skip_refused and self.can_be_skipped))
        if is_asked_to and is_sound:
            job = migrating.queue(self.festival, upload_ids, self.options, dry_run=True)
            return redirect(url_for("jobs.show", id=job.id))
        template = "imports/migration/_check.html" if wants_partial() else "imports/migration/check.html"
        shown = {name: value for name, value in vars(self).items() if name != "festival"}
        page = render_template(template, **shown, upload_ids=upload_ids, targets_for=columns.choices_for)
        return page, 422 if is_asked_to else 200


def _entered(entered: dict[str, Any]) -> dict[str, Any]:
    """Takes only what the user has chosen, so that the other columns follow a change of their table's kind."""
    tables, mapping = {}, {}
    for sheet in _dictionaries(entered.get("sheets")):
        name = str(sheet.get("name"))
        if sheet.get("value") != sheet.get("guess"):
            tables[name] = sheet.get("value")
        for column in _dictionaries(sheet.get("columns")):
            if column.get("value") != column.get("guess"):
                mapping[f"{name}/{column.get('key')}"] = column.get("value")
    # Read in another way, the files have other headers, to which the choices made for these do not apply.
    is_read_alike = entered.get("read_as") == f"{entered.get('encoding') or ''}/{entered.get('separator') or ''}"
    return entered_options(entered) | {"tables": tables, "mapping": mapping if is_read_alike else {}}


def _dictionaries(rows: object) -> list[dict[str, Any]]:
    return [row for row in rows if isinstance(row, dict)] if isinstance(rows, list) else []
