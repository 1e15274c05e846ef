"""Putting a briefing together from blocks."""

from typing import Any

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import MultiDict

from portal.accounts.permissions import Permission
from portal.briefings import briefings
from portal.briefings.blocks import BlockType, BriefingBlock, starters
from portal.briefings.briefings import MOST_BLOCKS, BriefingFields
from portal.briefings.models import Briefing
from portal.core.http.body_limits import takes_up_to
from portal.core.i18n.translation import _
from portal.documents import documents, uploads
from portal.festivals import records
from portal.festivals.models import Festival
from portal.information import blocks, files
from portal.web.information.file_inputs import MAX_REQUEST_BYTES, saved_with_files
from portal.web.kit.access import pages, requires
from portal.web.kit.editors import delete_and_return
from portal.web.kit.forms import Form, flatten, unflatten

blueprint = pages("briefing_editor")


@blueprint.route("/briefings/new", methods=["GET", "POST"])
@blueprint.route("/briefings/<int:id>/edit", methods=["GET", "POST"])
@requires(Permission.SEND_MAIL)
@takes_up_to(MAX_REQUEST_BYTES)
def edit(festival: Festival, id: int | None = None) -> ResponseReturnValue:
    record = None if id is None else Briefing.get(festival.id, id)
    form = _form_for(record)
    if step := request.form.get("step"):
        # From what was typed, not from what that would be merged into: the form still remembers what it first showed.
        typed = unflatten(request.form)
        form.values = MultiDict(flatten(typed | {"blocks": _after_step(_rows_in(typed), step)}))
    elif form.submitted:
        form, saved = saved_with_files(festival, Briefing, id, _form_for, briefings.save)
        if saved:
            if saved.document_ids and all(each.type is not BlockType.FILES for each in briefings.blocks_of(saved)):
                flash(_("Saved. Nobody gets the files until you add a “Files” block."), "warning")
            else:
                flash(_("Saved."))
            return redirect(url_for("briefings.show", id=saved.id))
    return render_template(
        "briefings/edit.html",
        form=form,
        record=record,
        rows=list(dict.fromkeys(name.rpartition(".")[0] for name in form.values if _is_a_blocks_type(name))),
        most_blocks=MOST_BLOCKS,
        files=files.of_each([record])[record.id] if record else [],
        accept=uploads.accept(),
    ), form.status


@blueprint.post("/briefings/<int:id>/duplicate")
@requires(Permission.SEND_MAIL)
def duplicate(festival: Festival, id: int) -> ResponseReturnValue:
    return redirect(url_for(".edit", id=briefings.duplicate(festival, Briefing.get(festival.id, id)).id))


@blueprint.post("/briefings/<int:id>/delete")
@requires(Permission.SEND_MAIL)
def delete(festival: Festival, id: int) -> ResponseReturnValue:
    return delete_and_return(
        lambda: records.delete(Briefing.get_to_delete(festival.id, id)), url_for("briefings.index")
    )


@blueprint.get("/briefings/<int:id>/files/<int:file_id>")
@requires(Permission.SEND_MAIL)
def file(festival: Festival, id: int, file_id: int) -> ResponseReturnValue:
    """Serves a file of the briefing, or of the information that its preview can show."""
    holders = [Briefing.get(festival.id, id), *blocks.published(festival)]
    return documents.send(
        files.get(next((each for each in holders if file_id in each.document_ids), holders[0]), file_id)
    )


def _form_for(record: Briefing | None) -> Form[BriefingFields]:
    if record:
        return Form(BriefingFields, BriefingFields.model_validate(record))
    name, rows = starters().get(request.args.get("starter", ""), ("", [BriefingBlock()]))
    return Form(BriefingFields, suggested={"name": name, "blocks": [each.model_dump() for each in rows]})


def _is_a_blocks_type(name: str) -> bool:
    return name.startswith("blocks.") and name.endswith(".type")


def _rows_in(typed: dict[str, Any]) -> list[dict[str, Any]]:
    rows = typed.get("blocks")
    return [each for each in rows if isinstance(each, dict)] if isinstance(rows, list) else []


def _after_step(rows: list[dict[str, Any]], step: str) -> list[dict[str, Any]]:
    """Takes `add:TYPE`, `up:NUMBER`, `down:NUMBER` or `remove:NUMBER`. The last block cannot be removed."""
    action, _colon, subject = step.partition(":")
    if action == "add" and len(rows) < MOST_BLOCKS:
        return [*rows, {"type": subject}]
    if subject in map(str, range(len(rows))) and len(rows) > 1:
        moved = rows.pop(at := int(subject))
        if action != "remove":
            rows.insert(max(0, at - 1) if action == "up" else at + 1, moved)
    return rows
