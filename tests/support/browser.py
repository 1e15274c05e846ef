"""Chromium, with a fake camera that shows whatever picture a test holds up."""

import io
import shutil

import pytest
from PIL import Image, ImageOps
from playwright.sync_api import expect, sync_playwright

from portal.badges.qr import qr_png
from portal.core.files.bundled import STATIC
from tests.support.cast import PASSWORD

PHONE = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True}
FRAME = (640, 480)
# The headless shell takes about half the work of the whole browser.
CHROMIUM = shutil.which("chromium-headless-shell") or shutil.which("chromium") or shutil.which("chromium-browser")
# The rules that can find nothing serious are left out, which saves time.
_SERIOUS = """async () => {
    const slight = axe._audit.rules.filter(rule => ["minor", "moderate"].includes(rule.impact));
    const rules = Object.fromEntries(slight.map(rule => [rule.id, {enabled: false}]));
    return (await axe.run({rules, resultTypes: ["violations"], preload: false})).violations;
}"""
# Searching full frames for codes is most of a scan page's work, and no use to a test that holds nothing up.
_TINY_FRAMES = """if (window.MediaDevices) {
    const open = MediaDevices.prototype.getUserMedia;
    MediaDevices.prototype.getUserMedia = function ({video}) {
        return open.call(this, {video: {...video, width: 64, height: 48, frameRate: 2}});
    };
}"""
# A figure can be cut off by its table's holder or by its own cell, or be broken over two lines.
_CUT_OFF = r"""async () => {
    await document.fonts.ready;
    for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
    const shown = [...document.querySelectorAll("table")].filter(table => table.offsetWidth > 1);
    const overflows = each => each.clientWidth > 1 && each.scrollWidth > each.clientWidth + 1;
    const cells = table => [...table.querySelectorAll("td, tbody th")];
    const hasBrokenFigure = cell => {
        const texts = document.createTreeWalker(cell, NodeFilter.SHOW_TEXT), range = document.createRange();
        while (texts.nextNode()) for (const figure of texts.currentNode.data.matchAll(/(?<!\S)\d[\d.,:]*\d(?!\S)/g)) {
            range.setStart(texts.currentNode, figure.index);
            range.setEnd(texts.currentNode, figure.index + figure[0].length);
            if (new Set([...range.getClientRects()].map(box => box.top)).size > 1) return true;
        }
    };
    return shown.flatMap(table => overflows(table.parentElement) ? [table]
        : cells(table).filter(cell => overflows(cell) || hasBrokenFigure(cell)).slice(0, 1)
    ).map(each => each.textContent.replace(/\s+/g, " ").trim().slice(0, 80));
}"""

expect.set_options(timeout=30_000)


class Camera:
    """Chromium plays a one-frame video in a loop, and notices when the file is overwritten in place."""

    def __init__(self, path):
        self.path = path
        path.touch()
        self.show(None)

    def show(self, picture):
        frame = Image.new("L", FRAME, 90)
        if picture:
            fitted = ImageOps.contain(picture.convert("L"), FRAME)
            frame.paste(fitted, ((FRAME[0] - fitted.width) // 2, (FRAME[1] - fitted.height) // 2))
        with self.path.open("r+b") as video:
            header = f"YUV4MPEG2 W{FRAME[0]} H{FRAME[1]} F15:1 Ip A1:1 C420jpeg\nFRAME\n".encode()
            video.write(header + frame.tobytes() + b"\x80" * (FRAME[0] * FRAME[1] // 2))

    def show_code(self, text):
        qr = Image.open(io.BytesIO(qr_png(text)))
        self.show(ImageOps.expand(qr.resize((300, 300), Image.NEAREST).convert("L"), 90, 90))


def chromium_options(camera):
    return {
        "executable_path": CHROMIUM,
        "args": [
            "--use-fake-device-for-media-stream",
            "--use-fake-ui-for-media-stream",
            f"--use-file-for-fake-video-capture={camera.path}",
        ],
    }


@pytest.fixture(scope="session")
def _lens(tmp_path_factory):
    return Camera(tmp_path_factory.mktemp("camera") / "frame.y4m")


@pytest.fixture
def camera(_lens):
    yield _lens
    _lens.show(None)


@pytest.fixture(scope="session")
def playwright():
    with sync_playwright() as started:
        yield started


@pytest.fixture(scope="session")
def browser(playwright, _lens):
    with playwright.chromium.launch(**chromium_options(_lens)) as launched:
        yield launched


@pytest.fixture
def new_page(browser, request):
    """Opens a page in a profile of its own. A script error, or a breach of the content policy, fails the test."""
    contexts, errors = [], []

    def open_page(**options):
        contexts.append(browser.new_context(**options))
        if "camera" not in request.fixturenames:
            contexts[-1].add_init_script(_TINY_FRAMES)
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: errors.append(error.message))
        page.on("console", lambda message: "Content Security Policy" in message.text and errors.append(message.text))
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert errors == []


@pytest.fixture
def laptop(new_page, server, live):
    """Signed in as the owner of `live`."""
    return sign_in(new_page(base_url=server.url), live.owner.email)


@pytest.fixture
def phone(new_page, server, live):
    return sign_in(new_page(base_url=server.url, **PHONE), live.owner.email)


def sign_in(page, email, password=PASSWORD):
    page.goto("/login")
    page.get_by_label("Email").fill(email)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Sign in").click()
    page.wait_for_url(lambda url: "/login" not in url)
    return page


def faults_of(page):
    """Serious accessibility findings, sideways scrolling, and on a phone what a table cuts off."""
    page.evaluate((STATIC / "vendor/axe.min.js").read_text())
    found = page.evaluate(_SERIOUS)
    faults = [(each["id"], each["nodes"][0]["html"]) for each in found if each["impact"] in ("serious", "critical")]
    if page.evaluate("() => document.documentElement.scrollWidth") > page.viewport_size["width"]:
        faults.append(("scrolls sideways", page.url))
    return faults + [("cut off", text) for text in cut_off_in(page)]


def cut_off_in(page):
    return page.evaluate(_CUT_OFF) if page.viewport_size["width"] < 768 else []
