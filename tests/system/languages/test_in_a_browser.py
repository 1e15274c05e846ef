from urllib.parse import urlsplit

from playwright.sync_api import expect

from tests.support.browser import PHONE, faults_of
from tests.support.offline import pair, scan


def test_scan_page_changes_language_and_keeps_it_without_the_network(new_page, server, live):
    lunch, ada, bo = live.item("Lunch"), live.person(), live.person("Bo Tarn")
    live.give(ada, lunch, quantity=1)
    page = new_page(**PHONE, locale="nl-NL")
    pair(page, live, live.dispenser(lunch, auto_dispense=True))
    expect(page.get_by_label("Typ een code")).to_be_visible()
    page.locator("#pill").click()
    with page.expect_response(lambda answer: urlsplit(answer.url).path.endswith("/bundle")) as bundle:
        page.get_by_role("button", name="Deutsch").click()
    assert bundle.value.json()["wordings"]["valid"] == ["Gültig"]
    expect(scan(page, bo)).to_contain_text("Dafür nicht auf der Liste")
    page.context.set_offline(True)
    page.context.route("**/*", lambda route: route.abort())  # The service worker's requests too.
    page.reload()
    expect(page.locator("#pill")).to_have_attribute("data-state", "offline")
    expect(scan(page, ada)).to_contain_text("Noch 0 von 1")
    expect(scan(page, ada)).to_contain_text("Abgeholt: ")
    page.locator("#pill").click()
    expect(page.get_by_text("Der Server ist nicht erreichbar. Scanne weiter")).to_be_visible()
    expect(page.get_by_role("button", name="English")).to_be_hidden()
    assert not [fault for fault in faults_of(page) if "ERR_" not in str(fault)]
