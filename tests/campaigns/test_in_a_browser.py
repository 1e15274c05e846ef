"""An organiser tells a section of a storm, and sees who has read it. An emergency reaches the gates."""

from playwright.sync_api import expect

from tests.support.browser import PHONE, faults_of
from tests.support.messages import draft
from tests.support.people import pass_url


def test_organiser_tells_a_section_of_a_storm_and_sees_who_has_read_it(live, laptop, new_page):
    bar = live.group()
    ada, _bo = (live.person(name, group_ids=[bar["id"]]) for name in ("Ada Quill", "Bo Berg"))
    live.person("Cy Holm")
    laptop.goto(f"{live.pages}/messages/new?group_ids={bar['id']}")
    laptop.get_by_label("Subject").fill("Storm at six")
    laptop.get_by_label("Text", exact=True).fill("Close the bar, {name}.")
    laptop.get_by_label("Ask for a reply").check()
    laptop.get_by_role("button", name="Preview and send").click()
    expect(laptop.get_by_text("It goes to 2 people")).to_be_visible()
    laptop.get_by_role("button", name="Send now").click()
    expect(laptop.locator("#receipts")).to_contain_text("Bo Berg")

    theirs = new_page(**PHONE)
    theirs.goto(pass_url(live, ada))
    theirs.get_by_text("Close the bar, Ada Quill.").scroll_into_view_if_needed()
    expect(laptop.get_by_role("link", name="1 Have read it")).to_be_visible(timeout=15_000)
    theirs.get_by_role("button", name="On my way").click()
    expect(laptop.get_by_role("row", name="Ada Quill")).to_contain_text("On my way", timeout=15_000)
    assert faults_of(theirs) == []


def test_emergency_shows_on_a_scan_page_as_text_until_it_is_ended(live, phone):
    gate = live.gate(live.zone())
    path = f"messages/{draft(live, subject='<b>Storm</b>', urgency='emergency')['id']}"
    live.post(f"{path}/send")
    phone.goto(gate["scan_url"])
    expect(phone.locator("#emergencies")).to_contain_text("<b>Storm</b>")
    live.post(f"{path}/end")
    phone.reload()
    expect(phone.locator("#emergencies")).to_be_hidden()
