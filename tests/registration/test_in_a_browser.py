"""A form in the frame of another site, where the browser sends it no cookie."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

from tests.support.browser import PHONE
from tests.support.documents import PDF
from tests.support.registration import add_form, responses

pytestmark = pytest.mark.sqlite_only

BY_CAR = {"depends_on": "travel", "depends_value": "Car"}
QUESTIONS = [
    {"label": "Travel", "field_type": "radio", "options": ["Train", "Car"]},
    {"label": "Plate", "heading": "Your car", "hides_section": True, **BY_CAR},
    {"label": "Licence", "field_type": "document", "required": True},
    {"label": "Trailer", "heading": "Towing", **BY_CAR},
]


@pytest.fixture
def site_port(tmp_path):
    """Serves the test's folder."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as site:
        threading.Thread(target=site.serve_forever, daemon=True).start()
        yield site.server_port
        site.shutdown()


def test_a_listed_site_embeds_a_form_whose_sections_follow_their_condition(live, laptop, new_page, site_port, tmp_path):
    form = add_form(live, *QUESTIONS)
    site = f"http://{'127.0.0.1' if '//localhost' in form['url'] else 'localhost'}:{site_port}"
    laptop.goto(f"{live.pages}/forms/{form['id']}/embedding")
    laptop.get_by_label("Sites that may show this form").fill(site)
    laptop.get_by_role("button", name="Save").click()
    (tmp_path / "index.html").write_text(
        f"<!DOCTYPE html>{laptop.get_by_label('The code for your page').input_value()}"
    )

    page = new_page(**PHONE)
    page.goto(site)
    frame = page.frame_locator("iframe")
    frame.get_by_label("Name").fill("Ada Quill")
    frame.get_by_label("Email").fill("ada@example.org")
    for hidden in ("Your car", "Licence", "Towing"):
        expect(frame.get_by_text(hidden)).to_be_hidden()
    frame.get_by_label("Car", exact=True).check()
    expect(frame.get_by_text("Towing")).to_be_visible()
    frame.get_by_label("Licence").set_input_files({"name": "licence.pdf", "mimeType": "application/pdf", "buffer": PDF})
    with page.expect_request(lambda request: request.method == "POST") as sending:
        frame.get_by_role("button", name="Send the application").click()
    expect(frame.get_by_text("Thank you")).to_be_visible()
    assert "cookie" not in sending.value.all_headers()
    assert responses(live, form)[0]["answers"] == {"travel": "Car", "licence": "licence.pdf"}
    page.wait_for_function("document.querySelector('iframe').offsetHeight < 600")
