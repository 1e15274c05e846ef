import pytest
from sqlalchemy import event

from portal.core.db import work
from portal.core.db.database import db
from portal.core.db.prepared import Prepared
from portal.core.events import USUAL_EVENTS, Event, emit
from tests.support.webhooks import Receiver, cause_every_event, send_due


def test_every_event_arrives_signed_and_none_holds_a_code(fest, hook, receiver):
    codes = cause_every_event(fest)
    send_due(fest, hook)
    assert set(receiver.types()) == set(USUAL_EVENTS)
    assert receiver.types()[:2] == ["participant.created", "credential.issued"]
    for each in receiver.received:
        assert list(each.verify(hook["secret"])) == ["type", "timestamp", "data"]
        assert not any(code.lower() in each.body.decode().lower() for code in codes)
    assert [each["item"]["name"] for each in receiver.data("entitlement.collected")] == ["Lunch", "Radio"]
    assert [each["item"]["name"] for each in receiver.data("entitlement.depleted")] == ["Lunch"]
    assert [each["transaction"]["modifier"] for each in receiver.data("entitlement.returned")] == [-1]
    assert [each["reason"] for each in receiver.data("scan.denied")] == ["limit_reached"]
    assert [each["reason"] for each in receiver.data("credential.suspended")] == ["Lent to a friend"]
    assert [each["reason"] for each in receiver.data("entitlement.revoked")] == [
        "by_hand",
        *["participant_deleted"] * 2,
    ]
    assert len(receiver.data("credential.revoked")) == 2


def test_rule_tells_whom_it_gave_to_withdrew_from_and_gave_to_again(fest, hook, receiver):
    for name in ("Ada", "Bo"):
        fest.person(name)
    rule = fest.rule(fest.item())
    for is_active in (False, True):
        fest.patch(f"entitlement-rules/{rule['id']}", is_active=is_active)
    fest.post(f"entitlement-rules/{rule['id']}/evaluate")
    send_due(fest, hook)
    assert [each["affected"] for each in receiver.data("rule.evaluated")] == [2, 2, 2, 0]
    assert sorted(each["participant"]["name"] for each in receiver.data("entitlement.assigned")) == [
        "Ada",
        "Ada",
        "Bo",
        "Bo",
    ]
    assert [each["reason"] for each in receiver.data("entitlement.revoked")] == ["by_rule"] * 2


def test_import_and_evaluation_as_jobs_send_one_event_for_each_person(fest, hook, receiver):
    fest.patch(f"webhooks/{hook['id']}", events=["participant.created", "entitlement.assigned", "rule.evaluated"])
    fest.import_list("Name\n" + "\n".join(f"Person {number}" for number in range(230)))
    fest.finish(fest.rule(fest.item()))
    send_due(fest, hook)
    for kind in ("participant.created", "entitlement.assigned"):
        assert len({each["participant"]["id"] for each in receiver.data(kind)}) == 230
    assert [each["affected"] for each in receiver.data("rule.evaluated")] == [230]
    assert len(receiver.received) == 461


def test_several_units_are_one_event_and_a_repeated_nonce_is_none(fest, hook, receiver):
    ada, drinks = fest.person(), fest.item("Drinks")
    fest.give(ada, drinks, quantity=3)
    bar = fest.dispenser(drinks)
    fest.patch(f"webhooks/{hook['id']}", events=["entitlement.collected", "entitlement.depleted"])
    for _ in range(2):
        fest.scan(bar, ada, quantity=2, nonce="once")
    send_due(fest, hook)
    assert [each["transaction"]["quantity"] for each in receiver.data("entitlement.collected")] == [2]
    assert not {"entitlement.depleted", "scan.granted"} & set(receiver.types())


def test_change_that_is_rolled_back_sends_nothing(app, fest, hook, receiver):
    band = fest.group("The Tides", "performance")
    empty = fest.post("allocations", group_id=band["id"], entitlement_item_id=fest.item()["id"], quantity=0)
    # The person is written before the allocation turns out to be empty.
    fest.post(f"allocations/{empty['id']}/distribute", 409, participant={"name": "Ada"})
    fest.import_list("crew.csv", dry_run="true")
    assert fest.all(f"webhooks/{hook['id']}/deliveries") == []
    ada = fest.person()
    with app.app_context():
        with pytest.raises(ZeroDivisionError), work.unit_of_work():  # noqa: PT012
            db.session.connection()
            emit(fest.id, Event.PARTICIPANT_DELETED, [ada["id"]])
            raise ZeroDivisionError
        work.commit()
    send_due(fest, hook)
    assert receiver.types() == ["participant.created", "credential.issued"]


def test_endpoint_hears_only_its_own_festival_and_only_while_it_is_on(fest, owner, hook, receiver):
    owner.festival().person("Elsewhere")
    fest.patch(f"webhooks/{hook['id']}", is_active=False)
    fest.person("While off")
    fest.patch(f"webhooks/{hook['id']}", is_active=True)
    with Receiver() as other:
        second = fest.post("webhooks", url=other.url, events=["participant.created"])
        fest.person("Ada")
        send_due(fest, hook)
        send_due(fest, second)
    assert [each["participant"]["name"] for each in receiver.data("participant.created")] == ["Ada"]
    assert [each.id for each in other.received] == [receiver.received[0].id]


def test_with_no_endpoint_a_scan_makes_no_query_for_its_events(app, fest, monkeypatch):
    ada, zone = fest.person(), fest.zone()
    fest.give(ada, fest.pass_for(zone))
    gate, statements = fest.gate(zone), []
    fest.scan(gate, ada)
    for name in ("all", "write"):
        real = getattr(Prepared, name)
        monkeypatch.setattr(Prepared, name, lambda *given, real=real: statements.append(given[0]) or real(*given))

    def note(*given):
        statements.append(given[2])

    def count():
        statements.clear()
        fest.scan(gate, ada)
        return len(statements)

    with app.app_context():
        engine = db.engine
    event.listen(engine, "before_cursor_execute", note)
    with_events = count()
    monkeypatch.setattr("portal.scanning.recording.emit", lambda *_: None)
    assert with_events == count() > 0
    event.remove(engine, "before_cursor_execute", note)
