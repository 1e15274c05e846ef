import io
import json
import threading
import zipfile

import pytest
from flask import current_app

from portal.core.db import work
from portal.core.http import client
from portal.core.security.keys import Keys
from portal.messaging.channels import Addressee, Outgoing, Urgency
from portal.operations import schema
from portal.operations.backups.making import make_backup
from portal.operations.backups.restoring import restore_backup
from portal.operations.backups.scratch import settings_of, using
from portal.push import sending, subscriptions, vapid
from tests.support.allocations import Band
from tests.support.pages import Visitor
from tests.support.push import PushService


@pytest.fixture
def service(app, monkeypatch):
    with PushService() as started:
        monkeypatch.setattr(app.extensions["settings"], "push_hosts", started.host)
        yield started


class Reader:
    def __init__(self, fest, service, person=None):
        self.fest, self.service, self.person, self.phone = fest, service, person or fest.person(), Visitor(fest.app)
        self.path = f"participants/{self.person['id']}"
        self.url = fest.get(f"{self.path}/pass-link")["url"]
        self.to = Addressee(self.person["id"], self.person["name"], None, None)
        self.browser = self.add_browser()

    def add_browser(self):
        return self.service.subscribe(self.phone, self.url)

    def notify(self, subject="Storm", text="Go inside.", urgency=Urgency.NORMAL):
        with self.fest.app.app_context():
            url = f"{self.url}#messages"
            return sending.send(Outgoing(self.fest.id, self.to, "Testival", subject, text, url, urgency, ""))

    def is_reached(self):
        with self.fest.app.app_context():
            return subscriptions.reached(self.fest.id, [self.to]) == [self.to]


@pytest.fixture
def ada(fest, service):
    return Reader(fest, service)


def test_each_browser_can_decrypt_its_notification(ada):
    laptop = ada.add_browser()
    assert ada.notify("Storm <b>", "Gå inn.").error is None
    [shown] = ada.browser.shown
    assert (shown["title"], shown["body"]) == ("Storm <b> · Testival", "Gå inn.")
    assert "http://localhost" + shown["url"] == f"{ada.url}#messages"
    assert laptop.shown == [shown]


@pytest.mark.sqlite_only
def test_urgent_ones_wake_the_phone_and_are_not_delivered_days_late(ada):
    for urgency in Urgency:
        ada.notify(urgency=urgency)
    sent = [(each["urgency"], int(each["ttl"]) // 3600) for each in ada.browser.headers]
    assert sent == [("normal", 72), ("high", 6), ("high", 2)]


@pytest.mark.sqlite_only
def test_long_message_is_cut_to_what_a_service_takes(ada):
    assert ada.notify("🌩" * 200, "🌩" * 10_000).error is None
    assert ada.browser.shown[0]["body"].endswith("🌩…")


@pytest.mark.parametrize("status", [404, 410])
def test_browser_that_is_gone_is_forgotten(ada, service, status):
    laptop = ada.add_browser()
    ada.browser.answer = lambda: status
    assert (ada.notify().error, ada.notify().error, len(service.received)) == (None, None, 3)
    laptop.answer = lambda: status
    assert "no longer turned on" in ada.notify().error
    assert not ada.is_reached()


@pytest.mark.sqlite_only
def test_refusal_is_reported_and_keeps_the_subscription(ada):
    ada.browser.answer = lambda: (403, {}, b"BadJwtToken")
    assert ada.notify()[:2] == ("The push service answered 403. BadJwtToken", None)
    assert ada.is_reached()


@pytest.mark.sqlite_only
def test_throttled_one_waits_as_long_as_asked_within_a_minute(ada):
    waits = []
    for asked in ("7", "86400", "Fri, 16 Jul 2027 10:00:30 GMT", "soon"):
        ada.browser.answer = lambda asked=asked: (429, {"Retry-After": asked}, b"")
        waits.append(ada.notify().wait)
    assert waits == [7, 60, 30, 5]


@pytest.mark.sqlite_only
def test_service_that_hangs_is_given_up_on_and_then_rested(ada, service, at, monkeypatch):
    released = threading.Event()
    ada.browser.answer = lambda: released.wait(20) and 201
    with monkeypatch.context() as hasty:
        hasty.setattr(client, "TIMEOUT_SECONDS", 0.1)
        outcomes = [ada.notify() for _ in range(4)]
    released.set()
    assert [each.error.startswith("No answer") for each in outcomes] == [True, True, True, False]
    assert "is not answering" in outcomes[-1].error
    assert not any(each.wait for each in outcomes)
    ada.browser.answer = None
    at("Fri 12:01")
    assert ada.notify().error is None


@pytest.mark.sqlite_only
def test_only_known_services_and_usable_keys_are_taken(ada, service, app, monkeypatch):
    def refusal(**changes):
        answer = ada.phone.client.post(f"{ada.url}/notifications/on", json=ada.browser.subscription | changes)
        assert answer.status_code == 422
        return answer.json()["message"]

    assert "keys" in refusal(keys={"p256dh": "AAAA", "auth": "ø"})
    assert "address" in refusal(endpoint="nonsense")
    monkeypatch.setattr(app.extensions["settings"], "push_hosts", "")
    assert "STAGEDOOR_PUSH_HOSTS" in refusal()
    assert "private" in ada.notify().error  # Nor is it sent to once it is off the list.
    assert service.received == []


def test_subscribing_again_or_too_often_adds_nothing(ada, service):
    ada.phone.client.post(f"{ada.url}/notifications/on", json=ada.browser.subscription)
    ada.notify()
    newer = [ada.add_browser() for _ in range(5)]
    ada.notify()
    assert [len(each.shown) for each in (ada.browser, *newer)] == [1] * 6


@pytest.mark.sqlite_only
def test_turning_off_leaves_someone_else_on_the_same_phone(fest, ada, service):
    bo = Reader(fest, service, fest.person("Bo"))
    bo.phone.client.post(f"{bo.url}/notifications/on", json=ada.browser.subscription)
    ada.phone.client.post(f"{ada.url}/notifications/off", json=ada.browser.subscription)
    bo.notify()
    assert (ada.is_reached(), len(ada.browser.shown)) == (False, 1)


def test_subscription_ends_with_its_link(fest, ada):
    fest.post(f"{ada.path}/pass-link/rotate")
    assert not ada.is_reached()


@pytest.mark.sqlite_only
def test_cancelled_person_is_notified_again_only_once_reinstated(fest, ada):
    fest.post(f"{ada.path}/cancel")
    ada.notify()
    assert ada.browser.shown == []
    fest.post(f"{ada.path}/reinstate")
    assert ada.notify().error is None


def test_merge_keeps_only_the_subscriptions_of_the_link_that_lives_on(fest, service):
    Band(fest).manager().add("Ada Quill")
    typed_in = Reader(fest, service, fest.named("Ada Quill"))
    listed = Reader(fest, service, fest.person("Ada Quill"))
    fest.post(f"{typed_in.path}/merge", duplicate_id=listed.person["id"])
    typed_in.notify()
    assert (len(typed_in.browser.shown), len(listed.browser.shown)) == (0, 1)


def test_subscription_is_exported_and_erased_with_its_person(fest, ada):
    exported = zipfile.ZipFile(io.BytesIO(fest.get(f"{ada.path}/data.zip").content)).read("data.json").decode()
    [row] = json.loads(exported)["records"]["push_subscriptions"]
    assert row["endpoint"] == ada.browser.endpoint
    assert ada.browser.subscription["keys"]["auth"] not in exported
    fest.post(f"{ada.path}/erase", confirm=True)
    assert not ada.is_reached()


def test_message_reaches_the_phone_and_says_who_has_notifications_off(fest, ada):
    fest.person("Bo")
    message = fest.post("messages", subject="Storm", body="**Go** in, {name}", audience="everyone", channels=["push"])
    fest.finish(fest.post(f"messages/{message['id']}/send"))
    [shown] = ada.browser.shown
    assert shown["body"] == "Go in, Ada Quill"
    assert "Go in, Ada Quill" in ada.phone.get(shown["url"]).words
    assert [each["status"] for each in fest.all(f"messages/{message['id']}/receipts")] == ["sent", "no_address"]


@pytest.mark.sqlite_only
@pytest.mark.usefixtures("app")
def test_backup_holds_the_key_that_browsers_subscribed_with(tmp_path):
    def key_of(settings):
        current_app.extensions["keys"] = Keys(settings)
        with work.unit_of_work():
            return vapid.private_key()

    original, restored = settings_of(tmp_path), settings_of(tmp_path / "restored")
    with using(original):
        schema.upgrade()
        key = key_of(original)
        make_backup(tmp_path / "backup.zip")
    restore_backup(tmp_path / "backup.zip", restored)
    with using(restored):
        assert key_of(restored) == key
