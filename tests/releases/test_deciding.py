"""A festival that an earlier release stored, and that has no days on site, decides as that release did.

`0002-decisions.json` is what `decisions_of` gave under the release that stored `0002.zip`.
"""

import json
from pathlib import Path

import httpx
import pytest

from portal.app import create_app
from portal.core.settings import Settings
from portal.operations.backups.restoring import restore_backup
from tests.support.cast import Fest, Owner
from tests.support.clock import oslo

HERE = Path(__file__).parent
TIMES = ("2027-07-08 12:00", "Fri 12:30", "Sun 01:30", "Mon 12:00")
TERMS = ("id", "status", "quantity", "per_day", "quantity_by_day", "entitlement_schedule_id", "valid_from", "valid_to")


@pytest.fixture
def kept(redis_url, tmp_path, at):
    def restore(schema):
        record = json.loads((HERE / f"{schema}.json").read_text())
        at(record["now"])
        settings = Settings(data_dir=tmp_path / "data", redis_url=f"{redis_url}?db=9", base_url="http://localhost")
        restore_backup(HERE / f"{schema}.zip", settings)
        app = create_app(settings)
        client = httpx.Client(transport=httpx.WSGITransport(app), base_url="http://localhost")
        client.headers["Authorization"] = record["token"]
        return Fest(Owner(client, app, record["email"]), record["festival_id"])

    return restore


def evaluate_again(fest):
    assert fest.post(f"entitlement-rules/{fest.all('entitlement-rules')[0]['id']}/evaluate")["job_id"] is None


def decisions_of(fest, at):
    """Returns the ids of the codes for each answer that a checkpoint gives at a time."""
    codes, found = fest.all("credentials"), {}
    for checkpoint in fest.all("checkpoints"):
        for when in TIMES:
            at(when)
            for code in codes[::2]:
                scan = {"identifier": code["identifier"] or "erased", "at": oslo(when).isoformat()}
                answer = fest.post(f"checkpoints/{checkpoint['id']}/simulate", **scan)
                left = [item["remaining"] for item in answer["items"]]
                said = (
                    f"{checkpoint['name']}, {when}: {answer['colour']}, {answer['reason']}, {answer['message']}, {left}"
                )
                found[said] = f"{found.get(said, '')} {code['id']}".strip()
    return found


@pytest.mark.parametrize("schema", ["0001", "0002", "0003", "0004"])
def test_everyone_has_every_day_and_evaluating_again_changes_nothing(kept, schema):
    fest = kept(schema)
    before = [[each[name] for name in TERMS] for each in fest.all("entitlements")]

    evaluate_again(fest)

    after = fest.all("entitlements")
    assert [[each[name] for name in TERMS] for each in after] == before != []
    assert {each["days"] for each in after} == {None}
    assert {len(each["days_on_site"]) for each in fest.all("participants")} == {4}


def test_every_checkpoint_answers_as_it_did(kept, at):
    fest = kept("0002")

    evaluate_again(fest)

    assert decisions_of(fest, at) == json.loads((HERE / "0002-decisions.json").read_text())


def test_what_an_allocation_gave_before_follows_days_once_there_are_any(kept):
    fest = kept("0004")
    allocation = next(each for each in fest.all("allocations") if each["distributed"])
    [gift, *_more] = [
        each
        for person in fest.all("participants", group_id=allocation["group_id"])
        for each in fest.held(person)
        if each["entitlement_item_id"] == allocation["entitlement_item_id"] and not each["entitlement_rule_id"]
    ]

    fest.patch(f"participants/{gift['participant_id']}", days=["2027-07-17"])

    assert fest.get(f"entitlements/{gift['id']}")["days"] == ["2027-07-17"]
