"""Factories for extra fields."""

from portal.jobs.runner import run_waiting_jobs
from tests.support.html_forms import forms_in

PATH = "participant-fields"


def define(fest, label, **fields):
    return fest.post(PATH, label=label, **fields)


def diet(fest, **fields):
    return define(fest, "Diet", field_type="choice", options=["Vegan", "Vegetarian", "Meat"], **fields)


def fields_of(fest, person):
    return fest.get(f"participants/{person['id']}")["fields"]


def names_found(fest, words):
    return [each["name"] for each in fest.all("participants", q=words)]


def run_jobs(fest):
    with fest.app.app_context():
        run_waiting_jobs()


def sent_by(page, name):
    """What the page's form with this input would send as it stands, without the key that makes a repeat do nothing."""
    [sent] = [data for form in forms_in(page.text, page.url) if name in (data := form.filled())]
    return sent | {"form_key": ""}
