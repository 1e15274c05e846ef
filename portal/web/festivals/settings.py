"""A festival's dates, settings and status."""

from flask import flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from pydantic import Field

from portal.accounts.permissions import Permission
from portal.core import clock, wiring
from portal.core.fields import Fields
from portal.core.i18n.times import long_time
from portal.core.i18n.translation import _
from portal.festivals import festivals, parts, status
from portal.festivals.models import Festival, FestivalStatus
from portal.festivals.read_only import allowed_when_closed
from portal.web.kit.access import pages, requires
from portal.web.kit.editors import delete_and_return
from portal.web.kit.forms import Form

blueprint = pages("settings")


@blueprint.route("/settings", methods=["GET", "POST"])
@requires(Permission.MANAGE_FESTIVAL)
def edit(festival: Festival) -> ResponseReturnValue:
    form = Form(festivals.FestivalFields, festivals.FestivalFields.model_validate(festival))
    if form.submitted:
        with form.catching():
            cut_before = festival.timezone, festival.day_starts_at
            festivals.update(festival, form.read())
            flash(_("Saved."))
            if (festival.timezone, festival.day_starts_at) != cut_before and festivals.is_under_way(festival):
                calendar = festival.calendar
                ends = long_time(calendar.span_of(calendar.day_of(clock.now())).end, calendar)
                flash(_("Today still ends on %(time)s. The days after it follow the change.", time=ends), "warning")
            return redirect(url_for(".edit"))
    following = (each for each in status.NEXT[festival.status] if each is not FestivalStatus.CLOSED)
    steps = [(each, status.lacking_for(festival, each)) for each in following]
    shown = {"time_zones": festivals.time_zones(), "steps": steps, "is_under_way": festivals.is_under_way(festival)}
    return render_template("festivals/settings/edit.html", form=form, **shown), form.status


class PartsFields(Fields):
    on: dict[str, bool] = Field(default_factory=dict)


@blueprint.route("/settings/parts", methods=["GET", "POST"])
@requires(Permission.MANAGE_FESTIVAL)
def choose_parts(festival: Festival) -> ResponseReturnValue:
    every, shown = wiring.declared(parts.Part), parts.shown_in(festival)
    form = Form(PartsFields, PartsFields(on={part.name: part.name in shown for part in every}))
    if form.submitted:
        with form.catching():
            parts.choose(festival, {name: is_on for name, is_on in form.read().on.items() if is_on != (name in shown)})
            flash(_("Saved."))
            return redirect(url_for(".choose_parts"))
    used = parts.used_in(festival, every)
    return render_template("festivals/settings/parts.html", form=form, parts=every, used=used), form.status


@blueprint.post("/settings/status")
@requires(Permission.MANAGE_FESTIVAL)
def move(festival: Festival) -> ResponseReturnValue:
    status.move(festival, Form(status.StatusFields).read().status)
    flash(_("Saved."))
    return redirect(url_for(".edit"))


@blueprint.route("/settings/close", methods=["GET", "POST"])
@requires(Permission.MANAGE_FESTIVAL)
def close(festival: Festival) -> ResponseReturnValue:
    form = Form(status.ConfirmationFields)
    if form.submitted:
        with form.catching():
            status.close(festival, form.read())
    if festival.is_closed:
        return redirect(url_for(".edit"))
    is_over = festival.calendar.span.end <= clock.now()
    return render_template("festivals/settings/close.html", form=form, is_over=is_over), form.status


@blueprint.post("/delete")
@allowed_when_closed
@requires(Permission.MANAGE_ORGANISATION)
def delete(festival: Festival) -> ResponseReturnValue:
    return delete_and_return(lambda: festivals.delete(festival), url_for("festivals.index"))
