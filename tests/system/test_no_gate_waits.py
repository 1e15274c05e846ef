"""Walks the doors for bulk work, and bounds the statements that each runs under one hold of the write lock."""

import pytest

from portal.jobs.runner import run_waiting_jobs
from tests.support.bulk_work import DOORS, Crowd, a_list
from tests.support.pages import Visitor
from tests.support.write_lock import statements_under_the_lock

pytestmark = [pytest.mark.sqlite_only, pytest.mark.slow]

PEOPLE = 1000
MOST_STATEMENTS = 400
MORE = {"collecting_for_a_party": 1000}  # Sixty scans, which are made and undone as one.
# Lists that are the parts of one record, or of one scan.
PARTS = {
    "except_days",
    "options",
    "spellings",
    "show_at_checkpoint_ids",
    "left_out_item_ids",
    "allergy_checkpoint_ids",
    "days",
    "group_ids",
    "zone_ids",
    "section_ids",
    "checkpoint_ids",
    "entitlement_item_ids",
    "items",
    "take",
}
ONLY_QUEUE_A_JOB = {"print_badges"}


@pytest.fixture(scope="module")
def _crowds():
    return []


@pytest.fixture
def crowd(_crowds, app, owner):
    if not _crowds:
        fest = owner.running_festival()
        fest.rule(fest.pass_for(fest.zone("Site")), "all_participants")
        fest.import_list(a_list(PEOPLE))
        _crowds.append(Crowd(app, fest, lambda: Visitor(app)))
    return _crowds[0]


@pytest.mark.parametrize("door", DOORS)
def test_bulk_work_holds_the_write_lock_briefly(app, crowd, door):
    do_it = DOORS[door](crowd)
    with statements_under_the_lock() as counts, app.app_context():
        do_it()
        run_waiting_jobs()
    assert 0 < max(counts) <= MORE.get(door, MOST_STATEMENTS)


def is_a_long_list(field):
    return any(each.get("type") == "array" and each.get("maxItems", 101) > 100 for each in field.get("anyOf", [field]))


def test_every_route_that_takes_a_long_list_is_walked(app, owner):
    spec, taking = owner.get("openapi.json"), set()
    for operation in (each for methods in spec["paths"].values() for each in methods.values()):
        body = operation.get("requestBody", {}).get("content", {}).get("application/json", {}).get("schema", {})
        fields = spec["components"]["schemas"].get(body.get("$ref", "").rpartition("/")[2], {}).get("properties", {})
        if any(is_a_long_list(field) for name, field in fields.items() if name not in PARTS):
            taking.add(operation["operationId"])
    walked = {endpoint for door in DOORS.values() for endpoint in door.endpoints}
    assert walked <= set(app.view_functions)
    assert taking - {endpoint.partition(".")[2] for endpoint in walked} == ONLY_QUEUE_A_JOB
