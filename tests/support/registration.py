"""Factories for forms and volunteers, and the mail that they cause."""

import re

from sqlalchemy import select

from portal.core.db.database import db
from portal.core.mail.letters import Letter
from portal.core.mail.models import Mail

GATE = {"lat": 59.9139, "lng": 10.7522}
FAR_AWAY = {"lat": 59.9239, "lng": 10.7522}  # 1,112 m to the north.


def add_form(fest, *questions, **fields):
    return fest.post("forms", **{"name": "Volunteers", "status": "open", "questions": list(questions)} | fields)


def respond(fest, form, name="Ada", expect=None, **fields):
    return fest.post(f"forms/{form['id']}/responses", expect, **{"name": name, "email": f"{name}@example.org"} | fields)


def responses(fest, form, **filters):
    return fest.all(f"forms/{form['id']}/responses", **filters)


def decide(fest, form, response, status, expect=None):
    return fest.patch(f"forms/{form['id']}/responses/{response['id']}", expect, status=status)


def letters_to(app, fest, address):
    with app.app_context():
        mails = db.session.scalars(select(Mail).filter_by(festival_id=fest.id).order_by(Mail.id))
        return [Letter.unsealed(mail.sealed_letter) for mail in mails if mail.recipient.lower() == address.lower()]


def volunteer(fest, name="Ada", **fields):
    """With `page`, the address of their shifts."""
    person = fest.person(name, **{"email": f"{name.lower()}@example.org"} | fields)
    key = fest.get(f"participants/{person['id']}/pass-link")["url"].rpartition("/")[2]
    return person | {"page": f"/my/{key}/shifts"}


def claim(fest, shift, person, expect=None):
    return fest.post(f"shifts/{shift['id']}/claims", expect, participant_id=person["id"])


def statuses(fest, shift):
    return {each["participant_id"]: each["status"] for each in fest.all(f"shifts/{shift['id']}/assignments")}


def action(page, pattern):
    """The address of the first form on the page that matches."""
    return re.search(rf'action="([^"]*{pattern}[^"]*)"', page.text)[1]
