"""Badge templates, and their designer."""

import base64
import json
import re
from textwrap import shorten
from typing import Any

from flask import Response, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.badges import artwork, checks, placeholders, previews, templates
from portal.badges.contents import SAMPLE_CODE
from portal.badges.layouts import Layout
from portal.badges.models import BadgeImage, BadgeTemplate
from portal.badges.presets import PRESETS, Preset
from portal.badges.templates import TemplateFields
from portal.core.db.database import db
from portal.core.fields import MAX_NAME, Fields
from portal.core.files import images
from portal.core.http.body_limits import takes_up_to
from portal.core.i18n.translation import _, translate
from portal.core.problems import Problem, invalid
from portal.core.validation import validate
from portal.extra_fields import definitions
from portal.festivals import records
from portal.festivals.models import Festival
from portal.participants.models import Group, Participant
from portal.web.kit.access import pages, requires
from portal.web.kit.editors import delete_and_return
from portal.web.kit.forms import Form, read_query, unflatten
from portal.web.participants.photos import uploaded_file

blueprint = pages("badge_templates")


class PresetChoice(Fields):
    preset: Preset = Preset.A7


@blueprint.get("/badges/templates")
@requires(Permission.MANAGE_SETUP)
def index(festival: Festival) -> ResponseReturnValue:
    groups = {group.id: group for group in Group.all_of(festival.id)}
    shown = {"templates": BadgeTemplate.all_of(festival.id), "presets": PRESETS, "groups": groups}
    pictures = {"pictures": BadgeImage.all_of(festival.id), "users": artwork.users_of_images(festival.id)}
    return render_template("badges/templates.html", **shown, **pictures)


@blueprint.post("/badges/templates")
@requires(Permission.MANAGE_SETUP)
def create(festival: Festival) -> ResponseReturnValue:
    preset, is_first = read_query(PresetChoice, request.form).preset, not BadgeTemplate.all_of(festival.id)
    fields = TemplateFields(
        name=translate(PRESETS[preset].title), preset=preset, is_default=is_first and preset is not Preset.PARKING
    )
    return redirect(url_for(".edit", id=templates.save(festival, fields).id))


@blueprint.post("/badges/templates/<int:id>/copy")
@requires(Permission.MANAGE_SETUP)
def copy(festival: Festival, id: int) -> ResponseReturnValue:
    original = BadgeTemplate.get(festival.id, id)
    name = _("Copy of %(name)s", name=original.name)[:MAX_NAME]
    fields = TemplateFields(name=name, layout=Layout.model_validate(original.layout))
    return redirect(url_for(".edit", id=templates.save(festival, fields).id))


@blueprint.route("/badges/templates/<int:id>", methods=["GET", "POST"])
@requires(Permission.MANAGE_SETUP)
def edit(festival: Festival, id: int) -> ResponseReturnValue:
    record = (BadgeTemplate.get_locked if request.method == "POST" else BadgeTemplate.get)(festival.id, id)
    form = Form(TemplateFields, TemplateFields.model_validate(record), {"layout": json.dumps(record.layout)})
    if form.submitted:
        with form.catching():
            layout = _checked_layout(form.value("layout"))
            templates.save(festival, form.read(unflatten(form.values) | {"layout": layout.model_dump()}), record)
            flash(_("Saved."))
            for warning in checks.warnings_for(layout, SAMPLE_CODE):
                flash(warning, "warning")
            return redirect(url_for(".edit", id=id))
    shown = {
        "groups": Group.all_of(festival.id, Group.name_key),
        "pictures": BadgeImage.all_of(festival.id),
        "placeholders": _placeholders(festival),
        "accept": artwork.ACCEPT,
    }
    return render_template("badges/designer.html", form=form, record=record, **shown), form.status


@blueprint.post("/badges/templates/<int:id>/delete")
@requires(Permission.MANAGE_SETUP)
def delete(festival: Festival, id: int) -> ResponseReturnValue:
    return delete_and_return(lambda: records.delete(BadgeTemplate.get(festival.id, id)), url_for(".index"))


@blueprint.post("/badges/preview")
@requires(Permission.PRINT_BADGES)  # It shows a real person's code.
def preview(festival: Festival) -> ResponseReturnValue:
    typed, refusals = request.form.get("layout", ""), []
    try:
        layout = _checked_layout(typed)
    except Problem as problem:  # The picture follows the other edits all the same, or they would seem lost.
        layout, refusals = _checked_layout(placeholders.without_unknown(typed)), [problem.message]
    fields = validate(previews.PreviewFields, request.form.to_dict() | {"layout": layout})
    png, name, warnings = previews.preview(festival, fields)
    warnings = refusals + warnings
    return {"picture": "data:image/png;base64," + base64.b64encode(png).decode(), "name": name, "warnings": warnings}


@blueprint.post("/badges/images")
@requires(Permission.MANAGE_SETUP)
@takes_up_to(images.MAX_REQUEST_BYTES)
def add_image(festival: Festival) -> ResponseReturnValue:
    image = artwork.add_image(festival, *uploaded_file())
    return {"id": image.id, "name": image.name}


@blueprint.post("/badges/images/<int:id>/delete")
@requires(Permission.MANAGE_SETUP)
def delete_image(festival: Festival, id: int) -> ResponseReturnValue:
    return delete_and_return(lambda: artwork.delete_image(BadgeImage.get(festival.id, id)), url_for(".index"))


@blueprint.get("/badges/templates/<int:id>/picture")
@blueprint.get("/badges/presets/picture")
@requires(Permission.MANAGE_SETUP)
def picture(festival: Festival, id: int | None = None) -> ResponseReturnValue:
    if id is None:
        layout = PRESETS[read_query(PresetChoice).preset].layout()
    else:
        layout = Layout.model_validate(BadgeTemplate.get(festival.id, id).layout)
    return Response(previews.thumbnail(festival, layout), mimetype="image/png")


def _checked_layout(typed: str) -> Layout:
    """Refuses a layout in words that say which box is meant, where the API gives its path."""
    posted = _parsed(typed)
    try:
        return validate(Layout, posted)
    except Problem as problem:
        path, (why, *_more) = next(iter(problem.errors.items()))
        if box := re.match(r"(front|back)\.boxes\.(\d+)\.text", path):
            text = shorten(str(posted[box[1]]["boxes"][int(box[2])]["text"]), 40, placeholder="…")
            on_front = _("In the text “%(text)s” on the front: %(why)s", text=text, why=why)
            why = (
                on_front if box[1] == "front" else _("In the text “%(text)s” on the back: %(why)s", text=text, why=why)
            )
        raise invalid("layout", why) from None


def _parsed(typed: str) -> Any:
    try:
        return json.loads(typed)
    except (ValueError, RecursionError):
        raise invalid("layout", _("Give a JSON object.")) from None


def _placeholders(festival: Festival) -> list[tuple[str, str]]:
    """The extra fields are those that are defined, or that the latest thousand people have. None is private."""
    latest = Participant.of(festival.id).with_only_columns(Participant.fields).order_by(Participant.id.desc())
    defined = definitions.of_festival(festival)
    used = {title for fields in db.session.scalars(latest.limit(1000)) for title in fields}
    titles = sorted(title for title in used.union(each.label for each in defined) if not defined.is_private(title))
    fixed = [(key, translate(title)) for key, title in placeholders.TITLES.items()]
    return [(f"{{{key}}}", title) for key, title in fixed + [(placeholders.FIELD + each, each) for each in titles]]
