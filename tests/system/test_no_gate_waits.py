"""Walks the doors for bulk work, and bounds the statements that each runs under one hold of the write lock."""

import pytest

from portal.jobs.runner import run_waiting_jobs
from tests.support.bulk_work import DOORS, Crowd, a_list
from tests.support.pages import Visitor
from tests.support.write_lock import holds_of_the_write_lock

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
    with holds_of_the_write_lock() as holds, app.app_context():
        do_it()
        run_waiting_jobs()
    open("/tmp/w/srv/walk", "a").write(
        f"{door} holds {len(holds)} stmts {max(h.statements for h in holds)} cpu {max(h.cpu_seconds for h in holds):.2f} of {sum(h.cpu_seconds for h in holds):.2f}\n"
    )
    assert 0 < max(hold.statements for hold in holds) <= MOST_STATEMENTS
