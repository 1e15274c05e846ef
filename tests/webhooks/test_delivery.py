from datetime import UTC, datetime, timedelta
from itertools import pairwise

import pytest
import time_machine
from standardwebhooks import WebhookVerificationError

from portal.core import clock
from portal.webhooks import deliveries
from portal.webhooks.outcomes import asked_to_wait_until
from tests.support.webhooks import send_due


def deliveries_of(fest, hook, **filters):
    return fest.all(f"webhooks/{hook['id']}/deliveries", **filters)


def later(**span):
    return time_machine.travel(clock.now() + timedelta(**span), tick=False)


def test_failing_delivery_is_retried_for_a_day_and_then_the_endpoint_is_turned_off(fest, organiser, hook, receiver):
    receiver.answer, times = lambda received: (500, {}, b"<b>Out of\0 order</b>"), []
    delivery = fest.post(f"webhooks/{hook['id']}/test")
    while delivery["next_attempt_at"]:
        times.append(datetime.fromisoformat(delivery["next_attempt_at"]))
        with time_machine.travel(times[-1], tick=False):
            send_due(fest, hook)
        [delivery] = deliveries_of(fest, hook)
    gaps = [after - before for before, after in pairwise(times)]
    assert (round(gaps[0].total_seconds()), gaps, (times[-1] - times[0]).days) == (5, sorted(gaps), 1)
    assert (delivery["status"], {each.id for each in receiver.received}) == ("failed", {delivery["message_id"]})
    assert fest.get(f"webhooks/{hook['id']}")["off_reason"] == "failing"
    [mail] = fest.all("mails")
    assert (mail["recipient"], mail["subject"]) == (fest.owner.email, "The webhook to 127.0.0.1 was turned off")
    assert "stopped working, and was turned off" in organiser.get(f"{fest.pages}/people").words
    assert (
        "<b>Out of order</b>" in organiser.get(f"{fest.pages}/webhooks/{hook['id']}/deliveries/{delivery['id']}").words
    )


def test_retry_after_holds_back_the_whole_endpoint(fest, hook, receiver):
    receiver.answer = lambda received: (429, {"Retry-After": "120"}, b"")
    fest.person()
    send_due(fest, hook)
    receiver.answer = lambda received: 200
    with later(seconds=119):
        send_due(fest, hook)
    assert len(receiver.received) == 1
    with later(seconds=122):
        send_due(fest, hook)
    assert sorted(receiver.types()) == ["credential.issued", "participant.created"]
    assert fest.get(f"webhooks/{hook['id']}")["failing_since"] is None


@pytest.mark.parametrize(
    ("header", "seconds"),
    [
        ("90", 90),
        ("Fri, 16 Jul 2027 10:05:00 GMT", 300),
        ("9" * 5000, 86_400),
        ("soon", None),
        ("-1", None),
        ("²", None),
    ],
    ids=range(6),
)
def test_retry_after_is_seconds_or_a_date_and_at_most_a_day(header, seconds):
    now = datetime(2027, 7, 16, 10, tzinfo=UTC)
    assert asked_to_wait_until(header, now) == (seconds and now + timedelta(seconds=seconds))


def test_event_that_the_receiver_chokes_on_holds_back_no_other(fest, hook, receiver):
    receiver.answer = lambda received: 500 if received.json["type"] == "participant.created" else 200
    fest.person()
    send_due(fest, hook)
    assert receiver.types() == ["credential.issued"]
    assert [each["event"] for each in deliveries_of(fest, hook, status="pending")] == ["participant.created"]


def test_gone_turns_it_off_at_once_and_what_waited_goes_when_it_is_on_again(fest, hook, receiver):
    receiver.answer = lambda received: 410
    fest.person()
    send_due(fest, hook)
    assert (fest.get(f"webhooks/{hook['id']}")["off_reason"], len(receiver.received)) == ("gone", 1)
    assert fest.post(f"webhooks/{hook['id']}/test", 409)["code"] == "webhook_off"
    receiver.answer = lambda received: 200
    assert fest.patch(f"webhooks/{hook['id']}", is_active=True)["off_reason"] is None
    assert fest.post(f"webhooks/{hook['id']}/resend") == {"resent": 2}
    send_due(fest, hook)
    assert len(receiver.accepted) == 2


def test_resend_keeps_the_id_and_the_body(fest, hook, receiver):
    delivery = fest.post(f"webhooks/{hook['id']}/test")
    send_due(fest, hook)
    assert fest.post(f"webhooks/{hook['id']}/deliveries/{delivery['id']}/resend")["status"] == "pending"
    send_due(fest, hook)
    assert [(each.id, each.body.decode()) for each in receiver.accepted] == [
        (delivery["message_id"], delivery["body"])
    ] * 2


def test_former_secret_signs_for_a_day_after_rotation_unless_told_not_to(fest, hook, receiver):
    def accepted_with(*secrets):
        fest.post(f"webhooks/{hook['id']}/test")
        send_due(fest, hook)
        return [receiver.received[-1].verify(secret) for secret in secrets]

    assert "secret" not in fest.get(f"webhooks/{hook['id']}") | fest.all("webhooks")[0]
    second = fest.post(f"webhooks/{hook['id']}/rotate-secret")["secret"]
    assert all(accepted_with(hook["secret"], second))
    with later(hours=25), pytest.raises(WebhookVerificationError):
        accepted_with(hook["secret"])
    assert all(accepted_with(fest.post(f"webhooks/{hook['id']}/rotate-secret", keep_former=False)["secret"]))
    with pytest.raises(WebhookVerificationError):
        accepted_with(second)


def test_deleted_endpoint_gets_nothing_and_old_deliveries_are_removed(app, fest, hook, receiver):
    deleted = fest.post("webhooks", url=receiver.url)
    fest.person()
    fest.delete(f"webhooks/{deleted['id']}")
    send_due(fest, deleted)
    assert receiver.received == []
    for days, left in ((29, 2), (31, 0)):
        with later(days=days), app.app_context():
            deliveries.remove_old()
        assert len(deliveries_of(fest, hook)) == left


def test_filter_failed_shows_deliveries_that_are_still_being_tried(fest, organiser, hook, receiver):
    receiver.answer = lambda received: 500
    fest.post(f"webhooks/{hook['id']}/test")
    send_due(fest, hook)
    fest.post(f"webhooks/{hook['id']}/test")
    assert organiser.get(f"{fest.pages}/webhooks/{hook['id']}", status="failed").text.count("/deliveries/") == 1
    assert [len(deliveries_of(fest, hook, failing=each)) for each in ("true", "false")] == [1, 1]


@pytest.mark.sqlite_only
def test_no_next_try_is_promised_after_a_410(fest, organiser, hook, receiver):
    receiver.answer = lambda received: 410
    delivery = fest.post(f"webhooks/{hook['id']}/test")
    send_due(fest, hook)
    for path in ("", f"/deliveries/{delivery['id']}"):
        words = organiser.get(f"{fest.pages}/webhooks/{hook['id']}{path}").words
        assert ("Next try" in words, "Waits until the webhook is turned on" in words) == (False, True)
