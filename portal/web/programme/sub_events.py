"""The list of sub-events, what the festival calls them, and choosing one on other pages."""

from typing import Any

from flask import flash, g, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import select

from portal.accounts.permissions import Permission
from portal.core.db.database import db
from portal.core.fields import Fields, Line
from portal.core.i18n.labels import label
from portal.core.i18n.translation import _
from portal.engine.enums import GroupKind
from portal.festivals import festivals
from portal.festivals.day_lists import as_stored
from portal.festivals.models import Festival
from portal.participants import groups
from portal.participants.models import Group
from portal.programme import sub_events
from portal.programme.models import SubEvent, sub_event_sections
from portal.programme.sub_events import SubEventFields
from portal.web.kit.access import pages, requires
from portal.web.kit.editors import Editor
from portal.web.kit.forms import Form

blueprint = pages("sub_events")


class LabelFields(Fields):
    sub_event_label: Line = None
    sub_events_label: Line = None


def own_label(plural: bool = False) -> str:
    """Returns what this festival calls a sub-event."""
    settings = g.festival.settings
    one: str | None = settings.sub_event_label
    return (settings.sub_events_label or one or _("Sub-events")) if plural else one or _("Sub-event")


def options_of(festival: Festival) -> list[tuple[int, str]]:
    """Returns the festival's sub-events in order of time, each as id and name."""
    named = (
        select(SubEvent.id, SubEvent.name)
        .join(Group, Group.id == SubEvent.group_id)
        .where(SubEvent.festival_id == festival.id)
    )
    return [(id_, name) for id_, name in db.session.execute(named.order_by(as_stored(Group.days), Group.name_key))]


def options() -> list[tuple[int, str]]:
    return options_of(g.festival)


@blueprint.get("/sub-events")
@requires(Permission.MANAGE_SETUP)
def index(festival: Festival) -> ResponseReturnValue:
    listed = sub_events.in_order(festival)
    return render_template("programme/index.html", listed=listed, sizes=groups.sizes(festival.id))


@blueprint.route("/sub-events/label", methods=["GET", "POST"])
@requires(Permission.MANAGE_FESTIVAL)
def rename(festival: Festival) -> ResponseReturnValue:
    form = Form(LabelFields, LabelFields.model_validate(festival.settings))
    if form.submitted:
        with form.catching():
            fields = festivals.FestivalFields.model_validate(festival)
            fields.settings = fields.settings.model_copy(update=form.read().model_dump())
            festivals.update(festival, fields)
            flash(_("Saved."))
            return redirect(url_for(".index"))
    return render_template("programme/label.html", form=form), form.status


def _choices(festival: Festival, sub_event: SubEvent | None) -> dict[str, Any]:
    taken = select(sub_event_sections.c.section_id).where(
        sub_event_sections.c.sub_event_id != (sub_event.id if sub_event else 0)
    )
    free = Group.of(festival.id).where(Group.kind == GroupKind.SECTION, Group.id.not_in(taken))
    return {
        "sections": db.session.scalars(free.order_by(Group.name_key)).all(),
        "statuses": [(each.value, label(each)) for each in sub_events.statuses_for(festival)],
    }


Editor(
    "sub-events", SubEvent, SubEventFields, "programme/edit.html", sub_events.save, sub_events.delete, context=_choices
).register(blueprint)


def names() -> dict[int, str]:
    return dict(options())
