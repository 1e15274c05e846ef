from urllib.parse import urljoin

from playwright.sync_api import expect

from portal.core.i18n.languages import COOKIE
from tests.support.browser import faults_of


def scan(page, code, end="Tab"):
    """Types as a slow scanner does, with its own times, so that a busy machine does not stretch them."""
    page.wait_for_load_state()
    keys, start = page.context.new_cdp_session(page), page.evaluate("() => Date.now() / 1000")
    for number, key in enumerate([*code, end]):
        typed = {"text": key} if len(key) == 1 else {"windowsVirtualKeyCode": 9}
        keys.send("Input.dispatchKeyEvent", {"type": "keyDown", "key": key, "timestamp": start + number * 0.08} | typed)


def test_question_is_as_high_as_its_text_and_deposits_fit_a_phone_in_german(phone, live):
    ada, radio = live.person(), live.item("Radio", "returnable", deposit=1250)
    live.give(ada, radio)
    live.scan(live.dispenser(radio), ada, action="dispense")
    phone.goto(f"{live.pages}/desk/{ada['id']}")
    phone.get_by_role("button", name="Forfeit").click()
    assert phone.locator("#confirm").bounding_box()["height"] < 300
    phone.context.add_cookies([{"name": COOKIE, "value": "de", "url": urljoin(phone.url, "/")}])
    phone.goto(f"{live.pages}/gear/deposits")
    expect(phone.locator("html")).to_have_attribute("lang", "de")
    overflows = phone.locator(".table-responsive").evaluate_all("all => all.map(e => e.scrollWidth - e.clientWidth)")
    assert overflows == [0, 0]


def test_desk_checks_in_with_one_key_and_takes_a_scanner_that_ends_with_tab(phone, live):
    ada = live.person()
    live.post("credentials", participant_id=ada["id"], identifier="W-1", credential_type="wristband")
    phone.goto(f"{live.pages}/desk")
    scan(phone, "W-1")
    expect(phone.get_by_text("Not arrived")).to_be_visible()
    phone.wait_for_load_state()
    phone.wait_for_timeout(200)  # An Enter that comes sooner is taken for the scanner's.
    phone.keyboard.press("Enter")
    expect(phone.get_by_text("Ada Quill is checked in.")).to_be_visible()
    phone.wait_for_load_state()
    phone.keyboard.press("Alt+u")
    expect(phone.get_by_text("Not arrived")).to_be_visible()
    phone.wait_for_load_state()
    phone.get_by_role("button", name="Lost: replace it").last.click()
    scan(phone, "W-2")
    expect(phone.get_by_text("The new one does.")).to_be_visible()
    assert faults_of(phone) == []

    phone.keyboard.type("Eve Marsh")
    expect(phone.get_by_role("button", name="Add a walk-up")).to_be_visible()
    for key in ("ArrowDown", "Enter"):
        phone.keyboard.press(key)
    expect(phone.get_by_label("Host")).to_be_focused()
    phone.keyboard.type("The Moths\n")
    expect(phone.get_by_text("Eve Marsh is added and checked in.")).to_be_visible()
    expect(phone.get_by_label("Type a name, or scan")).to_be_focused()
