"""Importing a list of groups: choose it, check what would happen, confirm."""

from typing import Any

from flask import redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core.http.body_limits import takes_up_to
from portal.core.i18n.translation import _
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.imports import uploads
from portal.imports.groups import importing
from portal.imports.groups.columns import GroupTarget
from portal.imports.groups.reading import GroupOptions
from portal.imports.models import Upload
from portal.web.imports.first_step import ask_for_a_file
from portal.web.imports.reading_choices import entered_options
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form, unflatten
from portal.web.kit.htmx import wants_partial

blueprint = pages("group_imports")
_QUOTA = "quota:"  # Before the item's id, in the choice for a column.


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
            chosen = form.read(_with_quotas(entered_options(unflatten(form.values))))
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
        quota_choices=[
            (f"{_QUOTA}{item.id}", _("Quota: %(name)s", name=item.name)) for item in Item.all_of(festival.id, Item.name)
        ],
        quotas_chosen={column.index: f"{_QUOTA}{item.id}" for column, item in opened.quotas.items()},
        item_names={item.id: item.name for item in opened.quotas.values()},
        plan=importing.check(festival, opened, options) if opened.has_names else None,
    ), 200 if wants_partial() else form.status


def _with_quotas(entered: dict[str, Any]) -> dict[str, Any]:
    """Moves the columns that were chosen as an item's quota from `mapping` to `quotas`."""
    mapping = entered["mapping"] if isinstance(entered["mapping"], dict) else {}
    quotas = {title: str(choice).partition(_QUOTA)[2] or None for title, choice in mapping.items()}
    mapping |= {title: GroupTarget.IGNORE for title, item_id in quotas.items() if item_id}
    return entered | {"mapping": mapping, "quotas": quotas}
