"""Importing a list of groups: choose it, check what would happen, confirm."""

from flask import redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core.http.body_limits import takes_up_to
from portal.festivals.models import Festival
from portal.imports import uploads
from portal.imports.groups import importing
from portal.imports.groups.reading import GroupOptions
from portal.imports.models import Upload
from portal.web.imports.first_step import ask_for_a_file
from portal.web.imports.reading_choices import entered_options
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form, unflatten
from portal.web.kit.htmx import wants_partial

blueprint = pages("group_imports")


@blueprint.route("/groups/import", methods=["GET", "POST"])
@requires(Permission.MANAGE_ALLOCATIONS)
@takes_up_to(uploads.MAX_REQUEST_BYTES)
def new(festival: Festival) -> ResponseReturnValue:
    return ask_for_a_file(
        festival,
        "imports/group_imports/new.html",
        lambda upload: importing.open_upload(festival, upload, GroupOptions()),
    )


@blueprint.route("/groups/import/<int:id>", methods=["GET", "POST"])
@requires(Permission.MANAGE_ALLOCATIONS)
def check(festival: Festival, id: int) -> ResponseReturnValue:
    upload, form = Upload.get(festival.id, id), Form(GroupOptions)
    options, opened = GroupOptions(), None
    if form.submitted:
        with form.catching():
            chosen = form.read(entered_options(unflatten(form.values)))
            options, opened = chosen, importing.open_upload(festival, upload, chosen)
            if not wants_partial():
                job = importing.start(festival, upload, options, dry_run=form.value("step") == "dry run")
                return redirect(url_for("jobs.show", id=job.id))
    opened = opened or importing.open_upload(festival, upload, options)
    return render_template(
        "imports/group_imports/_check.html" if wants_partial() else "imports/group_imports/check.html",
        form=form,
        upload=upload,
        options=options,
        opened=opened,
        plan=importing.check(festival, opened, options) if opened.has_names else None,
    ), 200 if wants_partial() else form.status
