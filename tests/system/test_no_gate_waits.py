"""Walks the doors for bulk work, and bounds the statements that each runs under one hold of the write lock."""

import pytest

from portal.jobs.runner import run_waiting_jobs
from tests.support.bulk_work import DOORS, Crowd, a_list
from tests.support.pages import Visitor
from tests.support.write_lock import statements_under_the_lock

pytestmark = [pytest.mark.sqlite_only, pytest.mark.slow]

PEOPLE = 1000
MOST_STATEMENTS = 400


@pytest.fixture(scope="module")
def _crowds():
    return []


@pytest.fixture
def crowd(_crowds, app, owner):
    if not _crowds:
        fest = owner.running_festival()
        fest.rule(fest.pass_for(fest.zone("Site")), "all_participants")
        fest.import_list(a_list(PEOPLE))
        _crowds.append(Crowd(app, fest, Visitor(app).sign_in(owner)))
    return _crowds[0]


@pytest.mark.parametrize("door", DOORS)
def test_bulk_work_holds_the_write_lock_briefly(app, crowd, door):
    do_it = DOORS[door](crowd)
    with statements_under_the_lock() as counts, app.app_context():
        do_it()
        run_waiting_jobs()
    assert 0 < max(counts) <= MOST_STATEMENTS
