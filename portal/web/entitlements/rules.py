"""Rules: the list, the sentence that builds one, and its live preview."""

from typing import Any

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import MultiDict

from portal.accounts.permissions import Permission
from portal.core.db import work
from portal.core.i18n.translation import _
from portal.entitlements import listing, previews, rules, tiers
from portal.entitlements.models import Item, Rule, Schedule
from portal.entitlements.rules import RuleFields
from portal.festivals.models import Festival
from portal.reports import holder_counts
from portal.web.entitlements import rule_pickers
from portal.web.entitlements.rule_wording import Wording
from portal.web.kit.access import pages, requires
from portal.web.kit.editors import delete_and_return
from portal.web.kit.forms import Form, flatten, unflatten
from portal.web.kit.htmx import wants_partial

blueprint = pages("rules")

_STARTING_POINTS: dict[str, dict[str, Any]] = {
    "pass": {"criteria": [rule_pickers.HAS_A_SHIFT], "per_day": False},
    "radio": {"criteria": [rule_pickers.CREW, rule_pickers.HAS_A_SHIFT], "per_day": True},
}
_USUAL_TIERS = [{"hours": 4, "quantity": 1}, {"hours": 6, "quantity": 2}, {"hours": 10, "quantity": 3}]


@blueprint.get("/rules")
@requires(Permission.MANAGE_SETUP)
def index(festival: Festival) -> ResponseReturnValue:
    return render_template(
        "entitlements/rules/index.html",
        rules=Rule.all_of(festival.id, Rule.priority),
        items=Item.all_of(festival.id, Item.name),
        holders=holder_counts.holders_by_rule(festival),
        pinned=listing.pinned_by_rule(festival),
        wording=Wording(festival),
    )


@blueprint.route("/rules/new", methods=["GET", "POST"])
@blueprint.route("/rules/<int:id>/edit", methods=["GET", "POST"])
@requires(Permission.MANAGE_SETUP)
def edit(festival: Festival, id: int | None = None) -> ResponseReturnValue:
    rule, wording = None if id is None else Rule.get(festival.id, id), Wording(festival)
    current = rules.as_entered(rule) if rule else None
    form = Form(
        RuleFields, current, request.args.to_dict() | _start(RuleFields.model_validate(rule) if rule else None, wording)
    )
    entered = rule_pickers.with_rows_changed(unflatten(form.values))
    if form.submitted and "change" not in entered:
        with form.catching():
            fields = _read(festival, form, entered, wording)
            if wants_partial():
                return _preview(festival, [fields], rule)
            rules.save(festival, fields, rule)
            return _when_applied()
        if wants_partial():
            return render_template("entitlements/rules/_preview.html", form=form, preview=None)
    form.values = MultiDict(flatten(entered))
    choices = {"items": Item.all_of(festival.id, Item.name), "schedules": Schedule.all_of(festival.id, Schedule.name)}
    shown = {"form": form, "record": rule, "wording": wording, "criteria": len(entered["criteria"])}
    return render_template("entitlements/rules/edit.html", **shown, **choices), form.status


@blueprint.route("/rules/by-shift-length", methods=["GET", "POST"])
@requires(Permission.MANAGE_SETUP)
def by_shift_length(festival: Festival) -> ResponseReturnValue:
    form = Form(tiers.TiersFields, suggested=request.args.to_dict() | {"tiers": _USUAL_TIERS})
    if form.submitted:
        with form.catching():
            drafts = [rules.checked(festival, draft) for draft in tiers.rules_for(form.read())]
            if wants_partial():
                return _preview(festival, drafts)
            wording = Wording(festival)
            for draft in drafts:
                rules.save(festival, draft.model_copy(update={"name": wording.name_for(draft)}))
            return _when_applied()
        if wants_partial():
            return render_template("entitlements/rules/_preview.html", form=form, preview=None)
    items = Item.all_of(festival.id, Item.name)
    return render_template(
        "entitlements/rules/tiers.html", form=form, items=items, tiers=len(_USUAL_TIERS)
    ), form.status


@blueprint.post("/rules/<int:id>/switch")
@requires(Permission.MANAGE_SETUP)
def switch(festival: Festival, id: int) -> ResponseReturnValue:
    rules.switch(Rule.get(festival.id, id), on=request.form.get("on") == "true")
    return _when_applied()


@blueprint.post("/rules/<int:id>/delete")
@requires(Permission.MANAGE_SETUP)
def delete(festival: Festival, id: int) -> ResponseReturnValue:
    return delete_and_return(lambda: rules.delete(Rule.get(festival.id, id)), url_for(".index"))


def _start(current: RuleFields | None, wording: Wording) -> dict[str, Any]:
    if current is None:
        return _STARTING_POINTS.get(request.args.get("start", ""), {"criteria": [rule_pickers.CREW]})
    # A name that only repeats the sentence is left empty, so that it follows the sentence.
    name = None if current.name == wording.name_for(current) else current.name
    return {"criteria": [rule_pickers.as_picked(each) for each in current.criteria], "name": name}


def _read(festival: Festival, form: Form[RuleFields], entered: dict[str, Any], wording: Wording) -> RuleFields:
    criteria = [rule_pickers.from_picked(picked) for picked in entered["criteria"]]
    fields = form.read(entered | {"criteria": criteria, "name": entered.get("name") or "-"})
    name = wording.name_for(rules.checked(festival, fields))
    return fields if entered.get("name") else fields.model_copy(update={"name": name})


def _preview(festival: Festival, drafts: list[RuleFields], rule: Rule | None = None) -> str:
    item = Item.get(festival.id, drafts[0].entitlement_item_id)
    return render_template(
        "entitlements/rules/_preview.html", preview=previews.preview(festival, drafts, rule), item=item
    )


def _when_applied() -> ResponseReturnValue:
    flash(_("Saved."))
    job_id = work.settle()
    return redirect(url_for("jobs.show", id=job_id) if job_id else url_for(".index"))
