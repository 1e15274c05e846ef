"""A participant's own pass, and its place on the organiser's page of that person."""

import io

from flask import current_app, flash, jsonify, redirect, send_file, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.guard import public
from portal.accounts.permissions import Permission
from portal.badges.qr import qr_data_url
from portal.badges.single import badge_pdf
from portal.core.i18n import times
from portal.core.i18n.translation import _
from portal.core.problems import conflict
from portal.core.security.rate_limits import count_attempt
from portal.credentials.lookup import printable_codes
from portal.days import on_site
from portal.festivals.models import Festival
from portal.festivals.read_only import allowed_when_closed
from portal.messaging.branding import stationery_of
from portal.participants.models import Participant, ParticipantStatus
from portal.passes import pass_links
from portal.passes.contents import descriptions_of, lines_by_day, shifts_ahead, span_in_words
from portal.web.kit.access import requires
from portal.web.kit.secret_pages import secret_pages
from portal.web.passes.cards import filled_sections, open_page, render_page

blueprint = secret_pages("passes")
_BADGES_A_MINUTE = 6


def open_pass(token: str) -> tuple[Festival, Participant]:
    page = open_page(token)
    return page.festival, page.person


@blueprint.get("/pass/<token>")
@public
def show(token: str) -> ResponseReturnValue:
    page = open_page(token)
    festival, person = page.festival, page.person
    code = printable_codes([person.id]).get(person.id) if person.status is ParticipantStatus.ACTIVE else None
    return render_page(
        "passes/show.html",
        page,
        qr=code and qr_data_url(code),
        sections=filled_sections(page),
        days=lines_by_day(festival, person.id, page.now),
        descriptions=descriptions_of(festival),
        on_site=on_site.days_of(festival, [person.id])[person.id],
        shifts=shifts_ahead([person.id], page.now)[person.id],
        ask=stationery_of(festival).fields.reply_to,
        times=times,
        span_in_words=span_in_words,
    )


@blueprint.get("/pass/<token>/badge.pdf")
@public
def badge(token: str) -> ResponseReturnValue:
    festival, person = open_pass(token)
    if person.status is not ParticipantStatus.ACTIVE:
        raise conflict("participant_blocked", _("This pass is not valid at the moment. Ask the festival."))
    count_attempt({f"badge {person.uuid}": _BADGES_A_MINUTE})
    return send_file(io.BytesIO(badge_pdf(festival, person)), download_name="badge.pdf", as_attachment=True)


@blueprint.get("/pass/<token>/manifest")
@public
def manifest(token: str) -> ResponseReturnValue:
    """Describes the page to a phone that puts it on its home screen."""
    page = open_page(token)
    response = jsonify(
        id=page.url(),
        name=page.festival.name,
        start_url=page.url(),
        scope="/",  # "My shifts" lies outside /pass.
        display="standalone",
        background_color="#ffffff",
        theme_color=stationery_of(page.festival).look.colour,
        icons=[
            {"src": url_for("static", filename=f"icon-{size}.png"), "sizes": f"{size}x{size}", "type": "image/png"}
            for size in (192, 512)
        ],
    )
    response.mimetype = "application/manifest+json"
    return response


@blueprint.get("/pass/keeper.js")
@public
def service_worker() -> ResponseReturnValue:
    """Serves the service worker that opens a personal page without a network, and shows its notifications.

    A service worker looks after the pages at and below its own address.
    """
    return current_app.send_static_file("js/passes/worker.js")


@blueprint.post("/festivals/<int:festival_id>/people/<int:id>/pass/rotate")
@allowed_when_closed
@requires(Permission.MANAGE_CREDENTIALS)
def rotate(festival: Festival, id: int) -> ResponseReturnValue:
    pass_links.end(Participant.get(festival.id, id))
    flash(_("The old pass link no longer works."))
    return redirect(url_for("person.show", id=id))
