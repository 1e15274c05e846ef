"""Makes information and briefings, and reads them as their people do."""

import io
import re

from PIL import Image

from portal.briefings import sending
from portal.jobs.runner import run_waiting_jobs


def site_map():
    Image.new("RGB", (60, 40), "green").save(file := io.BytesIO(), "PNG")
    return file.getvalue()


def add_information(fest, title="Parking", **fields):
    return fest.post("info-blocks", title=title, **{"is_published": True} | fields)


def add_file(fest, path, content=None, name="map.png", expect=None):
    return fest.request("POST", f"{path}/files", expect, files={"file": (name, content or site_map())})


def add_briefing(fest, *types, text="Hello {name}", **fields):
    blocks = [{"type": "text", "text": text}, *({"type": each} for each in types)]
    return fest.post("briefings", **{"name": "Before you come", "blocks": blocks, "audience": "everyone"} | fields)


def start(fest, briefing):
    answer = fest.post(f"briefings/{briefing['id']}/send")
    return answer["job_id"] and fest.finish(answer)["result"]["people"]


def catch_up(fest):
    """Does what a worker does every minute."""
    with fest.app.app_context():
        sending.send_to_newcomers()
        run_waiting_jobs()


def links_in(page, part):
    return re.findall(rf'href="([^"]*{part}[^"]*)"', page.text)
