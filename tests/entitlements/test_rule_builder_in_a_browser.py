import re
from datetime import date

from playwright.sync_api import expect

from tests.support.browser import faults_of


def add_tier(page, quantity, least, most, gains):
    page.get_by_role("link", name="Add a rule").click()
    page.get_by_label("Item", exact=True).select_option(label="Lunch")
    page.get_by_label("Quantity").fill(quantity)
    page.get_by_label("Condition", exact=True).select_option(label="work")
    page.get_by_label("Least hours").fill(least)
    page.get_by_label("If other rules give the same").select_option("highest")
    page.get_by_label("Most hours").fill(most)
    expect(page.locator(".preview .figures dd").first).to_have_text(gains)
    page.get_by_role("button", name="Save").click()


def test_meals_and_their_reasons_follow_a_shift_through_three_tiers(laptop, live):
    page, ada, bar = laptop, live.person(), live.group()
    live.item(per_day=True)
    live.patch("", day_starts_at="06:00")
    day = date.fromisoformat(live.get("")["start_date"])
    page.goto(f"{live.pages}/shifts?day={day}")
    page.get_by_role("link", name="Add a shift").click()
    page.get_by_label("Title").fill("Day bar")
    page.get_by_label("Team").select_option(str(bar["id"]))
    page.get_by_label("Ends").fill(f"{day}T15:00")
    page.get_by_role("button", name="Save").click()
    page.wait_for_url(re.compile(r"/shifts/\d+$"))
    page.get_by_label("Add someone").fill("quill")
    page.get_by_role("button", name="Add").click()
    expect(page.get_by_role("link", name="Ada Quill")).to_be_visible()

    page.goto(f"{live.pages}/rules")
    for tier in [("1", "4", "5.99", "1"), ("2", "6", "9.99", "0"), ("3", "10", "", "0")]:
        add_tier(page, *tier)
    expect(page.get_by_text("Give 3 × Lunch a day to people who work at least 10 hours that day")).to_be_visible()

    page.goto(f"{live.pages}/people/{ada['id']}")
    cell, findings = page.locator(".day-grid td a").first, page.locator(".finding")
    expect(cell).to_have_text("1")
    cell.click()
    expect(findings.nth(0)).to_contain_text("Gives 1")
    expect(findings.nth(2)).to_contain_text("Works 5 h, but it is for people who work at least 10 hours that day")

    page.get_by_role("link", name="Day bar").click()
    page.get_by_role("link", name="Edit").click()
    page.get_by_label("Ends").fill(f"{day}T22:00")
    page.get_by_role("button", name="Save").click()
    assert faults_of(page) == []
    page.get_by_role("link", name="Ada Quill").click()
    expect(cell).to_have_text("3")
    cell.click()
    expect(findings.nth(0)).to_contain_text("No match")
    expect(findings.nth(2)).to_contain_text("Gives 3")
    assert faults_of(page) == []
