"""The scan page's service worker, and the release that it keeps."""

import hashlib
import json
from functools import cache
from typing import NamedTuple

from flask import Response, url_for

from portal.accounts.guard import public
from portal.core.files.bundled import STATIC, TEMPLATES
from portal.core.http.static_files import stamp
from portal.web.kit.access import pages

blueprint = pages("scan_worker", under_festival=False)

_FILES = (
    *("js/scanning/*.js", "js/offline/*.js", "js/engine/*.js", "js/kit/theme.js"),
    *("css/kit/app.css", "css/scanning/scan.css", "css/offline/scan.css", "icon*"),
    *("vendor/zxing/**/*.js", "vendor/zxing/*.wasm", "vendor/tabler.min.css", "vendor/htmx.min.js"),
    *("js/campaigns/emergencies.js", "css/campaigns/scan.css", "vendor/fonts/inter-latin*.woff2"),
)


class Release(NamedTuple):
    name: str
    files: list[str]


@cache
def release() -> Release:
    """Returns the scan page's release. It is named by its content, so that any change to its files is a new one."""
    files = sorted(path for pattern in _FILES for path in STATIC.glob(pattern))
    digest = hashlib.sha256(stamp().encode())  # The files' addresses hold it.
    for path in (*files, TEMPLATES / "kit/base.html", *sorted(TEMPLATES.glob("scanning/scan/*"))):
        digest.update(path.read_bytes())
    return Release(digest.hexdigest()[:16], [path.relative_to(STATIC).as_posix() for path in files])


def name_the_release(response: Response) -> Response:
    """Names the release in a header.

    This also tells the page that an answer is ours, and not a captive portal's or a proxy's.
    """
    response.headers["Stagedoor-Release"] = release().name
    return response


@blueprint.get("/scan-worker.js")
@public
def script() -> Response:
    """Serves the service worker at the root, since a worker can look after no page above its own address."""
    kept = {"name": release().name, "files": [url_for("static", filename=name) for name in release().files]}
    source = (STATIC / "js/offline/worker.js").read_text()
    return Response(f"const RELEASE = {json.dumps(kept)};\n{source}", mimetype="text/javascript")
