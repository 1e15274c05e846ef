"""A pass as Google stores it, and the link that saves it to a wallet."""

import hashlib
from pathlib import PurePath
from typing import Any

from portal.core import clock
from portal.core.http.urls import url_at
from portal.wallets.faces import Face, Line
from portal.wallets.google.account import Account
from portal.wallets.models import WalletPass

LONGEST_LINK = 1800  # Browsers may cut a longer one.
_SAVE = "https://pay.google.com/gp/v/save/"
_NO_MARKUP = str.maketrans("<>", "\u2039\u203a")  # Google draws some tags in a pass's texts.


def class_of(account: Account, wallet_pass: WalletPass) -> dict[str, Any]:
    """Makes the festival's class, which puts days and zones on the front and lets one person save a pass."""
    own = hashlib.sha256(f"{wallet_pass.origin} {wallet_pass.festival_id}".encode()).hexdigest()[:12]
    rows = [
        {"oneItem": {"item": {"firstValue": {"fields": [{"fieldPath": f"object.textModulesData['{key}']"}]}}}}
        for key in ("days", "zones")
    ]
    return {
        "id": f"{account.issuer}.stagedoor-{own}",
        "multipleDevicesAndHoldersAllowedStatus": "ONE_USER_ALL_DEVICES",
        "classTemplateInfo": {"cardTemplateOverride": {"cardRowTemplateInfos": rows}},
    }


def object_of(account: Account, wallet_pass: WalletPass, face: Face) -> dict[str, Any]:
    def worded(text: str) -> dict[str, Any]:
        return {"defaultValue": {"language": wallet_pass.language, "value": text.translate(_NO_MARKUP)}}

    return {
        "id": f"{account.issuer}.{wallet_pass.serial}",
        "classId": class_of(account, wallet_pass)["id"],
        "state": "ACTIVE" if face.code else "INACTIVE",
        "cardTitle": worded(face.look.festival),
        "header": worded(face.name.text),
        "hexBackgroundColor": face.look.colour,
        "textModulesData": [_module(line) for line in (*face.front, *face.back)],
        "validTimeInterval": {"end": {"date": face.look.ends_at.isoformat(timespec="seconds")}},
        **({"barcode": {"type": "QR_CODE", "value": face.code}} if face.code else {}),
        **_logo(wallet_pass, face),
    }


def link_by_id(account: Account, wallet_pass: WalletPass, face: Face) -> str:
    """Makes the link to a pass that Google has already."""
    whole = object_of(account, wallet_pass, face)
    return _link(account, wallet_pass, {"genericObjects": [{key: whole[key] for key in ("id", "classId")}]})


def link_with_the_pass(account: Account, wallet_pass: WalletPass, face: Face) -> str | None:
    """Makes a link that carries the front of the pass, for when this server cannot reach Google. None if too long."""
    front = object_of(account, wallet_pass, face._replace(back=(), look=face.look._replace(logo=None)))
    del front["validTimeInterval"]
    link = _link(account, wallet_pass, {"genericClasses": [{"id": front["classId"]}], "genericObjects": [front]})
    return link if len(link) <= LONGEST_LINK else None


def _link(account: Account, wallet_pass: WalletPass, payload: dict[str, Any]) -> str:
    claims = {"aud": "google", "typ": "savetowallet", "iat": int(clock.now().timestamp())}
    return _SAVE + account.sign(claims | {"origins": [wallet_pass.origin], "payload": payload})


def _module(line: Line) -> dict[str, str]:
    return {"id": line.key, "header": line.label, "body": line.text.translate(_NO_MARKUP)}


def _logo(wallet_pass: WalletPass, face: Face) -> dict[str, Any]:
    """Google fetches the picture itself, and only over HTTPS."""
    url = face.look.logo and url_at(wallet_pass.origin, "look.logo", name=PurePath(face.look.logo).stem)
    return {"logo": {"sourceUri": {"uri": url}}} if url and url.startswith("https:") else {}
