"""The strip of days in a browser."""

from playwright.sync_api import expect


def test_a_phase_is_ticked_and_unticked_at_once(laptop, live):
    days = live.person()["days_on_site"]
    live.patch("", show_start_date=days[2], show_end_date=days[3])
    group = live.group()
    laptop.goto(f"{live.pages}/groups/{group['id']}/edit")
    laptop.get_by_text("Only on some days").click()
    ticked = laptop.locator(".day-strip input:checked")

    for phase, count in (("Build", 2), ("Show days", 4), ("Build", 2)):
        laptop.get_by_role("button", name=phase).click()
        expect(ticked).to_have_count(count)
    laptop.locator(f".day-strip input[value='{days[4]}']").press("Space")
    with laptop.expect_navigation():
        laptop.get_by_role("button", name="Save").click()

    assert live.get(f"groups/{group['id']}")["days"] == days[2:]
