"""The accreditation desk: find someone, see who they are, give them what is theirs."""

import secrets
from typing import Any

from flask import flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission, current_actor
from portal.core import clock
from portal.core.i18n.translation import _
from portal.core.security.keys import unseal
from portal.credentials import codes, lookup
from portal.directory.search import PeopleQuery, find_people
from portal.engine.enums import CredentialStatus, Result
from portal.festivals.models import Festival
from portal.festivals.read_only import allowed_when_closed
from portal.participants.models import Participant
from portal.participants.photos import photo_url
from portal.scanning import desk
from portal.scanning.messages import worded
from portal.scanning.requests import ScanFields
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form, unflatten
from portal.web.kit.htmx import wants_partial

blueprint = pages("desk")
_MOST_MATCHES = 8


@blueprint.get("/desk")
@blueprint.get("/desk/<int:id>")
@requires(Permission.MANAGE_CREDENTIALS)
def index(festival: Festival, id: int | None = None) -> ResponseReturnValue:
    shown = {"person": None} if id is None else _about(festival, Participant.get(festival.id, id))
    return render_template("scanning/desk/index.html", q="", matches=None, **shown)


@blueprint.post("/desk")
@allowed_when_closed
@requires(Permission.MANAGE_CREDENTIALS)
def find(festival: Festival) -> ResponseReturnValue:
    """Finds a person. It is a POST, to keep scanned codes out of addresses and their logs."""
    form = Form(PeopleQuery)
    query = form.read({"q": form.value("q")[: codes.MAX_CODE], "per_page": _MOST_MATCHES})
    matches = find_people(festival, query) if query.q else None
    if wants_partial():
        return render_template("scanning/desk/_matches.html", q=query.q, matches=matches)
    if matches and matches.total == 1:
        credential = lookup.find_credential(festival, query.q)
        if credential and credential.status is not CredentialStatus.ACTIVE:
            flash(_("The badge that was scanned no longer works. Check who is holding it."), "warning")
        return redirect(url_for(".index", id=matches.rows[0].id))
    return render_template("scanning/desk/index.html", q=query.q, matches=matches, person=None)


@blueprint.post("/desk/<int:id>/hand-over")
@requires(Permission.MANAGE_CREDENTIALS)
def hand_over(festival: Festival, id: int) -> ResponseReturnValue:
    person, form = Participant.get(festival.id, id), Form(ScanFields)
    with form.catching():
        fields = form.read(unflatten(form.values) | {"identifier": ""})
        answer = desk.hand_over(festival, person, fields, current_actor().user_id, clock.now())
        for item in answer.items:
            flash(f"{item.name}: {worded(item)}", "message" if item.result is Result.GRANTED else "danger")
        if answer.reason and not answer.items:
            flash(worded(answer), "danger")
    if form.problem:
        flash(form.other_errors()[0], "danger")
    return redirect(url_for(".index", id=id))


def _about(festival: Festival, person: Participant) -> dict[str, Any]:
    return {
        "person": person,
        "held": desk.held_by(festival, person, clock.now()),
        "credentials": [(each, unseal(each.sealed_code)) for each in lookup.of_participant(person.id)],
        "photo": photo_url(festival.id, person.id, person.photo),
        "qr": None,
        "nonce": secrets.token_hex(16),  # So that a double click hands over once.
    }
