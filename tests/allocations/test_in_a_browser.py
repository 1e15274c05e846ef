"""From the organiser's grid, through the tour manager's phone and a mailbox, to the gate."""

import io

import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from tests.support.allocations import Band, Mailbox, pass_link_in
from tests.support.browser import PHONE, faults_of
from tests.support.server import Server
from tests.support.waiting import wait_until

NAMES = ["Ann Ash", "Bo Birch", "Cy Cedar", "Di Dale", "Ed Elm", "Fay Fir", "Gus Gorse", "Hal Hay", "Ivy Ink", "Jo Jay"]


def code_in(picture):
    return zxingcpp.read_barcode(Image.open(picture)).text


def test_tour_manager_hands_out_ten_passes_and_a_mailed_one_opens_the_gate(new_page, browser, tmp_path):
    with Mailbox().open() as mailbox, Server(tmp_path, smtp_url=mailbox.url).start() as server:
        fest = server.new_owner().running_festival()
        band, page = Band(fest), new_page(**PHONE)
        link = band.link()["url"]
        page.goto(link)
        page.get_by_label("Names").fill("\n".join([f"{NAMES[0]}, ann@example.org", *NAMES[1:]]))
        page.get_by_role("button", name="Add to the list").click()
        page.wait_for_load_state()
        assert faults_of(page) == []
        page.get_by_role("button", name="Add those ticked").click()
        for name in NAMES:
            page.get_by_role("switch", name=name).click()
        expect(page.locator("#totals")).to_contain_text("All areas: 0 of 10 left")
        page.get_by_role("switch", name="Jo Jay", checked=True).click()
        page.get_by_role("button", name="One more Dinner: Ann Ash").click()
        expect(page.locator("#totals")).to_contain_text("All areas: 1 of 10 left Dinner a day: 7 of 8 left")
        assert faults_of(page) == []
        page.get_by_role("link", name="Ann Ash").click()
        page.wait_for_url("**/people/*")
        assert faults_of(page) == []
        page.get_by_role("button", name="Send the pass").click()

        [message] = wait_until(lambda: mailbox.messages)
        own_phone, url = new_page(color_scheme="dark", **PHONE), pass_link_in(message.get_body("plain").get_content())
        own_phone.goto(url)
        code, gate = code_in(io.BytesIO(own_phone.screenshot())), fest.gate(band.zone)
        assert (fest.scan(gate, code)["result"], fest.scan(gate, fest.named("Jo Jay"))["result"]) == (
            "granted",
            "denied",
        )
        assert faults_of(own_phone) == []
        expect(own_phone.get_by_text("opens without a network")).to_be_visible()
        with own_phone.expect_download() as saved:
            own_phone.get_by_role("button", name="Save as a picture").click()
        assert code_in(saved.value.path()) == code
    assert not any(secret.rpartition("/")[2] in server.output for secret in (link, url))
    own_phone.reload()  # The server has stopped.
    assert code_in(io.BytesIO(own_phone.screenshot())) == code


def test_grid_edits_like_a_spreadsheet(laptop, live):
    band = Band(live)
    live.group("Velvet Antler", "performance")
    band.distribute(band.dinners, "Ann", quantity=2)
    laptop.goto(f"{live.pages}/allocations")
    first = laptop.get_by_role("textbox", name="Moth Parade All areas")
    first.click()
    for key in ("7", "ArrowRight", "1", "Enter"):
        laptop.keyboard.press(key)
    expect(laptop.locator("#failure")).to_contain_text("already handed out 2 of Dinner")
    expect(laptop.get_by_role("textbox", name="Moth Parade Dinner")).to_have_value("8")
    assert band.left(band.passes) == 7
    first.evaluate("""input => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text", "1\\t5\\r\\n3\\t4\\r\\n");
        input.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
    }""")
    expect(laptop.get_by_text("2 given · 3 left")).to_be_visible()
    assert [each["quantity"] for each in live.all("allocations")] == [1, 5, 3, 4]
    band.link(max_people=4)
    laptop.goto(band.page)
    assert faults_of(laptop) == []
