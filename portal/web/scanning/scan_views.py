"""The scan page and what it asks for, the same under each way in."""

import json
from collections.abc import Callable

from flask import Blueprint, jsonify, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_wtf.csrf import generate_csrf

from portal.accounts.guard import View
from portal.core import clock
from portal.core.fields import Count, Fields, Line, Name
from portal.core.problems import forbidden
from portal.core.validation import validate
from portal.engine.words import Reason, Result
from portal.festivals.read_only import allowed_when_closed
from portal.festivals.settings import PiiLevel
from portal.offline import bundles, lag
from portal.offline.sync import sync as take_in
from portal.offline.uploads import SyncFields
from portal.participants.photos import send_photo
from portal.scanning import name_search, undoing
from portal.scanning.answers import ScanAnswer
from portal.scanning.requests import ScanFields
from portal.scanning.seats import Seat
from portal.web.kit.forms import Form, read_query, unflatten
from portal.web.offline.scan_worker import name_the_release


class PageScanFields(ScanFields):
    person: Line = None  # The uuid of someone found by name, in place of a code.


class NonceFields(Fields):
    nonce: Name


class StatusQuery(Fields):
    waiting: Count = 0


def add_scan_pages(blueprint: Blueprint, prefix: str, seated: Callable[[View], View]) -> None:
    """`seated` guards a view, and turns the prefix's arguments into its first one, a `Seat`."""
    blueprint.after_request(name_the_release)
    for method, path, view in _ROUTES:
        blueprint.add_url_rule(prefix + path, view.__name__, seated(view), methods=[method])


def page(seat: Seat) -> ResponseReturnValue:
    return render_template("scanning/scan/page.html", seat=seat, station=seat.station, prefix=_prefix())


@allowed_when_closed
def result(seat: Seat) -> ResponseReturnValue:
    form = Form(PageScanFields)
    fields = form.read(unflatten(form.values) | {"identifier": form.value("identifier")})
    answer = seat.scan(fields, clock.now(), seat.get_person(fields.person) if fields.person else None)
    html = render_template(
        "scanning/scan/_result.html",
        answer=answer,
        station=seat.station,
        prefix=_prefix(),
        can_undo=undoing.did_something(answer),
        unknown=fields.identifier if answer.reason is Reason.UNKNOWN_CREDENTIAL else "",
    )
    return html, {"Stagedoor-Done": _what_was_done(answer)} if undoing.did_something(answer) else {}


def undo(seat: Seat) -> ResponseReturnValue:
    return render_template("scanning/scan/_undone.html", scan=seat.undo(Form(NonceFields).read().nonce, clock.now()))


def search(seat: Seat) -> ResponseReturnValue:
    return render_template("scanning/scan/_found.html", found=name_search.search(seat, request.args.get("q", "")))


def photo(seat: Seat, uuid: str) -> ResponseReturnValue:
    if seat.pii_level is not PiiLevel.FULL:
        raise forbidden()
    return send_photo(seat.get_person(uuid))


def status(seat: Seat) -> ResponseReturnValue:
    """With a CSRF token, as the one in a kept page may be from an earlier sign-in."""
    lag.note_waiting(seat, read_query(StatusQuery).waiting)
    token = generate_csrf() if seat.operator.user_id else None
    return jsonify(scanning_enabled=seat.station.settings.scanning_enabled, csrf_token=token)


def bundle(seat: Seat) -> ResponseReturnValue:
    response = bundles.send_bundle(seat, request.args.get("since"), clock.now())
    lag.note_bundle(seat, clock.now())
    return response


@allowed_when_closed
def sync(seat: Seat) -> ResponseReturnValue:
    return jsonify(take_in(seat, validate(SyncFields, request.get_json()), clock.now()).model_dump())


def manifest(seat: Seat) -> ResponseReturnValue:
    response = jsonify(
        name=seat.station.name,
        start_url=_prefix(),
        display="standalone",
        background_color="#0b0d14",
        theme_color="#0b0d14",
        icons=[
            {"src": url_for("static", filename=f"icon-{size}.png"), "sizes": f"{size}x{size}", "type": "image/png"}
            for size in (192, 512)
        ],
    )
    response.mimetype = "application/manifest+json"
    return response


def _what_was_done(answer: ScanAnswer) -> str:
    """For the page to count by itself, should the network fail before its next bundle."""
    given = [item.entitlement_item_id for item in answer.items if item.result is Result.GRANTED]
    return json.dumps({"scan_id": answer.scan_id, "scan_type": answer.scan_type, "given": given})


def _prefix() -> str:
    return url_for(".page", **(request.view_args or {}))


_ROUTES: list[tuple[str, str, View]] = [
    ("GET", "", page),
    ("POST", "", result),
    ("POST", "/undo", undo),
    ("GET", "/search", search),
    ("GET", "/photo/<uuid>", photo),
    ("GET", "/status", status),
    ("GET", "/bundle", bundle),
    ("POST", "/sync", sync),
    ("GET", "/manifest", manifest),
]
