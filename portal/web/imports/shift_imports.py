"""Importing a shift plan: choose it, check what would happen, confirm."""

from flask import redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core.http.body_limits import takes_up_to
from portal.festivals.models import Festival
from portal.imports import uploads
from portal.imports.models import Upload
from portal.imports.shifts import importing
from portal.imports.shifts.reading import PlanOptions
from portal.web.imports.first_step import ask_for_a_file
from portal.web.imports.reading_choices import entered_options
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form, unflatten
from portal.web.kit.htmx import wants_partial

blueprint = pages("shift_imports")


@blueprint.route("/shifts/import", methods=["GET", "POST"])
@requires(Permission.MANAGE_SHIFTS)
@takes_up_to(uploads.MAX_REQUEST_BYTES)
def new(festival: Festival) -> ResponseReturnValue:
    return ask_for_a_file(
        festival,
        "imports/shift_imports/new.html",
        lambda upload: importing.open_upload(festival, upload, PlanOptions()),
    )


@blueprint.route("/shifts/import/<int:id>", methods=["GET", "POST"])
@requires(Permission.MANAGE_SHIFTS)
def check(festival: Festival, id: int) -> ResponseReturnValue:
    upload, form, checked = Upload.get(festival.id, id), Form(PlanOptions), None
    opened = None
    with form.catching():
        options = form.read(entered_options(unflatten(form.values))) if form.submitted else PlanOptions()
        if form.submitted and not wants_partial():
            dry_run = form.value("step") == "dry run"
            return redirect(url_for("jobs.show", id=importing.start(festival, upload, options, dry_run).id))
        opened = importing.open_upload(festival, upload, options)
        checked = importing.check_plan(festival, opened) if opened.plans else None
    opened = opened or importing.open_upload(festival, upload, PlanOptions())
    template = "imports/shift_imports/_check.html" if wants_partial() else "imports/shift_imports/check.html"
    return render_template(template, form=form, upload=upload, opened=opened, checked=checked)
