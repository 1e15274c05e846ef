import pytest
from playwright.sync_api import expect

from tests.support.browser import faults_of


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


def test_scan_whose_answer_is_lost_counts_once_when_tried_again(phone, live, catering):
    phone.goto(catering["scan_url"])
    phone.route(catering["scan_url"], lambda route: (route.fetch(), route.abort()), times=1)
    type_code(phone, live.person()["code"])
    phone.get_by_role("button", name="Try again").click()
    expect(verdict(phone, "green")).to_contain_text("2 of 3 left today")
    assert len(live.all("scans")) == 1


def test_radio_goes_out_and_comes_back_by_button(phone, live):
    radio, ada = live.item("Radio", "returnable"), live.person()
    live.give(ada, radio)
    for button, message in [("Give", "Has 1 out"), ("Take back", "Returned")]:
        phone.goto(live.dispenser(radio)["scan_url"])
        type_code(phone, ada["code"])
        verdict(phone, "blue").get_by_role("button", name=button).click()
        expect(verdict(phone, "green")).to_contain_text(message)


def test_blocked_camera_is_explained(phone, catering):
    phone.add_init_script(
        "navigator.mediaDevices.getUserMedia = async () => { throw new DOMException('', 'NotAllowedError'); }"
    )
    phone.goto(catering["scan_url"])
    expect(phone.get_by_text("The camera is blocked")).to_be_visible()
