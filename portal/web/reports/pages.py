"""The reports, and the paper list."""

from typing import Any

from flask import redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core import clock
from portal.core.audit import Door
from portal.core.i18n import labels
from portal.core.i18n.translation import _
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.festivals.read_only import allowed_when_closed
from portal.participants import extra_values
from portal.participants.models import Group
from portal.reports import paper_list
from portal.reports.filters import FIELD
from portal.reports.registry import REPORTS, ReportKind, get_kind
from portal.reports.splits import field_names
from portal.scanning.models import Checkpoint
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form, read_query
from portal.zones.zones import outline

blueprint = pages("reports")

_FIRST_ROWS = 50


@blueprint.get("/reports")
@requires(Permission.VIEW_REPORTS)
def index(festival: Festival) -> ResponseReturnValue:
    return render_template("reports/index.html", reports=REPORTS)


@blueprint.get("/reports/<name>")
@requires(Permission.VIEW_REPORTS)
def show(festival: Festival, name: str) -> ResponseReturnValue:
    kind, now, report = get_kind(name), clock.now(), None
    form, wanted = Form(kind.filters), kind.filters()
    with form.catching():
        wanted = read_query(kind.filters)
        report = kind.build(festival, wanted, now)
    shown = {"name": name, "kind": kind, "report": report, "wanted": wanted, "now": now, "form": form}
    most_rows = None if request.args.get("all") else _FIRST_ROWS
    return render_template("reports/show.html", most_rows=most_rows, **shown, **_choices(festival, kind)), form.status


@blueprint.route("/reports/paper-list", methods=["GET", "POST"])
@allowed_when_closed
@requires(Permission.EXPORT)
def paper(festival: Festival) -> ResponseReturnValue:
    form = Form(paper_list.PaperListFields, suggested={"day": festival.calendar.nearest_day(clock.now())})
    if form.submitted:
        with form.catching():
            return redirect(url_for("jobs.show", id=paper_list.start(festival, form.read(), Door.PAGE).id))
    checkpoints = Checkpoint.all_of(festival.id, Checkpoint.name)
    return render_template("reports/paper.html", form=form, checkpoints=checkpoints), form.status


def _choices(festival: Festival, kind: ReportKind) -> dict[str, Any]:
    """For each filter that the report takes."""
    takes, choices = kind.filters.model_fields, dict[str, Any]()
    if "entitlement_item_id" in takes:
        choices["items"] = [item for item in Item.all_of(festival.id, Item.name) if item.item_type in kind.item_types]
    if "zone_id" in takes:
        choices["zones"] = outline(festival)
    if "checkpoint_id" in takes:
        choices["checkpoints"] = Checkpoint.all_of(festival.id, Checkpoint.name)
    if "split" in takes:
        choices["groups"] = groups = Group.all_of(festival.id, Group.name_key)
        kinds = [(each.value, labels.label(each)) for each in sorted({group.kind for group in groups})]
        fields = [(FIELD + name, name) for name in extra_values.visible(festival, dict.fromkeys(field_names(festival)))]
        splits = [("type", _("Type")), ("group", _("Group")), *kinds, *fields]
        choices["splits"] = [(value, _("Split by: %(what)s", what=text)) for value, text in splits]
    return choices
