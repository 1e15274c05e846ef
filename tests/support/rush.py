"""Scans during a fault: a rush that remembers its answers, and a phone that goes on by itself."""

import secrets
import threading
from collections import Counter
from contextlib import contextmanager, suppress

import httpx
from playwright.sync_api import expect
from sqlalchemy import select

from portal.core.db.database import db
from portal.entitlements.models import Item, Transaction
from portal.scanning.models import Scan
from tests.support.offline import pair, scan, wake
from tests.support.waiting import wait_until

PLENTY = 100_000


class Canteen:
    """A festival on a real server, with four people who may each have plenty of lunches."""

    def __init__(self, server):
        limits = {"scans_per_minute_per_device": PLENTY, "scans_per_minute_per_user": PLENTY}
        self.server, self.fest = server, server.new_owner().running_festival(settings=limits)
        self.lunch = self.fest.item(total_inventory=10 * PLENTY)
        self.counter, self.people = self.fest.dispenser(self.lunch), [self.fest.person(name) for name in "ABCD"]
        for person in self.people:
            self.fest.give(person, self.lunch, quantity=PLENTY)
        self.answered, self.unanswered, self.refusals = {}, {}, []

    def scan(self, person=None, nonce=None):
        """Returns whether it was answered."""
        person, nonce = person or self.people[0], nonce or secrets.token_hex(8)
        self.unanswered[nonce] = person
        url = f"{self.fest.prefix}/checkpoints/{self.counter['id']}/scan"
        with suppress(httpx.TransportError):
            reply = self.fest.client.post(url, json={"identifier": person["code"], "nonce": nonce})
            if reply.status_code == 200:
                self.answered[nonce] = reply.json()["scan_id"]
                del self.unanswered[nonce]
            else:
                self.refusals.append(reply)
        return nonce in self.answered

    @contextmanager
    def rush(self):
        """Four lanes scan until the block ends. It begins once they are under way."""
        over = threading.Event()

        def lane(person):
            for _ in range(5000):
                if over.wait(0.002 if self.scan(person) else 0.2):
                    break

        lanes = [threading.Thread(target=lane, args=(person,)) for person in self.people]
        for each in lanes:
            each.start()
        try:
            self.wait_for_answers()
            yield
        finally:
            over.set()
            for each in lanes:
                each.join()

    def wait_for_answers(self):
        before = len(self.answered)
        wait_until(lambda: len(self.answered) >= before + 20)

    def check_books(self):
        """Every answered scan is there. Then the others are tried again, and each is there once, with its lunch."""
        assert self.answered.items() <= self._whole_scans().items()
        for nonce, person in list(self.unanswered.items()):
            assert self.scan(person, nonce)
        assert self._whole_scans() == self.answered

    def check_refusals(self, saying):
        assert self.refusals
        for reply in self.refusals:
            assert (reply.status_code, reply.json()["code"]) == (503, "unavailable"), reply.text
            assert saying in reply.json()["detail"]
            assert reply.headers["Retry-After"]

    def _whole_scans(self):
        with self.server.app.app_context():
            scans = db.session.execute(select(Scan.nonce, Scan.id).filter_by(checkpoint_id=self.counter["id"])).all()
            lunches = db.session.scalars(select(Transaction.scan_id).filter_by(entitlement_item_id=self.lunch["id"]))
            assert Counter(lunches.all()) == Counter(scan.id for scan in scans)
            assert db.session.get(Item, self.lunch["id"]).taken == len(scans) == len(dict(scans))
            return dict(scans)


class Phone:
    """A paired phone at a counter of its own, where Ada has three suppers."""

    def __init__(self, page, fest):
        supper = fest.item("Supper")
        self.page, self.fest, self.ada, self.counter = page, fest, fest.person(), fest.dispenser(supper, name="Hatch")
        fest.give(self.ada, supper, quantity=3)
        pair(page, fest, self.counter)

    def scans_by_itself(self):
        with self.page.expect_response(lambda response: response.status == 503):
            expect(scan(self.page, self.ada)).to_contain_text("2 of 3 left")
        expect(self.page.locator("#pill")).to_contain_text("1 waiting")

    def catches_up(self):
        wake(self.page)
        expect(self.page.locator("#pill")).to_have_text("Online")
        [stored] = self.fest.all("scans", checkpoint_id=self.counter["id"])
        assert (stored["result"], stored["offline"], stored["conflict"]) == ("granted", True, False)
