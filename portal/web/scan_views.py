"""The scan page and what it asks for, the same under each way in."""

from collections.abc import Callable

from flask import Blueprint, jsonify, render_template, request, url_for
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import View
from portal.core import clock
from portal.core.fields import Fields, Line, Name
from portal.core.problems import forbidden
from portal.engine.words import Reason
from portal.festivals.settings import PiiLevel
from portal.participants.photos import send_photo
from portal.scanning import name_search, undoing
from portal.scanning.requests import ScanFields
from portal.scanning.seats import Seat
from portal.web.forms import Form, unflatten


class PageScanFields(ScanFields):
    person: Line = None  # The uuid of someone found by name, in place of a code.


class NonceFields(Fields):
    nonce: Name


def add_scan_pages(blueprint: Blueprint, prefix: str, seated: Callable[[View], View]) -> None:
    """`seated` guards a view, and turns the prefix's arguments into its first one, a `Seat`."""
    for method, path, view in _ROUTES:
        blueprint.add_url_rule(prefix + path, view.__name__, seated(view), methods=[method])


def page(seat: Seat) -> ResponseReturnValue:
    return render_template("scan/page.html", seat=seat, station=seat.station, prefix=_prefix())


def result(seat: Seat) -> ResponseReturnValue:
    form = Form(PageScanFields)
    fields = form.read(unflatten(form.values) | {"identifier": form.value("identifier")})
    answer = seat.scan(fields, clock.now(), seat.get_person(fields.person) if fields.person else None)
    return render_template(
        "scan/_result.html",
        answer=answer,
        station=seat.station,
        prefix=_prefix(),
        can_undo=undoing.did_something(answer),
        unknown=fields.identifier if answer.reason is Reason.UNKNOWN_CREDENTIAL else "",
    )


def undo(seat: Seat) -> ResponseReturnValue:
    return render_template("scan/_undone.html", scan=seat.undo(Form(NonceFields).read().nonce, clock.now()))


def search(seat: Seat) -> ResponseReturnValue:
    return render_template("scan/_found.html", found=name_search.search(seat, request.args.get("q", "")))


def photo(seat: Seat, uuid: str) -> ResponseReturnValue:
    if seat.pii_level is not PiiLevel.FULL:
        raise forbidden()
    return send_photo(seat.get_person(uuid))


def status(seat: Seat) -> ResponseReturnValue:
    return jsonify(scanning_enabled=seat.station.settings.scanning_enabled)


def manifest(seat: Seat) -> ResponseReturnValue:
    response = jsonify(
        name=seat.station.name,
        start_url=_prefix(),
        display="standalone",
        background_color="#0b0d14",
        icons=[{"src": url_for("static", filename="icon.svg"), "sizes": "any", "type": "image/svg+xml"}],
    )
    response.mimetype = "application/manifest+json"
    return response


def _prefix() -> str:
    return url_for(".page", **(request.view_args or {}))


_ROUTES: list[tuple[str, str, View]] = [
    ("GET", "", page),
    ("POST", "", result),
    ("POST", "/undo", undo),
    ("GET", "/search", search),
    ("GET", "/photo/<uuid>", photo),
    ("GET", "/status", status),
    ("GET", "/manifest", manifest),
]
