"""Attaching, changing and replacing someone's credentials, from their page or the desk."""

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core import clock
from portal.core.i18n.translation import _
from portal.credentials import credentials
from portal.credentials.models import Credential
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import Form, unflatten

blueprint = pages("credentials")


def expired(credential: Credential) -> bool:
    return credential.expires_at is not None and credential.expires_at <= clock.now()


@blueprint.post("/people/<int:id>/credentials")
@requires(Permission.MANAGE_CREDENTIALS)
def attach(festival: Festival, id: int) -> ResponseReturnValue:
    person, form = Participant.get(festival.id, id), Form(credentials.CredentialFields)
    with form.catching():
        fields = form.read(unflatten(form.values) | {"participant_id": person.id})
        credentials.issue(festival, fields)
        flash(_("Attached.") if fields.identifier else _("There is a new code. Print the badge."))
    if form.problem:
        flash(_("Not attached. %(why)s", why=form.other_errors()[0]), "danger")
    return redirect(_back(id))


@blueprint.route("/credentials/<int:id>/edit", methods=["GET", "POST"])
@requires(Permission.MANAGE_CREDENTIALS)
def edit(festival: Festival, id: int) -> ResponseReturnValue:
    credential = Credential.get(festival.id, id)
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
    new = credentials.replace(festival, Credential.get(festival.id, id), Form(credentials.ReplaceFields).read())
    flash(_("The old code no longer works. Print the new badge."))
    return redirect(_back(new.participant_id))


def _back(participant_id: int) -> str:
    return url_for("desk.index" if "desk" in request.args else "person.show", id=participant_id)
