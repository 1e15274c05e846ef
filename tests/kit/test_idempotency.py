"""Idempotency keys, and asking for what has changed."""

from concurrent.futures import ThreadPoolExecutor

import pytest

NOON = "2027-07-16T10:00:30Z"  # Just after the clock's first stop.


def keyed(fest, path, key="one", **body):
    return fest.client.post(f"{fest.prefix}/{path}", json=body, headers={"Idempotency-Key": key})


def test_retry_makes_no_second_person_or_meal(fest):
    first, again = (keyed(fest, "participants", name="Ada") for _ in range(2))
    assert (again.status_code, again.json(), again.headers["Idempotent-Replayed"]) == (201, first.json(), "true")
    [ada], lunch = fest.all("participants"), fest.item()
    fest.give(ada, lunch, quantity=3)
    scan, code = f"checkpoints/{fest.dispenser(lunch)['id']}/scan", first.json()["credentials"][0]["identifier"]
    assert [keyed(fest, scan, key, identifier=code).json()["items"][0]["remaining"] for key in "aab"] == [2, 2, 1]


@pytest.mark.parametrize("fields", [{}, {"external_id": "7"}])
def test_retries_at_the_same_moment_all_get_the_one_answer(fest, fields):
    with ThreadPoolExecutor(6) as pool:
        answers = list(pool.map(lambda _: keyed(fest, "participants", name="Ada", **fields), range(6)))
    [ada] = fest.all("participants")
    assert {(each.status_code, each.json().get("id")) for each in answers} == {(201, ada["id"])}


def test_key_is_for_one_request_of_one_token_and_one_day(fest, outsider, at):
    assert keyed(fest, "participants").status_code == 422  # A refusal does not use the key up.
    assert keyed(fest, "participants", name="Ada").status_code == 201
    assert keyed(fest, "participants", name="Bo").json()["code"] == "idempotency_key_reused"
    assert keyed(fest, "zones", name="Ada").json()["code"] == "idempotency_key_reused"
    assert keyed(outsider.festival(), "participants", name="Bo").status_code == 201
    assert list(keyed(fest, "participants", "k" * 256, name="Bo").json()["errors"]) == ["Idempotency-Key"]
    at("Sat 12:01")
    assert keyed(fest, "participants", name="Bo").status_code == 201


def test_upload_that_is_sent_again_starts_no_second_job(fest):
    def upload(content, expect=202):
        return fest.request("POST", "imports", expect, files={"file": content}, headers={"Idempotency-Key": "one"})

    assert upload(b"Name\nAda\n") == upload(b"Name\nAda\n")
    assert fest.finish(upload(b"Name\nAda\n"))["result"]["created"] == 1
    assert upload(b"Name\nBo\n", 422)["code"] == "idempotency_key_reused"


def test_lists_give_what_changed_since_and_deletions_what_left(fest, at):
    def changed(path, **filters):
        return [each["id"] for each in fest.all(path, updated_since=NOON, **filters)]

    ada, bo, _cy = (fest.person(name) for name in ("Ada", "Bo", "Cy"))
    site = fest.zone("Site")
    stage, crew_pass, bar = fest.zone(parent_zone_id=site["id"]), fest.pass_for(site), fest.group()
    given, _kept, gate = fest.give(ada, crew_pass), fest.give(bo, crew_pass), fest.gate(site)
    fest.scan(gate, ada)
    paths = ("participants", "zones", "entitlement-items", "entitlements", "credentials", "scans", "deletions")
    assert [path for path in paths if changed(path)] == []
    at("Fri 13:00")
    fest.patch(f"participants/{ada['id']}", group_ids=[bar["id"]])
    fest.patch(f"zones/{stage['id']}", capacity=5)
    fest.patch(f"entitlement-items/{crew_pass['id']}", zone_ids=[stage["id"]])
    fest.patch(f"entitlements/{given['id']}", notes="Checked")
    scan = fest.scan(gate, ada)
    assert changed("entitlements", status="active") == changed("entitlements") == [given["id"]]
    fest.delete(f"participants/{bo['id']}")
    assert [changed(path) for path in paths[:3]] == [[ada["id"]], [stage["id"]], [crew_pass["id"]]]
    assert (changed("scans"), changed("credentials")) == ([scan["scan_id"]], [bo["credentials"][0]["id"]])
    [gone] = fest.all("deletions", updated_since=NOON)
    assert (gone["resource"], gone["resource_id"]) == ("participants", bo["id"])
    assert fest.get("participants?updated_since=2027-07-16T13:00:00+02:00")["meta"]["total"] == 1
    assert list(fest.get("participants", 422, updated_since="yesterday")["errors"]) == ["updated_since"]
