"""The mail log, and how mail looks."""

import base64
import io
from dataclasses import replace

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core.files import images, storage
from portal.core.http.body_limits import takes_up_to
from portal.core.http.urls import base_url
from portal.core.i18n.translation import _, ngettext
from portal.core.mail.letters import Letter
from portal.festivals.models import Festival
from portal.messaging import branding, log, resending
from portal.messaging.branding import BrandingFields
from portal.web.kit.access import pages, requires
from portal.web.kit.errors import back_or, telling_refusals
from portal.web.kit.forms import Form, read_query
from portal.web.kit.mailed import flash_mailed, flash_on_its_way

blueprint = pages("mail")

_LOGO_SIDE = 480
# Mail has its styles inline, and the preview stands in a frame.
PREVIEW_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'self'"


@blueprint.get("/mail")
@requires(Permission.SEND_MAIL)
def index(festival: Festival) -> ResponseReturnValue:
    query = read_query(log.MailQuery)
    page, counts = log.find_mails(festival, query), log.count_by_status(festival)
    return render_template("messaging/index.html", query=query, page=page, counts=counts)


@blueprint.get("/mail/<int:id>")
@requires(Permission.SEND_MAIL)
def show(festival: Festival, id: int) -> ResponseReturnValue:
    mail = log.get_mail(festival, id)
    return render_template("messaging/show.html", mail=mail, letter=Letter.unsealed(mail.sealed_letter))


@blueprint.post("/mail/<int:id>/resend")
@requires(Permission.SEND_MAIL)
def resend(festival: Festival, id: int) -> ResponseReturnValue:
    with telling_refusals():
        mail = resending.resend(festival, log.get_mail(festival, id))
        flash_on_its_way(_("The mail is on its way to %(email)s.", email=mail.recipient))
    return back_or(url_for(".index"))


@blueprint.post("/mail/resend-failed")
@requires(Permission.SEND_MAIL)
def resend_failed(festival: Festival) -> ResponseReturnValue:
    with telling_refusals():
        resent, left_out = resending.resend_failed(festival)
        if resent or not left_out:
            flash_mailed(resent)
        if left_out:
            message = ngettext(
                "%(num)d mail is left out: it was sent anew since, or its reader or its link is gone.",
                "%(num)d mails are left out: they were sent anew since, or their readers or links are gone.",
                left_out,
            )
            flash(message, "warning")
    return redirect(url_for(".index"))


@blueprint.route("/mail/look", methods=["GET", "POST"])
@takes_up_to(images.MAX_REQUEST_BYTES)
@requires(Permission.MANAGE_ORGANISATION)
def look(festival: Festival) -> ResponseReturnValue:
    stationery = branding.stationery_of(festival)
    usual = {name: text for name, text in branding.usual_wording().items() if not getattr(stationery.fields, name)}
    form = Form(BrandingFields, stationery.fields, usual)
    if form.submitted:
        with form.catching():
            fields, logo = form.read(), _uploaded_logo()
            branding.save(festival, fields, storage.store("logos", io.BytesIO(logo), ".png") if logo else None)
            flash(_("Saved."))
            return redirect(url_for(".look"))
    return render_template("messaging/look.html", form=form, has_logo=bool(stationery.logo)), form.status


@blueprint.route("/mail/preview", methods=["GET", "POST"])
@takes_up_to(images.MAX_REQUEST_BYTES)
@requires(Permission.MANAGE_ORGANISATION)
def preview(festival: Festival) -> ResponseReturnValue:
    """Shows a mail in the look that is saved, or in the one that is posted."""
    stationery, logo = branding.stationery_of(festival), None
    form = Form(BrandingFields, stationery.fields)
    headers = {"Content-Security-Policy": PREVIEW_POLICY}
    with form.catching():
        stationery, logo = replace(stationery, fields=form.read()), _uploaded_logo()
    if form.problem:
        return form.other_errors()[0], form.status, headers | {"Content-Type": "text/plain; charset=utf-8"}
    write = stationery.link_letter if request.args.get("kind") == "link" else stationery.pass_letter
    letter = write(_("Alex Example"), _("The Examples"), f"{base_url()}/…")
    logo = logo or (None if stationery.fields.remove_logo else letter.logo_png())
    return letter.html(f"data:image/png;base64,{base64.b64encode(logo).decode()}" if logo else None), headers


def _uploaded_logo() -> bytes | None:
    upload = request.files.get("logo")
    return images.as_png(images.read_image(upload.stream, _LOGO_SIDE, upload.filename, "logo")) if upload else None
