"""A token, a webhook, a migration and the API's reference, as an organiser meets them."""

from playwright.sync_api import expect

from tests.support.browser import PHONE, faults_of, sign_in
from tests.support.cast import SAMPLES
from tests.support.server import Server
from tests.support.webhooks import Receiver


def look(page):
    assert faults_of(page) == [], page.url


def test_webhook_is_added_tested_and_its_delivery_read_on_a_phone(new_page, tmp_path):
    with (
        Server(tmp_path, webhook_allow_private="1").start() as server,
        Receiver(lambda _: (200, {}, b"Thanks")) as receiver,
    ):
        fest = server.new_owner().running_festival()
        page = sign_in(new_page(base_url=server.url, color_scheme="dark", **PHONE), fest.owner.email)
        page.goto(f"{fest.pages}/webhooks/new")
        page.get_by_label("Address").fill(receiver.url)
        page.get_by_label("scan.granted").uncheck()
        page.get_by_role("button", name="Save").click()
        page.get_by_role("link", name=receiver.url).click()
        page.get_by_role("button", name="Send a test event").click()
        expect(page.get_by_text("Thanks")).to_be_visible(timeout=60_000)
        look(page)
        page.get_by_role("link", name="Deliveries").click()
        page.get_by_text("Signing secret").click()
        look(page)
        assert receiver.received[0].verify(page.locator(".secret").inner_text())["type"] == "webhook.test"
        assert len(fest.all("webhooks")[0]["events"]) == 13


def test_migration_is_tried_and_then_confirmed(laptop, live):
    laptop.goto(f"{live.pages}/settings")
    laptop.get_by_role("link", name="Migration").click()
    laptop.get_by_label("Files").first.set_input_files(sorted((SAMPLES / "levels").iterdir()))
    laptop.get_by_role("button", name="Try it").click()
    expect(laptop.get_by_text("Nothing was written")).to_be_visible(timeout=60_000)
    look(laptop)
    assert live.all("participants") == []
    laptop.get_by_role("button", name="Migrate").click()
    expect(laptop.get_by_text("the counts match")).to_be_visible(timeout=60_000)
    assert len(live.all("participants")) == 4


def test_new_token_works_in_the_reference(laptop, live):
    laptop.goto(f"{live.pages}/tokens/new")
    laptop.get_by_label("Name").fill("Ticket shop")
    laptop.get_by_role("button", name="Make the token").click()
    token = laptop.locator("#token").inner_text()
    look(laptop)
    laptop.get_by_role("link", name="I have copied it").click()
    laptop.get_by_role("link", name="API reference").click()
    laptop.set_default_timeout(120_000)  # Swagger UI takes long over a description of this size.
    laptop.get_by_role("button", name="Authorize").click()
    laptop.locator(".auth-container input").fill(token)
    laptop.locator(".auth-container button[type=submit]").click()
    laptop.locator(".btn-done").click()
    look(laptop)
    laptop.locator("[data-tag=Festivals]").click()
    laptop.get_by_text("List festivals").click()
    laptop.get_by_role("button", name="Try it out").click()
    laptop.get_by_role("button", name="Execute").click()
    expect(laptop.locator(".live-responses-table")).to_contain_text("Testival")
