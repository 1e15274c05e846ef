import time
from random import Random

import pytest
import zxingcpp
from PIL import Image, ImageFilter, ImageOps
from playwright.sync_api import expect

from tests.support.browser import PHONE, faults_of, sign_in
from tests.support.portraits import give_photo


@pytest.fixture
def catering(live):
    lunch = live.item("Lunch", per_day=True)
    live.rule(lunch, quantity=3)
    return live.dispenser(lunch)


def verdict(page, colour):
    return page.locator(f".verdict[data-colour={colour}]")


def type_code(page, code):
    page.keyboard.type(code)
    page.keyboard.press("Enter")


def type_like_a_scanner(page, code, ending="Enter", seconds_apart=0.005):
    """The keys say how far apart they came, however busy the machine is."""
    browser, start = page.context.new_cdp_session(page), time.time()
    for number, key in enumerate([*code, ending]):
        pressed = {"type": "keyDown", "key": key, "text": {"Enter": "\r", "Tab": ""}.get(key, key)}
        browser.send("Input.dispatchKeyEvent", pressed | {"timestamp": start + number * seconds_apart})


def test_badge_held_in_view_for_a_minute_is_one_meal(phone, camera, live, catering):
    phone.clock.install()
    phone.goto(catering["scan_url"])
    camera.show_code(live.person()["code"])
    expect(verdict(phone, "green")).to_contain_text("2 of 3 left today")
    for _ in range(120):
        phone.clock.run_for(500)
    assert len(live.all("scans")) == 1


def test_strangers_qr_code_does_not_stop_the_next_scan(phone, camera, live, catering):
    phone.goto(catering["scan_url"])
    camera.show_code("https://example.org/<b>menu</b>")
    expect(verdict(phone, "red")).to_contain_text("Not a badge of this festival")
    camera.show_code(live.person()["code"])
    expect(verdict(phone, "green")).to_contain_text("Ada Quill")
    phone.wait_for_timeout(300)  # The answer fades in.
    assert faults_of(phone) == []


def test_camera_reads_although_its_decoder_failed_to_download_at_first(new_page, server, camera, live, catering):
    phone = sign_in(new_page(base_url=server.url, service_workers="block", **PHONE), live.owner.email)
    phone.route("**/*.wasm*", lambda route: route.abort())
    with phone.expect_console_message(lambda message: "Aborted" in message.text):
        phone.goto(catering["scan_url"])
    phone.unroute("**/*.wasm*")
    camera.show_code(live.person()["code"])
    expect(verdict(phone, "green")).to_contain_text("Ada Quill")


def test_usb_scanner_works_whatever_has_the_focus_and_a_double_read_is_one_scan(laptop, live, catering):
    ada, bo = live.person(), live.person("Bo Tarn")
    laptop.clock.install()
    laptop.goto(catering["scan_url"])
    laptop.get_by_role("link", name="Back to the checkpoints").focus()
    laptop.clock.pause_at(laptop.evaluate("() => Date.now()") / 1000 + 1)
    for person in (ada, ada, bo):
        type_code(laptop, person["code"])
    laptop.clock.resume()
    expect(verdict(laptop, "green")).to_contain_text("Bo Tarn")
    assert [scan["participant_id"] for scan in live.all("scans", sort="id")] == [ada["id"], bo["id"]]


def test_slow_scanner_that_ends_with_tab_gives_one_scan_for_each_badge(phone, live, catering):
    people = [live.person(name) for name in ("Ada Quill", "Bo Tarn", "Cy Vale")]
    phone.goto(catering["scan_url"])
    for person in people:
        if person is people[-1]:
            press(phone, "Search by name")
        type_like_a_scanner(phone, person["code"], "Tab", 0.08)
        expect(verdict(phone, "green")).to_contain_text(person["name"])
    assert [scan["participant_id"] for scan in live.all("scans", sort="id")] == [person["id"] for person in people]


def test_with_no_bundle_a_scan_whose_answer_is_lost_counts_once_when_tried_again(phone, live, catering):
    phone.context.route("**/bundle?*", lambda route: route.abort())
    phone.goto(catering["scan_url"])
    phone.wait_for_function("() => navigator.serviceWorker.controller")
    phone.route(catering["scan_url"], lambda route: (route.fetch(), route.abort()), times=1)
    type_code(phone, live.person()["code"])
    phone.get_by_role("button", name="Try again").click()
    expect(verdict(phone, "green")).to_contain_text("2 of 3 left today")
    assert len(live.all("scans")) == 1


def test_blocked_camera_is_explained(phone, catering):
    phone.add_init_script(
        "navigator.mediaDevices.getUserMedia = async () => { throw new DOMException('', 'NotAllowedError'); }"
    )
    phone.goto(catering["scan_url"])
    expect(phone.get_by_text("The camera is blocked")).to_be_visible()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def test_phone_is_paired_shows_each_colour_undoes_and_is_revoked(laptop, new_page, server, live, catering):
    ada, bo = live.person(), live.person("Bo Tarn")
    give_photo(server.app, live, ada)
    laptop.goto(f"{live.pages}/checkpoints")
    laptop.get_by_role("link", name="Pair").click()
    press(laptop, "Show the pairing code")
    phone = new_page(base_url=server.url, **PHONE)
    phone.goto("/pair")
    phone.get_by_label("Pairing code").fill(laptop.locator(".pairing-code").inner_text().lower())
    press(phone, "Start scanning")
    expect(phone.get_by_role("heading", name="Crew Catering")).to_be_visible()
    phone.wait_for_load_state()

    press(phone, "One more")
    type_code(phone, ada["code"])
    expect(verdict(phone, "green")).to_contain_text("1 of 3 left today")
    expect(phone.get_by_alt_text("Their photo")).to_have_js_property("naturalWidth", 300)
    expect(phone.locator("output")).to_have_text("1")

    press(phone, "Search by name")
    phone.get_by_label("Their name").fill("qui")
    phone.get_by_role("button", name="Ada Quill").click()
    assert len(live.all("scans")) == 1
    press(phone, "Yes, scan them")
    expect(verdict(phone, "yellow")).to_contain_text("0 of 3 left today")
    press(phone, "Undo")
    expect(verdict(phone, "grey")).to_contain_text("Ada Quill · Give · Lunch")
    press(phone, "Yes, undo")
    expect(verdict(phone, "blue")).to_contain_text("Undone")
    assert [bool(scan["undone_at"]) for scan in live.all("scans", sort="id")] == [False, True]

    press(phone, "Search by name")
    type_like_a_scanner(phone, "<b>stranger</b>")  # So it is a scan and not a search.
    expect(verdict(phone, "red")).to_contain_text("<b>stranger</b>")

    expect(laptop.get_by_text("The phone can scan now.")).to_be_visible()
    live.delete(f"devices/{live.all('devices')[0]['id']}")
    type_code(phone, bo["code"])
    expect(verdict(phone, "grey")).to_contain_text("has revoked this phone")


def test_radio_goes_out_with_its_number_and_comes_back(phone, live):
    radio, ada = live.item("Radio", "returnable"), live.person()
    live.give(ada, radio)
    phone.goto(live.dispenser(radio)["scan_url"])
    type_code(phone, ada["code"])
    phone.get_by_label("Number or note for Radio").fill("R-17")
    phone.wait_for_timeout(300)  # The answer fades in.
    assert faults_of(phone) == []
    verdict(phone, "blue").get_by_role("button", name="Give").click()
    expect(verdict(phone, "green")).to_contain_text("Has 1 out")
    assert [loan["notes"] for loan in live.all("loans")] == ["R-17"]
    phone.reload()
    type_code(phone, ada["code"])
    press(phone, "Take back")
    expect(verdict(phone, "green")).to_contain_text("Returned")
    assert live.all("loans") == []


def test_lost_badge_is_replaced_and_only_the_new_one_works(phone, live, catering):
    ada = live.person()
    phone.goto(f"{live.pages}/desk/{ada['id']}")
    press(phone, "Lost: replace it")
    phone.locator("#confirm").get_by_role("button", name="Lost: replace it").click()
    expect(phone.get_by_text("The old code no longer works")).to_be_visible()
    assert faults_of(phone) == []
    new_code = phone.locator(".code").last.inner_text()
    phone.goto(catering["scan_url"])
    type_code(phone, ada["code"])
    expect(verdict(phone, "red")).to_contain_text("Badge reported lost")
    type_code(phone, new_code)
    expect(verdict(phone, "green")).to_contain_text("Ada Quill")


def test_desk_works_by_keyboard_alone_and_attaches_by_camera(laptop, camera, live):
    live.rule(live.item("T-shirt", "one_time"))
    live.person("Ada Marsh")
    ada, search = live.person(), laptop.get_by_label("Type a name, or scan")
    laptop.goto(f"{live.pages}/desk")
    expect(search).to_be_focused()
    laptop.keyboard.type("ada")
    expect(laptop.locator("#matches a")).to_have_count(2)
    for key in ("ArrowDown", "ArrowDown", "Enter"):
        laptop.keyboard.press(key)
    expect(laptop.get_by_role("heading", name="Ada Quill")).to_be_visible()
    expect(search).to_be_focused()
    laptop.wait_for_load_state()
    laptop.keyboard.press("Alt+w")
    type_code(laptop, "00123")
    expect(laptop.get_by_text("Attached.")).to_be_visible()
    expect(search).to_be_focused()
    laptop.wait_for_load_state()
    laptop.keyboard.press("Alt+g")
    expect(laptop.get_by_text("T-shirt: Hand over 1")).to_be_visible()
    expect(search).to_be_focused()
    laptop.wait_for_load_state()
    camera.show_code("BAND-7")
    press(laptop, "Read it with the camera or NFC")
    expect(laptop.get_by_text("BAND-7", exact=True)).to_be_visible()
    assert [each["identifier"] for each in live.all("credentials", participant_id=ada["id"])][1:] == ["00123", "BAND-7"]


def symbol(text, kind, pixels):
    drawn = zxingcpp.create_barcode(text, getattr(zxingcpp.BarcodeFormat, kind)).to_image(scale=pixels)
    return Image.frombytes("L", drawn.shape[::-1], bytes(drawn))


def in_frame(picture, turn=0):
    frame, turned = Image.new("L", (640, 480), 255), picture.rotate(turn, Image.BICUBIC, expand=True, fillcolor=255)
    frame.paste(turned, (320 - turned.width // 2, 240 - turned.height // 2))
    return frame


def test_badge_in_the_part_of_the_picture_that_is_cropped_is_not_read(phone, camera, live, catering):
    def show(middle, edge):
        frame = in_frame(symbol(middle, "QRCode", 4)) if middle else Image.new("L", (640, 480), 255)
        frame.paste(symbol(edge["code"], "QRCode", 4), (0, 170))
        camera.show(frame)

    ada, bo = live.person(), live.person("Bo Tarn")
    phone.goto(catering["scan_url"])
    show(ada["code"], bo)
    expect(verdict(phone, "green")).to_contain_text("Ada Quill")
    show(None, bo)  # While the answer shows, and the viewfinder is small.
    phone.wait_for_timeout(1000)
    assert len(live.all("scans")) == 1
    phone.set_viewport_size({"width": 740, "height": 740})
    expect(verdict(phone, "green")).to_contain_text("Bo Tarn")


def in_the_dark(text, seed):
    """The code is 14 levels above the black, and the noise has a deviation of 8."""
    chance, picture = Random(seed), in_frame(symbol(text, "QRCode", 7), 10 * seed)
    noisy = (max(0, round(18 + level / 18 + chance.gauss(0, 8))) for level in picture.tobytes())
    return Image.frombytes("L", picture.size, bytes(noisy))


def test_camera_reads_common_barcodes_and_poor_pictures(phone, camera, catering):
    def on_a_screen(text):
        lit = ImageOps.invert(in_frame(symbol(text, "QRCode", 5), 8))
        lines = Image.frombytes("L", lit.size, b"".join(bytes([255 * (y % 3 > 0)]) * 640 for y in range(480)))
        return Image.blend(lit, lines, 0.15)

    pictures = {
        "WRIST-128": in_frame(symbol("WRIST-128", "Code128", 2), 35),
        "4006381333931": in_frame(symbol("4006381333931", "EAN13", 3)),
        **{kind: in_frame(symbol(kind, kind, 4)) for kind in ("DataMatrix", "Aztec", "PDF417")},
        "small" * 6: in_frame(symbol("small" * 6, "QRCode", 2), 20).filter(ImageFilter.GaussianBlur(0.5)),
        "dim": in_frame(symbol("dim", "QRCode", 5), 40).point(lambda level: 12 + level // 14),
        "dark mode": on_a_screen("dark mode"),
        **{f"noisy {seed} " * 3 + ".": in_the_dark(f"noisy {seed} " * 3 + ".", seed) for seed in range(3)},
    }
    phone.set_viewport_size({"width": 740, "height": 740})  # Wide enough for the longest barcode.
    phone.goto(catering["scan_url"])
    for text, picture in pictures.items():
        camera.show(picture)
        expect(phone.locator(".verdict-text")).to_have_text(text)


def test_torch_camera_choice_wake_lock_nfc_and_coming_back(phone, live, catering):
    """Chromium's camera has no torch and no twin, and it has no NFC here, so those stand in."""
    phone.add_init_script("""
        window.calls = [];
        const open = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
        navigator.mediaDevices.getUserMedia = ({video}) =>
            (calls.push(video.deviceId?.exact ?? "back"), open({video: true}));
        navigator.mediaDevices.enumerateDevices = async () =>
            ["wide", "near"].map((deviceId) => ({kind: "videoinput", deviceId}));
        MediaStreamTrack.prototype.getCapabilities = () => ({torch: true});
        MediaStreamTrack.prototype.applyConstraints = async ({advanced: [{torch}]}) => torch && calls.push("torch");
        navigator.wakeLock.request = async () => (calls.push("awake"), {});
        window.NDEFReader = class extends EventTarget { async scan() { window.reader = this; } };
    """)
    live.post("credentials", participant_id=live.person()["id"], identifier="04A2FF10", credential_type="nfc")
    phone.goto(catering["scan_url"])
    press(phone, "Torch")
    press(phone, "Next camera")
    phone.wait_for_function("() => ['awake', 'back', 'torch', 'wide'].every((call) => calls.includes(call))")
    phone.reload()
    phone.evaluate("() => document.dispatchEvent(new Event('visibilitychange'))")
    phone.wait_for_function("() => calls.filter((call) => call === 'wide').length === 2")
    phone.evaluate("() => reader.dispatchEvent(Object.assign(new Event('reading'), {serialNumber: '04:a2:ff:10'}))")
    expect(verdict(phone, "green")).to_contain_text("Ada Quill")
    phone.evaluate("() => reader.dispatchEvent(new Event('readingerror'))")
    expect(verdict(phone, "grey")).to_contain_text("Hold the tag still")
    phone.context.set_offline(True)
    expect(phone.locator("#pill")).to_contain_text("Offline")
