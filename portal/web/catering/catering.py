"""The caterer's sheet as organisers see it, with its orders, its settings and its link."""

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission, current_actor
from portal.catering import files, links, orders, settings
from portal.catering.sheet import SheetFilter, sheet_of
from portal.core import clock
from portal.core.audit import Door
from portal.core.i18n import times
from portal.core.i18n.translation import _
from portal.entitlements.catalogue import consumables_of
from portal.festivals.models import Festival
from portal.festivals.read_only import allowed_when_closed
from portal.participants.extra_values import labels_in_use
from portal.reports.exports import downloads
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form, read_query

blueprint = pages("catering")


@blueprint.get("/catering")
@requires(Permission.VIEW_REPORTS)
def index(festival: Festival) -> ResponseReturnValue:
    wanted, now = read_query(SheetFilter), clock.now()
    shown = {"sheet": sheet_of(festival, wanted, now), "wanted": wanted, "now": now}
    return render_template("catering/index.html", fingerprint_of=orders.fingerprint_of, **shown)


@blueprint.get("/catering/sheet.pdf")
@requires(Permission.VIEW_REPORTS)
def pdf(festival: Festival) -> ResponseReturnValue:
    return files.send_pdf(festival, read_query(SheetFilter), clock.now())


@blueprint.get("/catering/sheet.<suffix>")
@requires(Permission.EXPORT)
def export(festival: Festival, suffix: str) -> ResponseReturnValue:
    downloads.check_request(Permission.VIEW_REPORTS, suffix)
    return files.send_table(festival, read_query(SheetFilter), suffix, clock.now(), Door.PAGE)


@blueprint.post("/catering/orders")
@requires(Permission.MANAGE_SETUP)
def confirm(festival: Festival) -> ResponseReturnValue:
    form, wanted = Form(orders.OrderFields), read_query(SheetFilter)
    with form.catching():
        order = orders.confirm(festival, form.read(), current_actor().user_id, clock.now())
        flash(_("The order for %(day)s is confirmed.", day=times.short_day(order.day)))
    if form.problem:
        flash(form.problem.message, "danger")
    return redirect(url_for(".index", **wanted.model_dump(exclude_none=True)))


@blueprint.route("/catering/settings", methods=["GET", "POST"])
@requires(Permission.MANAGE_SETUP)
def edit(festival: Festival) -> ResponseReturnValue:
    form = Form(settings.SettingsFields, settings.read(festival))
    if form.submitted:
        with form.catching():
            settings.save(festival, form.read())
            flash(_("Saved."))
            return redirect(url_for(".index"))
    shown = {
        "labels": labels_in_use(festival),
        "found": settings.food_fields(festival, settings.SettingsFields()),
        "consumables": consumables_of(festival),
        "points": settings.catering_points(festival),
    }
    return render_template("catering/edit.html", form=form, **shown), form.status


@blueprint.route("/catering/link", methods=["GET", "POST"])
@requires(Permission.MANAGE_SETUP)
def link(festival: Festival) -> ResponseReturnValue:
    if request.method == "POST":
        links.renew(festival)
        return redirect(url_for(".link"))
    found = links.find(festival)
    return render_template("catering/link.html", url=found and links.url_of(found))


@blueprint.post("/catering/link/delete")
@requires(Permission.MANAGE_SETUP)
@allowed_when_closed
def end_link(festival: Festival) -> ResponseReturnValue:
    links.end(festival)
    flash(_("The link no longer works."))
    return redirect(url_for(".link"))
