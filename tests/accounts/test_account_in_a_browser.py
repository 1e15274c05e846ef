import io
import re

import pyotp
import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from tests.support.browser import faults_of, sign_in
from tests.support.cast import PASSWORD


def press(page, name):
    page.locator("main").get_by_role("button", name=name).or_(page.get_by_role("link", name=name)).click()


def test_second_factor_from_its_qr_code_to_a_trusted_laptop(phone, new_page, server, live):
    phone.emulate_media(color_scheme="dark")
    phone.goto("/account")
    press(phone, "Set up a second factor")
    press(phone, "Use an app")
    [qr] = zxingcpp.read_barcodes(Image.open(io.BytesIO(phone.get_by_alt_text("QR code").screenshot())))
    assert faults_of(phone) == []
    phone.get_by_role("textbox", name="Code").fill(pyotp.parse_uri(qr.text).now())
    phone.get_by_label("Your password").fill(PASSWORD)
    press(phone, "Turn on")
    expect(phone.locator(".backup-codes li")).to_have_count(10)
    backup = phone.locator(".backup-codes li").first.inner_text()

    laptop = new_page(base_url=server.url)
    laptop.goto(live.pages)
    laptop.get_by_label("Email").fill(live.owner.email)
    laptop.get_by_label("Password").fill(PASSWORD)
    press(laptop, "Sign in")
    press(laptop, "Use a backup code")
    laptop.get_by_label("Backup code").fill(backup)
    assert faults_of(laptop) == []
    laptop.get_by_label("Trust this device").check()
    press(laptop, "Sign in")
    expect(laptop.get_by_text("Codes left: 9")).to_be_visible()
    laptop.get_by_role("button", name="Account menu").click()
    laptop.get_by_role("button", name="Sign out", exact=True).click()
    laptop.wait_for_url("**/login")
    sign_in(laptop, live.owner.email)

    press(phone, "I have saved them")
    expect(phone.get_by_role("button", name="Stop trusting")).to_be_visible()
    assert faults_of(phone) == []
    press(phone, "Sign out everywhere")
    phone.get_by_role("dialog").get_by_role("button", name="Sign out everywhere").click()
    expect(phone.get_by_text("You are signed out everywhere")).to_be_visible()
    laptop.reload()
    expect(laptop).to_have_url(re.compile("/login"))
