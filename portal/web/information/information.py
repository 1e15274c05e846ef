"""Writing information for each audience."""

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core.db.database import db
from portal.core.http.body_limits import takes_up_to
from portal.core.i18n.labels import label
from portal.core.i18n.translation import _
from portal.documents import documents, uploads
from portal.festivals import records
from portal.festivals.models import Festival
from portal.information import blocks, files
from portal.information.blocks import InfoBlockFields
from portal.information.models import InfoBlock, Topic
from portal.participants.models import Group
from portal.web.information.file_inputs import MAX_REQUEST_BYTES, saved_with_files
from portal.web.kit.access import pages, requires
from portal.web.kit.editors import delete_and_return
from portal.web.kit.forms import Form

blueprint = pages("information")
_USUAL = (Topic.ROUTE, Topic.PARKING, Topic.CONTACTS, Topic.SITE_MAP)


@blueprint.get("/information")
@requires(Permission.SEND_MAIL)
def index(festival: Festival) -> ResponseReturnValue:
    written = InfoBlock.all_of(festival.id, InfoBlock.sort_order)
    addressed = Group.of(festival.id).where(Group.id.in_({id_ for each in written for id_ in each.group_ids}))
    return render_template(
        "information/index.html",
        blocks=[each for each in written if not each.is_published or "drafts" not in request.args] or written,
        groups={group.id: group.name for group in db.session.scalars(addressed)},
        missing=[topic for topic in _USUAL if all(each.topic is not topic for each in written)],
    )


@blueprint.route("/information/new", methods=["GET", "POST"])
@blueprint.route("/information/<int:id>/edit", methods=["GET", "POST"])
@requires(Permission.SEND_MAIL)
@takes_up_to(MAX_REQUEST_BYTES)
def edit(festival: Festival, id: int | None = None) -> ResponseReturnValue:
    record = None if id is None else InfoBlock.get(festival.id, id)
    form = _form_for(record)
    if form.submitted:
        form, saved = saved_with_files(festival, InfoBlock, id, _form_for, blocks.save)
        if saved:
            flash(_("Saved.") if saved.is_published else _("Saved. Nobody sees it until it is published."))
            return redirect(url_for(".index"))
    attached = files.of_each([record])[record.id] if record else []
    page = render_template("information/edit.html", form=form, record=record, files=attached, accept=uploads.accept())
    return page, form.status


@blueprint.post("/information/<int:id>/delete")
@requires(Permission.SEND_MAIL)
def delete(festival: Festival, id: int) -> ResponseReturnValue:
    return delete_and_return(lambda: records.delete(InfoBlock.get_to_delete(festival.id, id)), url_for(".index"))


@blueprint.get("/information/<int:id>/files/<int:file_id>")
@requires(Permission.SEND_MAIL)
def file(festival: Festival, id: int, file_id: int) -> ResponseReturnValue:
    return documents.send(files.get(InfoBlock.get(festival.id, id), file_id))


def _form_for(record: InfoBlock | None) -> Form[InfoBlockFields]:
    if record:
        return Form(InfoBlockFields, InfoBlockFields.model_validate(record))
    topic = next((each for each in _USUAL if each == request.args.get("topic")), None)
    suggested = {"topic": topic, "title": label(topic)} if topic else {}
    return Form(InfoBlockFields, suggested={"is_published": True, **suggested})
