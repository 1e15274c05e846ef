"""The scan page and what it asks for, the same under each way in."""

import json
from collections.abc import Callable

from flask import Blueprint, jsonify, make_response, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_wtf.csrf import generate_csrf

from portal.accounts.guard import View
from portal.campaigns import emergencies
from portal.core import clock
from portal.core.fields import Count, Fields, Line, Name
from portal.core.problems import forbidden
from portal.core.validation import validate
from portal.engine.enums import Reason, Result
from portal.festivals.read_only import allowed_when_closed
from portal.festivals.settings import PiiLevel
from portal.offline import bundles, handing_in, lag, small_photos
from portal.offline.sync import sync as take_in
from portal.offline.uploads import SyncFields
from portal.participants.photos import send_photo
from portal.scanning import devices, name_search, undoing
from portal.scanning.answers import ScanAnswer
from portal.scanning.models import Device
from portal.scanning.overriding import OverrideFields
from portal.scanning.requests import ScanFields
from portal.scanning.scan_sessions import ScanSession
from portal.web.kit.forms import Form, read_query, unflatten
from portal.web.offline.scan_worker import name_the_release
from portal.web.scanning import way_back


class PageScanFields(ScanFields):
    person: Line = None  # The uuid of someone found by name, in place of a code.


class NonceFields(Fields):
    nonce: Name


class PageOverrideFields(OverrideFields):
    refused: Name  # The nonce of that scan.


class StatusQuery(Fields):
    waiting: Count = 0


def add_scan_pages(blueprint: Blueprint, prefix: str, with_session: Callable[[View, bool], View]) -> None:
    """Adds the scan page's routes to a blueprint.

    `with_session` guards a view, and turns the prefix's arguments into its first one, a `ScanSession`. It is told
    whether the view serves to hand in waiting scans, which outlasts the checkpoint.
    """
    blueprint.after_request(name_the_release)
    for method, path, view in _ROUTES:
        blueprint.add_url_rule(
            prefix + path, view.__name__, with_session(view, view in (status, sync)), methods=[method]
        )


def page(scan_session: ScanSession) -> ResponseReturnValue:
    response = make_response(
        render_template(
            "scanning/scan/page.html", scan_session=scan_session, setup=scan_session.setup, prefix=_prefix()
        )
    )
    if scan_session.operator.user_id:
        return response
    return way_back.leave(response, _prefix() if scan_session.operator.by_link else url_for(".home"))


@allowed_when_closed
def result(scan_session: ScanSession) -> ResponseReturnValue:
    form = Form(PageScanFields)
    fields = form.read(unflatten(form.values) | {"identifier": form.value("identifier")})
    answer = scan_session.scan(fields, clock.now(), scan_session.get_person(fields.person) if fields.person else None)
    return _shown(scan_session, answer, fields.identifier)


def override(scan_session: ScanSession) -> ResponseReturnValue:
    if scan_session.operator.by_link:
        raise forbidden()
    fields = Form(PageOverrideFields).read()
    return _shown(scan_session, scan_session.override(fields.refused, fields, clock.now()))


def undo(scan_session: ScanSession) -> ResponseReturnValue:
    return render_template(
        "scanning/scan/_undone.html", scan=scan_session.undo(Form(NonceFields).read().nonce, clock.now())
    )


def search(scan_session: ScanSession) -> ResponseReturnValue:
    return render_template(
        "scanning/scan/_found.html", found=name_search.search(scan_session, request.args.get("q", ""))
    )


def photo(scan_session: ScanSession, uuid: str) -> ResponseReturnValue:
    if scan_session.pii_level is not PiiLevel.FULL:
        raise forbidden()
    person = scan_session.get_person(uuid)
    return small_photos.send(person) if request.args.get("size") == "small" else send_photo(person)


def status(scan_session: ScanSession) -> ResponseReturnValue:
    """Says whether scanning is on, with a CSRF token, as the one in a kept page may be from an earlier sign-in."""
    waiting, ended = read_query(StatusQuery).waiting, handing_in.why_ended(scan_session)
    lag.note_waiting(scan_session, waiting)
    state = {
        "scanning_enabled": scan_session.setup.settings.scanning_enabled and not ended,
        "ended": ended,
        "csrf_token": generate_csrf() if scan_session.operator.user_id else None,
        "now": clock.now().isoformat(),
        "checkpoints": _checkpoints_of(scan_session),
        "emergencies": emergencies.for_scan_pages(scan_session.festival),
    }
    # A page of an earlier release knows no `ended`. It sends what waits after a 200, and drops its bundle after a 404.
    return (ended, 404) if ended and not waiting else jsonify(state)


def bundle(scan_session: ScanSession) -> ResponseReturnValue:
    response = bundles.send_bundle(scan_session, request.args.get("since"), clock.now())
    lag.note_bundle(scan_session, clock.now())
    return response


@allowed_when_closed
def sync(scan_session: ScanSession) -> ResponseReturnValue:
    return jsonify(take_in(scan_session, validate(SyncFields, request.get_json()), clock.now()).model_dump())


def manifest(scan_session: ScanSession) -> ResponseReturnValue:
    response = jsonify(
        name=scan_session.setup.name,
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


def _shown(scan_session: ScanSession, answer: ScanAnswer, scanned: str = "") -> ResponseReturnValue:
    html = render_template(
        "scanning/scan/_result.html",
        answer=answer,
        setup=scan_session.setup,
        prefix=_prefix(),
        can_undo=undoing.did_something(answer),
        unknown=scanned if answer.reason is Reason.UNKNOWN_CREDENTIAL else "",
        override_by=bundles.override_by(scan_session) if answer.can_override else None,
    )
    return html, {"Stagedoor-Done": _what_was_done(answer)} if undoing.did_something(answer) else {}


def _checkpoints_of(scan_session: ScanSession) -> list[dict[str, object]] | None:
    """All of a paired phone's, for it to keep."""
    if (paired := scan_session.operator.paired_device_id) is None:
        return None
    return [
        {"id": setup.id, "name": setup.name, "page": url_for(".page", checkpoint_id=setup.id)}
        for setup in devices.setups_for(scan_session.festival, Device.get(scan_session.festival.id, paired))
    ]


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
    ("POST", "/override", override),
    ("GET", "/search", search),
    ("GET", "/photo/<uuid>", photo),
    ("GET", "/status", status),
    ("GET", "/bundle", bundle),
    ("POST", "/sync", sync),
    ("GET", "/manifest", manifest),
]
