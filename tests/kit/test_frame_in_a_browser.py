"""The search from anywhere, pickers and tables, by keyboard and on a phone."""

import pytest
from playwright.sync_api import expect

from tests.support.browser import PHONE, cut_off_in, faults_of

pytestmark = pytest.mark.sqlite_only


def test_the_search_opens_by_key_and_follows_arrows_or_a_scanner(laptop, live):
    ada, _other = live.person("Ada Quill"), live.person("Ada Berg")
    laptop.goto(f"{live.pages}/items")
    laptop.keyboard.press("/")
    laptop.keyboard.type("ada")
    expect(laptop.get_by_role("option", selected=True)).to_have_text("Ada Berg")
    assert faults_of(laptop) == []
    laptop.keyboard.press("ArrowDown")
    laptop.keyboard.press("Enter")
    laptop.wait_for_url(f"**/people/{ada['id']}")

    laptop.goto(f"{live.pages}/zones/new")
    laptop.get_by_label("Name").press("/")
    expect(laptop.get_by_label("Name")).to_have_value("/")
    laptop.keyboard.press("Control+k")
    laptop.keyboard.type(f"{ada['code']}\n")
    laptop.wait_for_url(f"**/people/{ada['id']}")


def test_long_pickers_search_by_keyboard_also_after_a_swap(laptop, live):
    lunch = live.item("Lunch")
    act, *_others = [live.group(name, "performance") for name in ("Ødegård <b>Trio", *(f"Act {n}" for n in range(31)))]
    laptop.goto(f"{live.pages}/rules/new")
    laptop.get_by_role("combobox", name="Item").select_option(str(lunch["id"]))
    laptop.get_by_role("button", name="Add a condition").click()
    second = laptop.locator("input[role=combobox]").nth(1)
    second.focus()
    laptop.keyboard.type("odegard")
    expect(laptop.get_by_role("option").filter(has_text="Trio").locator("visible=true")).to_contain_text("<b>Trio")
    assert faults_of(laptop) == []
    laptop.keyboard.press("Enter")
    expect(second).to_have_accessible_name("Who")
    expect(second).to_have_accessible_description("in act Ødegård <b>Trio")
    laptop.get_by_role("button", name="Save").click()
    laptop.wait_for_url(lambda url: "/new" not in url)
    assert live.all("entitlement-rules")[0]["criteria"][1]["criteria_model_id"] == act["id"]

    laptop.goto(f"{live.pages}/forms/new")
    laptop.get_by_label("Name", exact=False).first.fill("Press")
    laptop.get_by_role("combobox", name="Those accepted join these groups").focus()
    laptop.keyboard.type("trio")
    expect(laptop.locator(".ts-dropdown .option")).to_have_count(1)
    laptop.keyboard.press("Enter")
    laptop.keyboard.press("Escape")
    laptop.get_by_role("button", name="Save").click()
    laptop.wait_for_url(lambda url: "/new" not in url)
    assert live.all("forms")[0]["group_ids"] == [act["id"]]


def test_a_wide_table_becomes_cards_on_a_phone_and_cuts_nothing_off(laptop, live):
    live.rule(live.item("Mitarbeiterverpflegungsgutschein", price=1234.5))
    live.person()
    laptop.goto(f"{live.pages}/reports/consumption")
    expect(laptop.locator(".as-cards")).to_have_count(0)
    laptop.set_viewport_size(PHONE["viewport"])
    expect(laptop.locator(".as-cards td[data-heading='Due']").first).to_be_visible()
    assert cut_off_in(laptop) == []
    laptop.evaluate("document.querySelector('.as-cards').classList.remove('as-cards')")
    assert len(cut_off_in(laptop)) == 1
