"""Allergies and requirements on the scan page, with the server and without it."""

from playwright.sync_api import expect

from tests.support.browser import PHONE
from tests.support.offline import pair, scan
from tests.support.requirements import require


def test_allergies_are_large_and_a_requirement_is_named_also_offline(owner, network, new_page):
    fest = owner.running_festival()
    site, lunch, ada = fest.zone(), fest.item(), fest.person(fields={"Allergies": "<b>Nuts</b>"})
    fest.give(ada, fest.pass_for(site))
    fest.give(ada, lunch, quantity=5)
    require(fest, site)
    counter, gate, bo = fest.dispenser(lunch), fest.gate(site), fest.person("Bo")
    fest.patch("catering-settings", allergy_checkpoint_ids=[counter["id"]])
    at_counter, at_gate = (new_page(base_url=network.url, **PHONE) for _ in "12")
    pair(at_counter, fest, counter)
    pair(at_gate, fest, gate, "Phone B")
    for network.trouble in (None, "down"):
        allergy = scan(at_counter, ada).locator(".verdict-fields dd")
        expect(allergy).to_have_text("<b>Nuts</b>")
        assert allergy.evaluate("(shown) => parseFloat(getComputedStyle(shown).fontSize)") >= 24
        expect(scan(at_gate, ada)).to_contain_text("Still needs: Safety briefing")
        expect(at_gate.locator(".verdict-fields")).to_have_count(0)
    expect(scan(at_counter, bo)).to_contain_text("Bo")
    expect(at_counter.locator(".verdict-fields")).to_have_count(0)
