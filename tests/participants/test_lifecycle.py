"""What holds for merging, replacing, cancelling and blocking alike."""

import pytest

from portal.core import wiring
from portal.core.db.database import Model
from portal.core.events import USUAL_EVENTS
from portal.participants.lifecycle import OnMerge
from portal.participants.models import Participant
from tests.support.people import act, merge
from tests.support.webhooks import Receiver, send_due

pytestmark = pytest.mark.sqlite_only


def test_every_table_that_refers_to_participants_says_what_a_merge_does():
    referring = {
        table.name
        for table in Model.metadata.tables.values()
        if "participant_id" in table.c or any(key.references(Participant.table()) for key in table.foreign_keys)
    }
    declared = [model.table().name for step in wiring.declared(OnMerge) for model in step.models]
    assert referring - set(declared) == set()
    assert len(declared) == len(set(declared))


def test_webhook_hears_of_them_only_if_it_asks(app, fest, monkeypatch):
    monkeypatch.setattr(app.extensions["settings"], "webhook_allow_private", True)
    new_events = [
        f"participant.{each}" for each in ("merged", "replaced", "cancelled", "reinstated", "blocked", "unblocked")
    ]
    with Receiver() as usual, Receiver() as asking:
        hooks = [fest.post("webhooks", url=usual.url), fest.post("webhooks", url=asking.url, events=new_events)]
        ada, twin = fest.person(), fest.person()
        merge(fest, ada, twin)
        act(fest, ada, "block", reason="Theft", until="2027-07-17T10:00:00Z")
        fest.delete(f"participants/{ada['id']}/block")
        bo = act(fest, ada, "replace", name="Bo")
        act(fest, ada, "reinstate")
        for hook in hooks:
            send_due(fest, hook)
            fest.delete(f"webhooks/{hook['id']}")
    assert "participant.deleted" in usual.types()
    assert set(usual.types()) <= set(USUAL_EVENTS)
    assert sorted(asking.types()) == sorted(new_events)
    [merged], [replaced] = asking.data("participant.merged"), asking.data("participant.replaced")
    assert (merged["participant"]["id"], merged["duplicate"]["id"]) == (ada["id"], twin["id"])
    assert (replaced["participant"]["id"], replaced["former"]["id"]) == (bo["id"], ada["id"])
    assert not any(b"Theft" in each.body for each in asking.received)


def test_closed_festival_refuses_them_and_its_pages_offer_none(fest, organiser):
    ada, twin = fest.person(), fest.person()
    fest.post("close", confirm="Testival")
    for action in ("merge", "replace", "cancel", "reinstate", "block"):
        act(fest, ada, action, 409, duplicate_id=twin["id"], name="Bo")
    words = organiser.get(f"{fest.pages}/people/{ada['id']}").words
    assert not any(button in words for button in ("Replace", "Merge", "Compare", "Block"))


def test_someone_of_another_festival_is_out_of_reach(fest, owner):
    ada, stranger = fest.person(), owner.festival().person()
    assert "duplicate_id" in merge(fest, ada, stranger, 422)["errors"]
    for action in ("merge", "replace", "cancel", "reinstate", "block"):
        act(fest, stranger, action, 404, duplicate_id=ada["id"], name="Bo")
