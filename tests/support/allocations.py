"""A band with allocations, its tour manager, and a real SMTP server."""

import email
import email.policy
import re
from contextlib import contextmanager

from aiosmtpd.controller import Controller

from tests.support.html_forms import form_on
from tests.support.pages import Visitor, checked
from tests.support.server import free_port


class Band:
    def __init__(self, fest, name="Moth Parade", passes=10, dinners=8):
        self.fest, self.group, self.zone = fest, fest.group(name, "performance"), fest.zone(f"Behind {name}")
        self.pass_item, self.dinner_item = fest.pass_for(self.zone, "All areas"), fest.item("Dinner", per_day=True)
        self.passes, self.dinners = self.allocate(self.pass_item, passes), self.allocate(self.dinner_item, dinners)
        self.page = f"{fest.pages}/allocations/groups/{self.group['id']}"

    def allocate(self, item, quantity, **fields):
        return self.fest.post(
            "allocations", group_id=self.group["id"], entitlement_item_id=item["id"], quantity=quantity, **fields
        )

    def distribute(self, allocation, person, **fields):
        who = {"participant": {"name": person}} if isinstance(person, str) else {"participant_id": person["id"]}
        return self.fest.post(f"allocations/{allocation['id']}/distribute", **who, **fields)

    def left(self, allocation):
        return self.fest.get(f"allocations/{allocation['id']}")["remaining"]

    def link(self, **fields):
        return self.fest.post("allocation-links", group_id=self.group["id"], **fields)

    def manager(self, **fields):
        return Manager(self.fest.app, self.link(**fields))


class Manager:
    """Has the link, and no account."""

    def __init__(self, app, link):
        self.link, self.url, self.visitor = link, link["url"], Visitor(app)

    def get(self, path="", expect=200):
        return self.visitor.get(self.url + path, expect)

    def post(self, path, expect=200, files=None, **form):
        return checked(self.visitor.client.post(self.url + path, data=form, files=files), expect)

    def add(self, names, *allocations, expect=200):
        page = self.post("", expect, names=names, **{"give[]": [each["id"] for each in allocations]})
        return self.confirm(page) if "Check the names" in page.words else page

    def confirm(self, page, changes=None, expect=200):
        return form_on(page, "/add").send(self.visitor, changes, expect)

    def set(self, person, allocation, units, expect=200):
        return self.post(f"/people/{person['id']}/units", expect, allocation_id=allocation["id"], units=units)


def pass_link_in(text):
    found = re.search(r"http://[\w.:]+/pass/[\w-]{43}", text)
    return found and found[0]


class Mailbox:
    def __init__(self):
        self.messages, self.recipients, self.refusal, self.port = [], [], None, free_port()
        self.url = f"smtp://127.0.0.1:{self.port}"

    async def handle_DATA(self, server, session, envelope):
        if self.refusal:
            return self.refusal
        self.recipients += envelope.rcpt_tos
        self.messages.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"

    @contextmanager
    def open(self):
        controller = Controller(self, hostname="127.0.0.1", port=self.port, ready_timeout=60)
        controller.start()
        try:
            yield self
        finally:
            controller.stop()
