import io

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.support.badges import image
from tests.support.browser import faults_of
from tests.support.pdfs import code_centres, colour_at, pictures, printed


def test_box_moved_in_the_designer_is_moved_in_the_pdf(laptop, live):
    ada, _ = live.person(), live.person("Maria-Magdalena Wolfeschlegelsteinhausen")
    x, y = code_centres(pictures(printed(live)[0], 150)[0], 150)[ada["code"]]
    laptop.goto(f"{live.pages}/badges/templates")
    laptop.get_by_role("button", name="A7 laminate").click()
    expect(laptop.locator("#shown-person")).to_have_text("Ada Quill")
    laptop.get_by_role("button", name="Longest name").click()
    expect(laptop.locator("#shown-person")).to_contain_text("Wolfeschlegel")

    qr = laptop.get_by_role("button", name="QR code", exact=True)
    qr.hover()
    frame = qr.bounding_box()
    laptop.mouse.down()
    laptop.keyboard.down("Alt")  # No snapping.
    laptop.mouse.move(frame["x"] + frame["width"] * (0.5 - 20 / 36), frame["y"] + frame["height"] / 2, steps=3)
    laptop.mouse.up()
    laptop.keyboard.up("Alt")
    for _ in range(3):
        laptop.keyboard.press("ArrowLeft")
    laptop.get_by_label("Width", exact=True).fill("10")
    laptop.keyboard.press("Tab")
    expect(laptop.get_by_text("The QR code is too small")).to_be_visible()
    laptop.get_by_role("button", name="Undo").click()
    expect(laptop.get_by_text("The QR code is too small")).to_be_hidden()

    upload = laptop.get_by_label("Upload artwork")
    upload.set_input_files({"name": "notes.png", "mimeType": "image/png", "buffer": b"text"})
    expect(laptop.get_by_text("notes.png is not a JPEG")).to_be_visible()
    upload.set_input_files({"name": "sun.png", "mimeType": "image/png", "buffer": image("yellow")})
    expect(laptop.get_by_label("Background of this side")).not_to_have_value("")
    assert faults_of(laptop) == []
    laptop.get_by_role("button", name="Save").click()
    expect(laptop.get_by_text("Saved.")).to_be_visible()

    pdf, _ = printed(live)
    assert code_centres(pictures(pdf, 150)[0], 150)[ada["code"]] == pytest.approx((x - 23, y), abs=0.6)
    assert colour_at(pdf, 2, 40) == "#ffff00"


def test_photo_is_taken_with_the_camera_and_cropped(phone, live, camera):
    ada = live.person()
    camera.show(Image.new("L", (640, 480), 220))
    phone.goto(f"{live.pages}/people/{ada['id']}")
    phone.get_by_role("link", name="Take a photo").click()
    phone.get_by_role("button", name="Use the camera").click()
    phone.get_by_role("button", name="Take the photo").click()
    phone.get_by_label("Zoom").fill("2")
    assert faults_of(phone) == []
    phone.get_by_role("button", name="Save the crop").click()
    expect(phone.get_by_role("link", name="Change photo")).to_be_visible()
    photo = Image.open(io.BytesIO(live.get(f"participants/{ada['id']}/photo").content))
    assert photo.size == (180, 240)
    assert photo.convert("L").getpixel((90, 120)) > 200
