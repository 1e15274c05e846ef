"""Attaching, changing and replacing someone's credentials, from their page or the desk."""

from typing import Any

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core import clock
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.credentials import credentials
from portal.credentials.models import Credential, CredentialType
from portal.engine.keyboards import as_meant
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.scanning import desk_codes
from portal.web.kit.access import pages, requires
from portal.web.kit.errors import telling_refusals
from portal.web.kit.forms import Form, unflatten

blueprint = pages("credentials")


def expired(credential: Credential) -> bool:
    return credential.expires_at is not None and credential.expires_at <= clock.now()


@blueprint.post("/people/<int:id>/credentials")
@requires(Permission.MANAGE_CREDENTIALS)
def attach(festival: Festival, id: int) -> ResponseReturnValue:
    person, form = Participant.get(festival.id, id), Form(credentials.CredentialFields)
    with form.catching():
        fields = form.read(_as_scanned(form) | {"participant_id": person.id})
        credential = credentials.issue(festival, fields)
        flash(_("Attached.") if fields.identifier else _("There is a new code. Print the badge."))
        _check_in_at_the_desk(festival, credential, fields.identifier)
    if form.problem:
        flash(_("Not attached. %(why)s", why=form.other_errors()[0]), "danger")
    return redirect(_back(id))


@blueprint.route("/credentials/<int:id>/edit", methods=["GET", "POST"])
@requires(Permission.MANAGE_CREDENTIALS)
def edit(festival: Festival, id: int) -> ResponseReturnValue:
    credential = Credential.get(festival.id, id)
    if request.method == "POST":
        lock(Participant, [credential.participant_id])
        db.session.refresh(credential)
    person, state = Participant.get(festival.id, credential.participant_id), credentials.CredentialState
    form = Form(state, state.model_validate(credential))
    if form.submitted:
        with form.catching():
            credentials.change(festival, form.read(), credential)
            flash(_("Saved."))
            return redirect(_back(person.id))
    return render_template("credentials/edit.html", form=form, person=person, back=_back(person.id)), form.status


@blueprint.post("/credentials/<int:id>/replace")
@requires(Permission.MANAGE_CREDENTIALS)
def replace(festival: Festival, id: int) -> ResponseReturnValue:
    old, form = Credential.get(festival.id, id), Form(credentials.ReplaceFields)
    person_id = old.participant_id
    with telling_refusals():
        fields = form.read(_as_scanned(form))
        if (
            old.credential_type is not CredentialType.QR and not fields.identifier
        ):  # One of ours would never be printed.
            raise invalid("identifier", _("Scan the new one."))
        new = credentials.replace(festival, old, fields)
        flash(
            _("The old code no longer works. The new one does.")
            if fields.identifier
            else _("The old code no longer works. Print the new badge.")
        )
        _check_in_at_the_desk(festival, new, fields.identifier)
    return redirect(_back(person_id))


def _as_scanned(form: Form[Any]) -> dict[str, Any]:
    return unflatten(form.values) | {"identifier": as_meant(form.value("identifier")) or None}


def _check_in_at_the_desk(festival: Festival, credential: Credential, scanned: str | None) -> None:
    if scanned and "desk" in request.args and desk_codes.check_in_wearer(festival, credential, clock.now()):
        flash(_("%(name)s is checked in.", name=Participant.get(festival.id, credential.participant_id).name))


def _back(participant_id: int) -> str:
    return url_for("desk.index" if "desk" in request.args else "person.show", id=participant_id)
