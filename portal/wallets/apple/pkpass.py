"""Makes the signed file that Apple Wallet takes."""

import hashlib
import io
import json
import zipfile
from datetime import timedelta
from functools import lru_cache
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from flask import Response
from PIL import Image, ImageOps

from portal.core.files import images, storage
from portal.core.files.bundled import STATIC
from portal.core.http.urls import url_at
from portal.core.i18n.languages import speaking
from portal.core.i18n.translation import _
from portal.festivals.colours import ink_on
from portal.wallets.apple.certificate import Certificate, load
from portal.wallets.faces import Face, Line, Look
from portal.wallets.models import WalletPass

MEDIA_TYPE = "application/vnd.apple.pkpass"
_ICON_POINTS, _LOGO_POINTS = 29, (160, 50)
_SCALES = {"": 1, "@2x": 2, "@3x": 3}
_LONGEST_RELEVANCE = timedelta(hours=24)
_MOST_RELEVANT_DAYS = 31
_THIS_MACHINE = ("localhost", "127.0.0.1", "::1")


def send(wallet_pass: WalletPass, face: Face) -> Response:
    """Answers with the file. Check first that Apple Wallet is offered."""
    certificate = load()
    assert certificate is not None
    response = Response(_build(certificate, wallet_pass, face), mimetype=MEDIA_TYPE)
    response.headers["Content-Disposition"] = "attachment; filename=pass.pkpass"
    response.last_modified = wallet_pass.changed_at
    return response


def can_update_from(origin: str) -> bool:
    """Wallet refuses a pass whose web service is not on HTTPS. On this machine only a simulator asks."""
    return origin.startswith("https:") or urlsplit(origin).hostname in _THIS_MACHINE


def _build(certificate: Certificate, wallet_pass: WalletPass, face: Face) -> bytes:
    with speaking(wallet_pass.language):
        description = json.dumps(_describe(certificate, wallet_pass, face), ensure_ascii=False)
    logo = storage.path_of(face.look.logo) if face.look.logo else None
    files = {"pass.json": description.encode(), **_pictures(logo if logo and logo.is_file() else None)}
    digests = {name: hashlib.sha1(content, usedforsecurity=False).hexdigest() for name, content in files.items()}
    manifest, packed = json.dumps(digests).encode(), io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in {**files, "manifest.json": manifest, "signature": certificate.sign(manifest)}.items():
            archive.writestr(name, content)
    return packed.getvalue()


def _describe(certificate: Certificate, wallet_pass: WalletPass, face: Face) -> dict[str, Any]:
    return {
        "formatVersion": 1,
        "passTypeIdentifier": certificate.pass_type,
        "teamIdentifier": certificate.team,
        "serialNumber": wallet_pass.serial,
        "sharingProhibited": True,
        **_look(face.look),
        **_web_service(wallet_pass),
        **(_validity(face, face.code) if face.code else {"voided": True}),
        "eventTicket": {
            "primaryFields": [_field(face.name)],
            "secondaryFields": [_announced(line) for line in face.front[:1]],
            "auxiliaryFields": [_announced(line) for line in face.front[1:]],
            # The front cuts a long line short, so the back has each in full.
            "backFields": [_field(line, "back-") | {"dataDetectorTypes": []} for line in (*face.front, *face.back)],
        },
    }


def _look(look: Look) -> dict[str, str]:
    return {
        "organizationName": look.festival,
        "logoText": look.festival,
        "description": _("Pass for %(festival)s", festival=look.festival),
        "backgroundColor": _rgb(look.colour),
        "foregroundColor": _rgb(ink_on(look.colour)),
        "labelColor": _rgb(ink_on(look.colour)),
        "expirationDate": look.ends_at.isoformat(timespec="seconds"),
    }


def _web_service(wallet_pass: WalletPass) -> dict[str, str]:
    url = url_at(wallet_pass.origin, "apple_wallet.log").removesuffix("/v1/log")
    return {"webServiceURL": url, "authenticationToken": wallet_pass.token} if can_update_from(url) else {}


def _validity(face: Face, code: str) -> dict[str, Any]:
    """Before iOS 18 only `relevantDate` brings a pass to the lock screen."""
    encoding = "iso-8859-1" if code.isascii() else "utf-8"
    days = [
        {"startDate": start.isoformat(), "endDate": min(end, start + _LONGEST_RELEVANCE).isoformat()}
        for start, end in face.days[:_MOST_RELEVANT_DAYS]
    ]
    return {
        "barcodes": [{"format": "PKBarcodeFormatQR", "message": code, "messageEncoding": encoding}],
        **({"relevantDate": days[0]["startDate"], "relevantDates": days} if days else {}),
    }


def _field(line: Line, prefix: str = "") -> dict[str, Any]:
    return {"key": prefix + line.key, "label": line.label, "value": line.text}


def _announced(line: Line) -> dict[str, Any]:
    """The phone shows a notice when such a field changes."""
    return _field(line) | {"changeMessage": f"{line.label}: %@"}


def _rgb(colour: str) -> str:
    return "rgb({}, {}, {})".format(*bytes.fromhex(colour[1:]))


@lru_cache(maxsize=8)
def _pictures(logo: Path | None) -> dict[str, bytes]:
    with Image.open(logo or STATIC / "icon-192.png") as opened:
        source = opened.convert("RGBA")
    files = {}
    for suffix, scale in _SCALES.items():
        icon = ImageOps.pad(source, (_ICON_POINTS * scale,) * 2, color=(0, 0, 0, 0))
        files[f"icon{suffix}.png"] = images.as_png(Image.alpha_composite(Image.new("RGBA", icon.size, "white"), icon))
        if logo:
            width, height = (side * scale for side in _LOGO_POINTS)
            files[f"logo{suffix}.png"] = images.as_png(ImageOps.contain(source, (width, height)))
    return files
