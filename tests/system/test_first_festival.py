"""The whole way, as a new user goes it: from the first-run link to a scanned badge."""

import re

from playwright.sync_api import expect

from tests.support.browser import PHONE, sign_in
from tests.support.cast import PASSWORD, SAMPLES
from tests.support.clock import today_and_around
from tests.support.pdfs import codes_in, pictures, texts
from tests.support.server import Server


def go(page, name, tab=None):
    page.get_by_role("navigation", name="Main").get_by_role("link", name=name, exact=True).click()
    if tab:
        page.get_by_role("link", name=tab, exact=True).first.click()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def add(page, button, name):
    page.get_by_role("link", name=button).first.click()
    page.get_by_role("textbox", name="Name").fill(name)


def import_list(page, sample, shown, new):
    go(page, "People")
    page.get_by_role("link", name="Import", exact=True).click()
    page.locator("[name=file]").set_input_files(SAMPLES / sample)
    expect(page.get_by_role("cell", name=shown, exact=True)).to_be_visible()
    press(page, "Import")
    expect(page.get_by_text("The import is finished")).to_be_visible()
    expect(page.locator(".figures dd").first).to_have_text(str(new))


def add_rule(page, item, quantity=None):
    go(page, "Passes and items", "Rules")
    page.get_by_role("link", name="Add a rule").click()
    page.get_by_label("Item", exact=True).select_option(label=item)
    if quantity:
        page.locator("[name=quantity]").fill(str(quantity))
    press(page, "Save")


def set_up(page):
    go(page, "Checkpoints")
    page.get_by_role("link", name="Zones").click()
    add(page, "Add a zone", "Backstage")
    press(page, "Save")
    go(page, "Passes and items")
    add(page, "Add an item", "Crew pass")
    page.get_by_role("radio", name="Pass").check()
    page.get_by_role("checkbox", name="Backstage").check()
    press(page, "Save")
    add(page, "Add an item", "Lunch")
    page.get_by_role("radio", name="Consumable").check()
    page.get_by_label("Counted by the day").check()
    press(page, "Save")
    add_rule(page, "Crew pass")
    add_rule(page, "Lunch", 2)
    expect(page.get_by_text("Give 2 × Lunch a day to people who are crew")).to_be_visible()
    go(page, "Checkpoints")
    add(page, "Add a checkpoint", "Stage door")
    page.get_by_role("radio", name="Gate").check()
    page.get_by_label("Leads into").select_option(label="Backstage")
    press(page, "Save")
    add(page, "Add a checkpoint", "Crew Catering")
    page.get_by_role("radio", name="Catering point").check()
    page.get_by_role("checkbox", name="Lunch").check()
    press(page, "Save")


def print_badges(page):
    go(page, "People", "Badges")
    page.get_by_label("Order").select_option("name")
    press(page, "Print everyone")
    expect(page.get_by_text("5 badges are ready")).to_be_visible()
    pdf = page.request.get(page.get_by_role("link", name="Open the PDF").get_attribute("href")).body()
    names = ["Ada Quill", "Åse Ødegård", "Bjørn Sæther", "Bo Tarn", "Cy Tarn"]
    assert all(name in text for name, text in zip(names, texts(pdf), strict=True))
    assert len({code for picture in pictures(pdf) for code in codes_in(picture)}) == 5
    return dict(zip(names, pictures(pdf), strict=True))


def open_checkpoint(phone, checkpoints_url, name):
    phone.goto(checkpoints_url)
    phone.get_by_role("region", name=name).get_by_role("link", name="Scan").click()


def expect_answer(phone, colour, *words):
    for each in words:
        expect(phone.locator(f".verdict[data-colour={colour}]")).to_contain_text(each)


def test_from_a_spreadsheet_to_a_scanned_badge(new_page, camera, tmp_path):
    with Server(tmp_path).start() as server:
        page, link = new_page(base_url=server.url), re.search(r"http\S+/setup/\S+", server.output)[0]
        page.goto(link)
        page.get_by_label("Organisation").fill("Harbour Events")
        page.get_by_label("Email").fill("owner@example.org")
        page.get_by_label("Password").fill(PASSWORD)
        press(page, "Create account")
        page.get_by_role("textbox", name="Name").fill("Harbour Lights")
        for label, value in zip(["First day", "Last day", "A day starts at"], today_and_around(), strict=True):
            page.get_by_label(label).fill(value)
        page.get_by_label("Time zone").fill("UTC")
        press(page, "Create festival")
        assert server.client().get(link).status_code == 404

        import_list(page, "excel-norwegian.csv", "Ødegård", new=2)
        import_list(page, "crew.csv", "00123", new=3)
        set_up(page)
        checkpoints_url = page.url
        badges = print_badges(page)

        phone = sign_in(new_page(base_url=server.url, **PHONE), "owner@example.org")
        open_checkpoint(phone, checkpoints_url, "Stage door")
        camera.show(badges["Åse Ødegård"])
        expect_answer(phone, "green", "IN", "Åse Ødegård")
        camera.show(badges["Cy Tarn"])
        expect_answer(phone, "red", "NO", "Cy Tarn")

        camera.show(None)
        open_checkpoint(phone, checkpoints_url, "Crew Catering")
        for colour, message in [
            ("green", "1 of 2 left today"),
            ("yellow", "0 of 2 left today"),
            ("red", "at Crew Catering"),
        ]:
            camera.show(badges["Bjørn Sæther"])
            expect_answer(phone, colour, message, "Bjørn Sæther")
            camera.show(None)
            phone.wait_for_timeout(5000 if colour != "red" else 0)
