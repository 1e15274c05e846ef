from playwright.sync_api import expect


def test_history_of_a_person_leads_to_the_log_whose_filters_live_in_the_address(laptop, live):
    ada = live.person()
    live.patch(f"participants/{ada['id']}", affiliation="Bar")
    laptop.goto(f"{live.pages}/people/{ada['id']}")
    expect(laptop.locator(".audit-log ins")).to_have_text("Bar")
    laptop.get_by_role("link", name="All their changes").click()
    laptop.get_by_label("Any action").select_option("changed")
    expect(laptop.locator(".audit-log > li")).to_have_count(1)
    laptop.wait_for_url(f"**participant_id={ada['id']}*action=changed*")
    with laptop.expect_download() as download:
        laptop.get_by_role("link", name="CSV").click()
    assert len(download.value.path().read_text().splitlines()) == 2
