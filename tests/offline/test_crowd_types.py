"""A crowd type on the scan page, with the server and without it."""

from playwright.sync_api import expect

from tests.support.browser import PHONE
from tests.support.offline import pair, scan


def test_crowd_type_has_the_same_name_colour_and_icon_offline(owner, network, new_page):
    fest = owner.running_festival()
    press = fest.post("groups", name="<i>Press</i>", kind="crowd_type", colour="blue", icon="camera")
    ada, bo = fest.person(crowd_type_id=press["id"]), fest.person("Bo")
    phone, drawn = new_page(base_url=network.url, **PHONE), []
    pair(phone, fest, fest.gate(fest.zone()))
    for network.trouble in (None, "down"):
        chip = scan(phone, ada).locator(".verdict-type")
        expect(chip).to_have_text("<i>Press</i>")
        expect(chip).to_have_css("background-color", "rgb(24, 100, 196)")
        drawn.append(chip.locator("svg").inner_html())
        expect(scan(phone, bo)).to_contain_text("Bo")
        expect(phone.locator(".verdict-type")).to_have_count(0)
    assert drawn[0] == drawn[1]
