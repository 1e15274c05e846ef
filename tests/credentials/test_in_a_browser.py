from playwright.sync_api import expect


def test_wristband_is_attached_by_showing_it_to_the_camera(laptop, live, camera):
    ada = live.person()
    laptop.goto(f"{live.pages}/people/{ada['id']}")
    camera.show_code("WRISTBAND-00123")
    laptop.get_by_role("button", name="Read it with the camera or NFC").click()
    expect(laptop.get_by_text("WRISTBAND-00123")).to_be_visible()
    assert "WRISTBAND-00123" in [each["identifier"] for each in live.all("credentials", participant_id=ada["id"])]
