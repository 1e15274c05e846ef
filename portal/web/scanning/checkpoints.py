"""Checkpoints."""

from typing import Any

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from pydantic import Field

from portal.accounts.permissions import Permission
from portal.badges.qr import qr_data_url
from portal.core.i18n.translation import _
from portal.engine.enums import CheckpointType, ItemType
from portal.entitlements.models import Item
from portal.festivals import festivals
from portal.festivals.models import Festival
from portal.scanning import checkpoints, public_links, scan_sessions
from portal.scanning.checkpoint_setups import setups_of
from portal.scanning.models import Checkpoint
from portal.web.kit.access import pages, requires
from portal.web.kit.editors import Editor
from portal.zones import zones

blueprint = pages("checkpoints")


@blueprint.get("/checkpoints")
@requires(Permission.SCAN)
def index(festival: Festival) -> ResponseReturnValue:
    stored = Checkpoint.all_of(festival.id)
    public = {checkpoint.id for checkpoint in stored if checkpoint.is_public}
    owners = {checkpoint.id: checkpoint.sub_event_id for checkpoint in stored if checkpoint.sub_event_id}
    everywhere = setups_of(festival).values()
    setups = [setup for setup in everywhere if scan_sessions.is_open_to_the_actor(setup)]
    return render_template(
        "scanning/checkpoints/index.html", setups=setups, public=public, owners=owners, are_others=bool(everywhere)
    )


@blueprint.post("/checkpoints/switch")
@requires(Permission.MANAGE_FESTIVAL)
def switch(festival: Festival) -> ResponseReturnValue:
    fields = festivals.FestivalFields.model_validate(festival)
    fields.settings.scanning_enabled = request.form.get("on") == "true"
    festivals.update(festival, fields)
    return redirect(url_for(".index"))


@blueprint.route("/checkpoints/<int:id>/link", methods=["GET", "POST"])
@requires(Permission.MANAGE_DEVICES)
def link(festival: Festival, id: int) -> ResponseReturnValue:
    if request.method == "POST":
        public_links.rotate(Checkpoint.get_locked(festival.id, id))
        flash(_("This is the new link. The old one no longer works."))
        return redirect(url_for(".link", id=id))
    checkpoint = Checkpoint.get(festival.id, id)
    url = public_links.url_of(checkpoint.sealed_link)
    if url is None:
        return redirect(url_for(".edit", id=id))
    return render_template("scanning/checkpoints/link.html", checkpoint=checkpoint, url=url, qr=qr_data_url(url))


class _PageConfig(checkpoints.CheckpointConfig):
    auto_dispense: bool | None = None  # type: ignore[assignment]


class _PageFields(checkpoints.CheckpointFields):
    config: _PageConfig = Field(default_factory=_PageConfig)


def _save(festival: Festival, fields: _PageFields, existing: Checkpoint | None) -> Checkpoint:
    """Unless told otherwise, a counter with several consumables shows buttons, or one scan would spend them all."""
    if fields.config.auto_dispense is None:
        listed = [item for item in Item.all_of(festival.id) if item.id in fields.entitlement_item_ids]
        has_several = sum(item.item_type is ItemType.CONSUMABLE for item in listed) > 1
        fields.config.auto_dispense = not (has_several and fields.checkpoint_type is CheckpointType.DISPENSER)
    return checkpoints.save(festival, fields, existing)


def _choices(festival: Festival, checkpoint: Checkpoint | None) -> dict[str, Any]:
    return {"zones": zones.outline(festival), "items": Item.all_of(festival.id, Item.name)}


Editor(
    "checkpoints",
    Checkpoint,
    _PageFields,
    "scanning/checkpoints/edit.html",
    _save,
    context=_choices,
).register(blueprint)
