"""Pages that a secret in the address opens, with no account."""

from apiflask import APIBlueprint
from flask import Response, g, render_template, request
from flask.typing import ResponseReturnValue

from portal.core.db.database import db
from portal.core.i18n.translation import _
from portal.core.security.rate_limits import count_attempt
from portal.festivals import read_only
from portal.festivals.models import Festival
from portal.web.kit.access import pages
from portal.web.kit.htmx import wants_partial

_WRONG_A_MINUTE = 30


class LinkEnded(Exception):
    def __init__(self, status: int) -> None:
        self.status = status


def secret_pages(name: str) -> APIBlueprint:
    blueprint = pages(name, under_festival=False)
    # No cookie stands behind these pages, so no other site can forge a request; and the check needs a referrer.
    blueprint.record_once(lambda state: state.app.extensions["csrf"].exempt(blueprint))
    blueprint.register_error_handler(LinkEnded, _kind_page)
    blueprint.after_request(_keep_the_secret)
    return blueprint


def unknown_link() -> LinkEnded:
    """Counts a wrong link, and returns its refusal.

    Only wrong secrets count against an address, as everyone on a festival's network shares one.
    """
    count_attempt({f"wrong link {request.remote_addr}": _WRONG_A_MINUTE})
    return LinkEnded(404)


def enter_festival(festival_id: int) -> Festival:
    festival = db.session.get_one(Festival, festival_id)
    if festival.deleted_at:
        raise LinkEnded(410)
    return read_only.enter(festival)


def _kind_page(ended: LinkEnded) -> ResponseReturnValue:
    g.pop("festival", None)
    if wants_partial():
        return _("This link no longer works."), ended.status, {"Content-Type": "text/plain", "HX-Refresh": "true"}
    return render_template("kit/link_ended.html"), ended.status


def _keep_the_secret(response: Response) -> Response:
    response.headers.update({"Referrer-Policy": "no-referrer", "X-Robots-Tag": "noindex, nofollow"})
    return response
