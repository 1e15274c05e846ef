"""The web service from which iPhones update their passes. Apple sets its addresses and its answers."""

import logging
import re

from flask import Response, jsonify, request
from flask.typing import ResponseReturnValue

from portal.accounts.guard import public
from portal.core.db.database import db
from portal.core.security.rate_limits import count_attempt
from portal.festivals.models import Festival
from portal.festivals.read_only import allowed_when_closed
from portal.wallets import issuing
from portal.wallets.apple import pkpass, registrations
from portal.wallets.models import Wallet, WalletPass
from portal.web.kit.secret_pages import LinkEnded, secret_pages

blueprint = secret_pages("apple_wallet")
logger = logging.getLogger(__name__)

_DEVICE = "/wallet/apple/v1/devices/<device>/registrations/<pass_type>"
_PUSH_TOKEN = re.compile("[0-9A-Za-z_-]{1,400}")
_A_MINUTE, _MOST_LINES = 30, 5


@blueprint.post(f"{_DEVICE}/<serial>")
@allowed_when_closed
@public
def register(device: str, pass_type: str, serial: str) -> ResponseReturnValue:
    wallet_pass, said = _asked_for(serial), request.get_json(force=True, silent=True)
    push_token = said.get("pushToken") if isinstance(said, dict) else None
    if not (isinstance(push_token, str) and _PUSH_TOKEN.fullmatch(push_token)):
        return "The body needs a pushToken.", 400, {"Content-Type": "text/plain"}
    return Response(status=201 if registrations.register(wallet_pass, device, push_token) else 200)


@blueprint.delete(f"{_DEVICE}/<serial>")
@allowed_when_closed
@public
def unregister(device: str, pass_type: str, serial: str) -> ResponseReturnValue:
    registrations.unregister(_asked_for(serial), device)
    return Response()


@blueprint.get(_DEVICE)
@public
def changed(device: str, pass_type: str) -> ResponseReturnValue:
    """Names all of a device's passes if any has changed. It then asks for each, and is told which are as they were."""
    serials, tag = registrations.versions_on(device)
    if not serials or request.args.get("passesUpdatedSince") == tag:
        return Response(status=204)
    return jsonify(serialNumbers=serials, lastUpdated=tag)


@blueprint.get("/wallet/apple/v1/passes/<pass_type>/<serial>")
@public
def latest(pass_type: str, serial: str) -> ResponseReturnValue:
    wallet_pass = _asked_for(serial)
    if Wallet.APPLE not in issuing.offered():
        raise issuing.not_configured(Wallet.APPLE)
    face = issuing.refresh(db.session.get_one(Festival, wallet_pass.festival_id), wallet_pass)
    if request.if_modified_since and request.if_modified_since >= wallet_pass.changed_at:
        return Response(status=304)
    return pkpass.send(wallet_pass, face)


@blueprint.post("/wallet/apple/v1/log")
@public
def log() -> ResponseReturnValue:
    """Notes what an iPhone complains of, which helps while setting up."""
    count_attempt({f"wallet log {request.remote_addr}": _A_MINUTE})
    said = request.get_json(force=True, silent=True)
    lines = said.get("logs") if isinstance(said, dict) else None
    for line in lines[:_MOST_LINES] if isinstance(lines, list) else ():
        logger.info("Apple Wallet says %.500r", line)
    return Response()


def _asked_for(serial: str) -> WalletPass:
    scheme, _space, token = request.headers.get("Authorization", "").partition(" ")
    wallet_pass = registrations.find_pass(serial, token.strip()) if scheme == "ApplePass" else None
    if wallet_pass is None:
        raise LinkEnded(401)  # A problem with that status would lead to the sign-in page.
    count_attempt({f"wallet pass {wallet_pass.id}": _A_MINUTE})
    return wallet_pass
