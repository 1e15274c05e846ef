import re

from playwright.sync_api import expect

from portal.reports.registry import REPORTS
from tests.support.browser import faults_of
from tests.support.pdfs import texts


def open_the_gates(fest):
    zone, meal = fest.zone(capacity=10), fest.item(per_day=True, price=4)
    fest.rule(fest.pass_for(zone))
    fest.rule(meal)
    fest.rule(fest.item("Radio", "returnable", total_inventory=5))
    return fest.gate(zone), fest.dispenser(meal), fest.person()


def test_scanned_badge_changes_the_dashboard_which_says_when_it_is_stale(laptop, phone, camera, live):
    gate, _, ada = open_the_gates(live)
    laptop.clock.install()
    laptop.goto(f"{live.pages}/live")
    on_site, warning = laptop.locator("#live-on-site strong"), laptop.get_by_text("out of date")
    expect(on_site).to_have_text("0")
    phone.goto(gate["scan_url"])
    camera.show_code(ada["code"])
    expect(on_site).to_have_text("1")
    phone.close()
    expect(warning).to_be_hidden()
    laptop.context.set_offline(True)
    laptop.clock.fast_forward(20_000)
    expect(warning).to_be_visible()
    laptop.context.set_offline(False)
    expect(warning).to_be_hidden()
    assert laptop.evaluate("Object.keys(Chart.instances).length") == 1
    laptop.locator("#live-on-site").click()
    expect(laptop.locator("#roll-call")).to_contain_text("Ada Quill")


def test_reports_draw_their_charts_on_a_phone_and_filter_export_and_print(phone, live):
    gate, tent, ada = open_the_gates(live)
    live.scan(gate, ada)
    live.scan(tent, ada)
    phone.emulate_media(color_scheme="dark")
    for name in REPORTS:
        phone.goto(f"{live.pages}/reports/{name}")
        assert phone.evaluate("Object.keys(Chart.instances).length") > 0, name
        assert faults_of(phone) == [], name
    phone.goto(f"{live.pages}/reports/gates")
    phone.locator("[name=checkpoint_id]").select_option(label="Crew Catering")
    phone.wait_for_url(f"**checkpoint_id={tent['id']}*")
    with phone.expect_download() as download:
        phone.get_by_role("link", name="CSV").first.click()
    assert download.value.path().read_text().splitlines()[1:] == ["Crew Catering,1,0,0,1,0,0"]
    printed = " ".join(texts(phone.pdf()))
    assert "By checkpoint" in printed
    assert "Excel" not in printed


def test_export_buttons_follow_filters_that_change_without_a_reload(laptop, live):
    gate, _, ada = open_the_gates(live)
    live.scan(gate, ada)
    excel = laptop.get_by_role("link", name="Excel")
    laptop.goto(f"{live.pages}/people")
    laptop.get_by_role("searchbox").fill("quill")
    expect(excel).to_have_attribute("href", re.compile(r"participants\.xlsx\?.*q=quill"))
    laptop.goto(f"{live.pages}/scans")
    laptop.locator("[name=result]").select_option("denied")
    expect(excel).to_have_attribute("href", re.compile(r"scans\.xlsx\?.*result=denied"))
