"""Static files have the release in their address, so a browser keeps them for good and still gets the next."""

import hashlib
import re
from functools import cache
from typing import Any

from flask import Flask, Response

from portal.core.files.bundled import STATIC

_STAMPED = re.compile(r"(v-[0-9a-f]{12})/(.+)")


@cache
def stamp() -> str:
    """Names the static files by their content, so alike on every machine.

    `vendor/stamp` stands for the large files beside it.
    """
    digest = hashlib.sha256()
    for path in sorted(STATIC.rglob("*")):
        name = path.relative_to(STATIC).as_posix()
        if (name == "vendor/stamp" or not name.startswith("vendor/")) and path.is_file():
            digest.update(name.encode() + path.read_bytes())
    return f"v-{digest.hexdigest()[:12]}"


def init_app(app: Flask) -> None:
    """Serves static files under the stamp.

    The stamp is a folder and not a query, so that the modules which a module imports get it too.
    """

    @app.url_defaults
    def add_the_stamp(endpoint: str, values: dict[str, Any]) -> None:
        if endpoint == "static":
            values["filename"] = f"{stamp()}/{values['filename']}"

    def send(filename: str) -> Response:
        stamped = _STAMPED.fullmatch(filename)
        response = app.send_static_file(stamped[2] if stamped else filename)
        if stamped and stamped[1] == stamp():  # During an upgrade, another release's address can come here.
            response.headers["Cache-Control"] = "public, max-age=31536000, immutable"
        return response

    app.view_functions["static"] = send
