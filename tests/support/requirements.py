"""Makes requirements, and completes them."""

from tests.support.documents import PDF
from tests.support.people import pass_url

QUIZ = [{"label": "How fast may you drive?", "options": ["10 km/h", "30 km/h"], "correct": ["10 km/h"]}]


def require(fest, *zones, name="Safety briefing", **fields):
    usual = {"criteria": [{"criteria_type": "all_crew"}], "text": "Wear **boots**."}
    return fest.post("requirements", name=name, zone_ids=[zone["id"] for zone in zones], **usual | fields)


def complete(fest, requirement, person, expect=None, **fields):
    return fest.post(f"requirements/{requirement['id']}/completions", expect, participant_id=person["id"], **fields)


def requirement_url(fest, person, requirement):
    return f"{pass_url(fest, person)}/requirements/{requirement['id']}"


def send_document(visitor, fest, requirement, person, content=PDF, expect=200, valid_until="2028-01-31"):
    files = {"file": ("licence.pdf", content)}
    return visitor.post(requirement_url(fest, person, requirement), expect=expect, files=files, valid_until=valid_until)


def newest(fest, requirement):
    """The address of the newest completion in the API."""
    path = f"requirements/{requirement['id']}/completions"
    return f"{path}/{fest.all(path)[-1]['id']}"


def progress_of(fest, requirement):
    return [each["progress"] for each in fest.all(f"requirements/{requirement['id']}/people")]
