"""Choosing and creating festivals."""

from typing import Any

from flask import g, make_response, redirect, render_template, url_for
from flask.typing import ResponseReturnValue
from flask_login import current_user

from portal.accounts import memberships
from portal.accounts.guard import public
from portal.accounts.permissions import Permission, current_actor
from portal.core import wiring
from portal.core.db.database import db
from portal.festivals import festivals, parts
from portal.festivals.models import Festival, Organisation
from portal.presets.starting import NewFestivalFields, start_festival
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form, unflatten

blueprint = pages("festivals", under_festival=False)


def current_organisation() -> Organisation | None:
    return db.session.get(Organisation, g.actor.organisation_id) if "actor" in g else None


@blueprint.app_url_defaults
def stay_in_the_organisation(endpoint: str, values: dict[str, Any]) -> None:
    """Adds the organisation to a link.

    So a form acts where it was opened, whichever organisation another tab has visited since.
    """
    if endpoint.startswith(("festivals.new", "team.", "organisation.", "organisation_audit.")) and g.get(
        "in_several_organisations"
    ):
        values.setdefault("organisation", current_actor().organisation_id)


@blueprint.get("/")
@public
def home() -> ResponseReturnValue:
    is_volunteer = current_user.is_authenticated and memberships.find_membership(current_user) is None
    return redirect(url_for("volunteer_accounts.home")) if is_volunteer else make_response(_first_page())


@requires(Permission.VIEW_FESTIVAL)
def _first_page() -> ResponseReturnValue:
    own = _own()
    has_no_choice = len(own) == 1 and not g.in_several_organisations
    return redirect(url_for("overview.index", festival_id=own[0].id) if has_no_choice else url_for(".index"))


@blueprint.get("/festivals")
@requires(Permission.VIEW_FESTIVAL)
def index() -> ResponseReturnValue:
    organisations = memberships.organisations_of(current_user)
    return render_template("festivals/index.html", festivals=_own(), organisations=organisations, actor=current_actor())


@blueprint.route("/festivals/new", methods=["GET", "POST"])
@requires(Permission.MANAGE_ORGANISATION)
def new() -> ResponseReturnValue:
    form = Form(NewFestivalFields, suggested={"start": "empty", "parts": ["rules", "badges"]})
    if form.submitted:
        with form.catching():
            festival = start_festival(current_actor().organisation_id, form.read(_with_start(unflatten(form.values))))
            if form.value("start") == "empty" and "parts[]" in form.values:
                parts.start_with(festival, filter(None, form.values.getlist("parts[]")))
            return redirect(url_for("overview.index", festival_id=festival.id))
    choices = {"parts": wiring.declared(parts.Part), "time_zones": festivals.time_zones(), "earlier": _own()}
    return render_template("festivals/new.html", form=form, **choices), form.status


def _with_start(entered: dict[str, Any]) -> dict[str, Any]:
    """One group of buttons chooses between nothing, a preset and a copy. Whichever it is, shift notices are on."""
    start = entered.get("start")
    preset = None if start in ("empty", "copy") else start
    if start == "copy" and entered.get("day_starts_at") == "06:00":  # Untouched, so the original's is meant.
        del entered["day_starts_at"]
    entered["settings"] = {"shift_notices": True}
    return entered | {"preset": preset, "copy_of": entered.get("copy_of") if start == "copy" else None}


def _own() -> list[Festival]:
    query = current_actor().festivals()
    return list(db.session.scalars(query.order_by(Festival.start_date.desc(), Festival.id)))
