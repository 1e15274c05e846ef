"""Rules: the list, and the sentence that builds one."""

from typing import Any

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import MultiDict

from portal.accounts.permissions import Permission
from portal.core import work
from portal.core.fields import MAX_NAME
from portal.core.translation import _
from portal.entitlements import held, rules
from portal.entitlements.models import Item, Rule, Schedule
from portal.entitlements.rules import RuleFields
from portal.festivals.models import Festival
from portal.web import rule_wording
from portal.web.access import pages, requires
from portal.web.editors import delete_and_return
from portal.web.forms import Form, flatten, unflatten

blueprint = pages("rules")


@blueprint.get("/rules")
@requires(Permission.MANAGE_SETUP)
def index(festival: Festival) -> ResponseReturnValue:
    return render_template(
        "rules/index.html",
        rules=Rule.all_of(festival.id, Rule.priority),
        items=Item.all_of(festival.id, Item.name),
        holders=held.holders_by_rule(festival),
        wording=rule_wording.Wording(festival),
    )


@blueprint.route("/rules/new", methods=["GET", "POST"])
@blueprint.route("/rules/<int:id>/edit", methods=["GET", "POST"])
@requires(Permission.MANAGE_SETUP)
def edit(festival: Festival, id: int | None = None) -> ResponseReturnValue:
    rule, wording = None if id is None else Rule.get(festival.id, id), rule_wording.Wording(festival)
    current = RuleFields.model_validate(rule) if rule else None
    start = {
        "criteria": [rule_wording.as_picked(each) for each in current.criteria] if current else [{"who": "all_crew"}]
    }
    form = Form(RuleFields, current, request.args.to_dict() | start)
    entered = _with_criteria_changed(unflatten(form.values))
    if form.submitted and "change" not in entered:
        with form.catching():
            return _save(festival, form, entered, wording, rule)
    form.values = MultiDict(flatten(entered))
    choices = {"items": Item.all_of(festival.id, Item.name), "schedules": Schedule.all_of(festival.id, Schedule.name)}
    shown = {"form": form, "record": rule, "wording": wording, "criteria": len(entered["criteria"])}
    return render_template("rules/edit.html", **shown, **choices), form.status


@blueprint.post("/rules/<int:id>/delete")
@requires(Permission.MANAGE_SETUP)
def delete(festival: Festival, id: int) -> ResponseReturnValue:
    return delete_and_return(lambda: rules.delete(Rule.get(festival.id, id)), url_for(".index"))


def _save(
    festival: Festival,
    form: Form[RuleFields],
    entered: dict[str, Any],
    wording: rule_wording.Wording,
    rule: Rule | None,
) -> ResponseReturnValue:
    criteria = [rule_wording.from_picked(picked) for picked in entered["criteria"]]
    fields = rules.checked(festival, form.read(entered | {"criteria": criteria, "name": entered.get("name") or "-"}))
    if not entered.get("name"):
        fields.name = wording.name_for(fields)[:MAX_NAME]
    rules.save(festival, fields, rule)
    flash(_("Saved."))
    job_id = work.settle()
    return redirect(url_for("jobs.show", id=job_id) if job_id else url_for(".index"))


def _with_criteria_changed(entered: dict[str, Any]) -> dict[str, Any]:
    """The buttons that add and remove a criterion send the form, with `change`."""
    listed = entered.get("criteria")
    criteria = [each for each in listed if isinstance(each, dict)] if isinstance(listed, list) else []
    criteria = [each for n, each in enumerate(criteria) if entered.get("change") != f"remove {n}"]
    return entered | {"criteria": criteria + ([{"who": "all_crew"}] if entered.get("change") == "add" else [])}
