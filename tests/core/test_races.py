"""Two changes at the same moment: references, the order of locks, and trying again."""

import threading
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress

import psycopg
import pytest
from sqlalchemy.exc import OperationalError

from portal.app import retrying
from portal.core.db import work
from portal.core.db.locks import lock
from portal.festivals import records
from portal.offline import booking
from portal.participants import members
from portal.zones import zones
from portal.zones.models import Zone
from tests.support import badges
from tests.support.offline import row, statuses, sync


@pytest.fixture
def meanwhile(monkeypatch):
    """Runs an action on another thread, just before a function's nth call. It has a second, as it may meet a lock."""
    with ThreadPoolExecutor(1) as other:

        def arrange(owner, name, action, nth=1):
            original, calls, started, ours = getattr(owner, name), [], [], threading.get_ident()

            def interrupted(*arguments, **options):
                if threading.get_ident() == ours:
                    calls.append(1)
                    if len(calls) == nth:
                        started.append(other.submit(action))
                        wait(started, 1)
                return original(*arguments, **options)

            monkeypatch.setattr(owner, name, interrupted)
            return lambda: started[0].result()

        yield arrange


@pytest.fixture
def on_postgresql(database_url, monkeypatch):
    """With one attempt for each request, so that a deadlock shows."""
    if not database_url:
        pytest.skip("SQLite has one lock.")
    monkeypatch.setattr(retrying, "ATTEMPTS", 1)


def status_of(fest, method, path, **body):
    return fest.client.request(method, f"{fest.prefix}/{path}", json=body or None).status_code


def a_gate(fest):
    zone = fest.zone()
    return f"zones/{zone['id']}", "checkpoints", {"name": "Door", "checkpoint_type": "gate", "zone_id": zone["id"]}


def a_rule(fest):
    item, criteria = fest.item(), [{"criteria_type": "all_crew"}]
    fields = {"name": "Lunch", "entitlement_item_id": item["id"], "criteria": criteria}
    return f"entitlement-items/{item['id']}", "entitlement-rules", fields


def a_rule_for_a_group(fest):
    group = fest.group()
    criteria = [{"criteria_type": "group", "criteria_model_id": group["id"]}]
    return f"groups/{group['id']}", "entitlement-rules", a_rule(fest)[2] | {"criteria": criteria}


@pytest.mark.parametrize("case", [a_gate, a_rule, a_rule_for_a_group])
def test_record_that_is_deleted_after_the_check_refuses_what_refers_to_it(fest, meanwhile, case):
    target, collection, fields = case(fest)
    deletion = meanwhile(records, "write", lambda: status_of(fest, "DELETE", target))
    assert (status_of(fest, "POST", collection, **fields), deletion()) in [(422, 204), (201, 409)]


@pytest.mark.parametrize("case", [a_gate, a_rule])
def test_nothing_comes_to_refer_to_a_record_whose_deletion_has_been_checked(fest, meanwhile, case):
    target, collection, fields = case(fest)
    saving = meanwhile(records, "delete", lambda: status_of(fest, "POST", collection, **fields))
    assert (status_of(fest, "DELETE", target), saving()) == (204, 422)


def test_form_that_lost_its_zone_says_so_and_not_that_it_was_saved(fest, organiser, meanwhile):
    target, _collection, fields = a_gate(fest)
    deletion = meanwhile(records, "write", lambda: status_of(fest, "DELETE", target))
    page = organiser.post(f"{fest.pages}/checkpoints/new", fields, expect=422)
    assert (deletion(), "nothing of this kind" in page.words, "Saved" in page.words) == (204, True, False)
    assert "Saved" not in organiser.get(f"{fest.pages}/checkpoints").words


def test_no_gift_outlasts_an_item_that_was_deleted_meanwhile(fest, meanwhile):
    ada, item = fest.person(), fest.item()
    deletion = meanwhile(records, "write", lambda: status_of(fest, "DELETE", f"entitlement-items/{item['id']}"))
    status_of(fest, "POST", "entitlements", participant_id=ada["id"], entitlement_item_id=item["id"])
    assert (deletion(), fest.held(ada)) == (204, [])


def test_sync_and_a_live_scan_at_nested_zones_do_not_deadlock(fest, site, meanwhile, on_postgresql):
    inner = fest.zone("Backstage", parent_zone_id=site["id"])
    front, door = fest.gate(site, "Front"), fest.gate(inner, direction="both")
    ada, bo, cy = (fest.person(name) for name in ("Ada", "Bo", "Cy"))
    for person in (bo, cy):
        fest.scan(front, person)
    live = meanwhile(booking, "book", lambda: fest.scan(door, cy), nth=2)
    rows = [row(ada, "Fri 12:00", action="access_in"), row(bo, "Fri 12:00", action="access_in")]
    assert statuses(sync(fest, door, *rows)) == ["recorded", "recorded"]
    assert live()["result"] == "granted"
    assert [fest.get(f"zones/{zone['id']}/occupancy")["count"] for zone in (site, inner)] == [3, 3]


def test_two_bulk_changes_of_groups_do_not_deadlock(fest, meanwhile, on_postgresql):
    ada, bo = (fest.person(name)["id"] for name in ("Ada", "Bo"))
    bar, stage = (f"groups/{fest.group(name)['id']}/members" for name in ("Bar", "Stage"))
    fest.post(bar, add=[bo])
    other = meanwhile(members, "add", lambda: fest.post(stage, add=[ada, bo]))
    fest.post(bar, add=[ada], remove=[bo])
    other()
    assert [len(fest.get(f"participants/{each}")["group_ids"]) for each in (ada, bo)] == [2, 1]


def test_request_that_postgresql_ends_for_a_deadlock_runs_again(app, fest, database_url, monkeypatch, meanwhile):
    if not database_url:
        pytest.skip("SQLite has one lock.")
    first, second, save = fest.zone("A")["id"], fest.zone("B")["id"], records.write
    has_second, attempts = threading.Event(), []

    def lock_them_the_other_way_round():
        with psycopg.connect(database_url) as connection:
            connection.execute("SET deadlock_timeout = '1min'")
            connection.execute("SELECT FROM zones WHERE id = %s FOR UPDATE", [second])
            has_second.set()
            connection.execute("SELECT FROM zones WHERE id = %s FOR UPDATE", [first])

    def locking_both(*arguments):
        attempts.append(1)
        lock(Zone, [first])
        zones.tree_of(arguments[1])
        has_second.wait()
        lock(Zone, [second])
        return save(*arguments)

    monkeypatch.setattr(records, "write", locking_both)
    meanwhile(zones, "tree_of", lock_them_the_other_way_round)
    fest.item()
    assert (len(attempts), len(fest.all("entitlement-items"))) == (2, 1)


def deadlocking(monkeypatch, times):
    commit, left = work.commit, [1] * times

    def commit_or_fail():
        with suppress(IndexError):
            left.pop()
            raise OperationalError("UPDATE", None, psycopg.errors.DeadlockDetected())
        commit()

    monkeypatch.setattr(work, "commit", commit_or_fail)


@pytest.mark.sqlite_only
def test_second_attempt_has_the_uploaded_file_again(fest, monkeypatch):
    ada = fest.person()
    deadlocking(monkeypatch, 2)
    badges.send(fest, f"participants/{ada['id']}/photo", badges.image())
    assert fest.get(f"participants/{ada['id']}")["photo_url"]


@pytest.mark.sqlite_only
def test_request_that_always_deadlocks_is_a_conflict_and_no_outage(fest, monkeypatch):
    deadlocking(monkeypatch, retrying.ATTEMPTS)
    assert fest.post("zones", name="Site", expect=409)["code"] == "conflict"
    assert fest.all("zones") == []
