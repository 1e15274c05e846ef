import json
from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from tests.support.briefings import add_briefing, add_file, add_information, start
from tests.support.browser import PHONE, faults_of
from tests.support.people import pass_url
from tests.support.waiting import wait_until

KEPT = """async () => {
    const opened = await Promise.all((await caches.keys()).map(name => caches.open(name)));
    return (await Promise.all(opened.map(cache => cache.keys()))).flat().map(request => request.url);
}"""


def test_page_opens_without_a_network_says_its_age_and_goes_with_its_link(new_page, live):
    ada, phone = live.person(), new_page(**PHONE)
    live.rule(live.item("Lunch", per_day=True, description="At the blue tent"))
    add_file(live, f"info-blocks/{add_information(live, 'Site map')['id']}")
    start(live, briefing := add_briefing(live, "code"))
    phone.goto(url := pass_url(live, ada))
    wait_until(lambda: {"briefings", "files"} <= {each.split("/")[-2] for each in phone.evaluate(KEPT)})
    assert faults_of(phone) == []
    assert live.get(f"briefings/{briefing['id']}")["counts"]["opened"] == 0
    manifest = phone.context.new_cdp_session(phone).send("Page.getAppManifest")
    assert (manifest["errors"], url.endswith(json.loads(manifest["data"])["start_url"])) == ([], True)
    today = phone.locator("[data-in-turn] > .card").first
    first_day = today.get_by_role("heading").inner_text()

    phone.context.route("**", lambda route: route.abort())
    phone.context.set_offline(True)
    phone.clock.set_fixed_time(datetime.now(UTC) + timedelta(hours=24, minutes=5))
    phone.reload()
    expect(phone.locator("#age")).to_contain_text("24 hours ago")
    expect(today).to_contain_text("At the blue tent")
    expect(today.get_by_text("Today")).to_be_visible()
    assert today.get_by_role("heading").inner_text() != first_day
    phone.get_by_role("img", name="map.png").scroll_into_view_if_needed()
    phone.wait_for_function("() => document.querySelector('.shared-picture').naturalWidth == 60")
    phone.get_by_role("button", name="Deutsch").click()
    expect(phone.get_by_text("That needs a network.")).to_be_visible()
    phone.get_by_role("link", name="Correct my details").click()
    expect(phone.get_by_text("That needs a network.")).to_be_visible()
    phone.get_by_role("link", name="Before you come").click()
    expect(phone.get_by_text("Hello Ada Quill")).to_be_visible()

    phone.goto(url)
    phone.context.unroute("**")
    phone.context.set_offline(False)
    phone.evaluate("() => dispatchEvent(new Event('online'))")  # The emulation sends none after a navigation.
    expect(phone.locator("#age")).to_be_hidden()
    expect(phone.get_by_text("opens without a network")).to_be_visible()
    live.post(f"participants/{ada['id']}/pass-link/rotate")
    phone.reload()
    expect(phone.get_by_role("heading")).to_have_text("This link no longer works")
    assert phone.evaluate(KEPT) == []
