"""The scan log, one scan with its undo, and who has what."""

from typing import Any

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts import memberships
from portal.accounts.permissions import Permission, current_actor
from portal.core import clock
from portal.core.db.paging import page_of
from portal.core.i18n.translation import _
from portal.core.problems import forbidden
from portal.engine.enums import ItemType
from portal.engine.scans.verdicts import OVERRIDABLE
from portal.entitlements import ledger
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.scanning import loans, log, overriding, scan_sessions, undoing
from portal.scanning.answers import ScannedItem
from portal.scanning.checkpoint_setups import setups_of
from portal.scanning.models import Checkpoint, Device
from portal.scanning.requests import Operator
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form, read_query

blueprint = pages("scan_log")


@blueprint.get("/scans")
@requires(Permission.VIEW_SCANS)
def index(festival: Festival) -> ResponseReturnValue:
    page = log.find_scans(festival, read_query(log.ScanQuery))
    return render_template(
        "scanning/scan_log/index.html",
        page=page,
        names=log.names_in(page.rows),
        is_filtered=any(request.args.values()),
        checkpoints=Checkpoint.all_of(festival.id, Checkpoint.name),
        devices=Device.all_of(festival.id, Device.name),
        operators=[(user.id, user.email) for user in memberships.users_who_may(festival, Permission.SCAN)],
    )


@blueprint.route("/scans/<int:id>", methods=["GET", "POST"])
@requires(Permission.VIEW_SCANS)
def show(festival: Festival, id: int) -> ResponseReturnValue:
    """Shows a scan. Its form undoes a grant, and overrides a refusal."""
    scan, actor = log.get_scan(festival, id), current_actor()
    can_override = scan.reason in OVERRIDABLE and actor.may(Permission.OVERRIDE_SCANS)
    form: Form[Any] = Form(overriding.OverrideFields if can_override else undoing.UndoFields)
    if form.submitted:
        if not actor.may(Permission.SCAN):
            raise forbidden()
        with form.catching():
            if can_override:
                session = scan_sessions.of_user(festival, scan.checkpoint_id, actor.user_id)
                answer = session.override_scan(scan, form.read(), clock.now())
                flash(_("Overridden: %(what)s", what=answer.headline))
                return redirect(url_for(".show", id=answer.scan_id))
            is_organiser = actor.may(Permission.MANAGE_SCANS)
            undoing.undo(festival, scan, form.read(), Operator(actor.user_id), clock.now(), is_organiser)
            flash(_("Undone."))
            return redirect(url_for(".show", id=id))
    items = [ScannedItem.model_validate(each) for each in scan.items]
    notes = next((each.notes for each in ledger.of_scan(id) if each.reverses_id is None), None)
    is_theirs = undoing.is_own_and_recent(festival, scan, Operator(actor.user_id), clock.now())
    can_undo = undoing.did_something(scan) and (is_theirs or actor.may(Permission.MANAGE_SCANS))
    shown = {"scan": scan, "names": log.names_in([scan]), "notes": notes, "can_undo": can_undo}
    return render_template(
        "scanning/scan_log/show.html",
        items=items,
        item_options=[(item.entitlement_item_id, item.name) for item in items],
        can_override=can_override and scan.checkpoint_id in setups_of(festival),
        form=form,
        **shown,
    ), form.status


@blueprint.get("/gear")
@requires(Permission.VIEW_SCANS)
def gear(festival: Festival) -> ResponseReturnValue:
    query = read_query(loans.LoanQuery)
    items = [item for item in Item.all_of(festival.id, Item.name) if item.item_type is ItemType.RETURNABLE]
    page = page_of(loans.find_loans(festival, query, clock.now()), query)
    return render_template("scanning/scan_log/gear.html", page=page, items=items)
