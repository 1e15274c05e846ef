"""Mailing people the links to their pass pages."""

from flask import redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.passes import mailing
from portal.web.directory.selection import back_to_the_list, selected_ids
from portal.web.kit.access import pages, requires
from portal.web.kit.errors import telling_refusals
from portal.web.kit.mailed import flash_mailed

blueprint = pages("pass_mail")


@blueprint.post("/people/<int:id>/pass/send")
@requires(Permission.SEND_MAIL)
def send_pass(festival: Festival, id: int) -> ResponseReturnValue:
    with telling_refusals():
        if refusal := mailing.why_not(Participant.get(festival.id, id)):
            raise refusal
        flash_mailed(mailing.send_passes(festival, [id]))
    return redirect(url_for("person.show", id=id))


@blueprint.post("/people/selected/mail")
@requires(Permission.SEND_MAIL)
def send_passes(festival: Festival) -> ResponseReturnValue:
    ids = selected_ids(festival)
    if "confirmed" in request.form:
        flash_mailed(mailing.send_passes(festival, ids))
        return back_to_the_list()
    return render_template("passes/send.html", selected=len(ids), count=len(mailing.reachable(festival, ids)))
