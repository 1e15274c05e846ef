"""Runs the scan page's decision in Chromium with no server, and makes the rows of a sync."""

import secrets
from urllib.parse import urlsplit

from portal.core.files.bundled import STATIC
from tests.support.clock import oslo

_LOAD = """async () => {
  const modules = await Promise.all(["bundle", "deciding"].map((name) => import(`/js/offline/${name}.js`)));
  window.offline = Object.assign({}, ...modules);
}"""


def with_the_decision(page):
    """The page then has `offline.Bundle`, `offline.decide` and `offline.follow`."""

    def serve(route):
        path = urlsplit(route.request.url).path.lstrip("/")
        route.fulfill(path=STATIC / path) if path else route.fulfill(content_type="text/html", body="")

    page.route("**/*", serve)
    page.goto("http://localhost/")
    page.evaluate(_LOAD)
    return page


def row(who, when="Fri 11:00", result="granted", **fields):
    """`who` is a person or a code."""
    code = who if isinstance(who, str) else who["code"]
    return {
        "identifier": code,
        "nonce": secrets.token_hex(8),
        "scanned_at": oslo(when).isoformat(),
        "result": result,
    } | fields


def sync(fest, checkpoint, *rows, device_id="Phone A", **fields):
    return fest.post(f"checkpoints/{checkpoint['id']}/sync", device_id=device_id, scans=rows, **fields)["results"]


def statuses(results):
    return [each["status"] for each in results]


def bundle(fest, checkpoint, since=None):
    return fest.get(f"checkpoints/{checkpoint['id']}/offline-bundle", **({"since": since["cursor"]} if since else {}))


def pair(page, fest, checkpoint, name="Phone A"):
    """Makes the page a new device, and waits until it could go on without the server."""
    device = fest.post("devices", name=name, checkpoint_ids=[checkpoint["id"]])
    page.goto(device["pairing_url"])
    page.locator("button.btn-primary").click()
    page.wait_for_selector("#pill[data-ready]")
    return device


def scan(page, person):
    """Returns the verdict, which is this scan's and not the one before."""
    page.evaluate("() => document.getElementById('result').replaceChildren()")
    # A scanner's double read is one scan, but a code is the same in either case.
    page.scans = getattr(page, "scans", 0) + 1
    page.locator("#code").fill(person["code"].lower() if page.scans % 2 else person["code"])
    page.keyboard.press("Enter")
    return page.locator(".verdict:not(.verdict-grey)")


def wake(page):
    """As when the phone is picked up: the page asks the server now, rather than some seconds later."""
    page.evaluate("() => document.dispatchEvent(new Event('visibilitychange'))")
