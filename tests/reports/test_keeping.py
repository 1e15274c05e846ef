from datetime import timedelta

import pytest

from portal.core import clock
from portal.core.db.database import is_sqlite
from portal.festivals.setup import reload
from portal.reports import holder_counts
from portal.reports.shared_figures import SharedFigures, shared
from tests.support.waiting import wait_until


def test_a_count_is_kept_until_somebody_changes_and_no_longer(app, owner, monkeypatch):
    fest = owner.running_festival()
    lunch, counted = fest.item(), []
    fest.rule(lunch)
    ada, gate, count = fest.person(), fest.dispenser(lunch), holder_counts.listing.holders_by_item
    monkeypatch.setattr(holder_counts.listing, "holders_by_item", lambda festival: counted.append(1) or count(festival))

    def holders():
        with app.app_context():
            return holder_counts.holders_by_item(reload(fest.id))[lunch["id"]]

    assert holders() == 1
    fest.scan(gate, ada)
    owner.festival().person()
    assert holders() == 1
    with app.app_context():  # On PostgreSQL, a transaction that is open anywhere else can cause a needless count.
        assert len(counted) == 1 or not is_sqlite()
    bo = fest.person("Bo Lind")
    assert holders() == 2
    fest.patch(f"participants/{bo['id']}", participant_type="guest")
    assert holders() == 1


def test_while_one_viewer_works_figures_out_the_others_get_the_last_ones(app, fest):
    with app.app_context():
        festival, first = reload(fest.id), clock.now()
        second, meanwhile = first + timedelta(microseconds=1), []

        def view(now, work_out):
            return shared(SharedFigures, festival, now, timedelta(minutes=1), work_out).at

        def slowly():
            meanwhile.append(view(second, lambda: pytest.fail("It was worked out twice.")))
            return SharedFigures(at=second)

        view(first, lambda: SharedFigures(at=first))
        wait_until(lambda: view(second, slowly) == second)
        assert meanwhile == [first]
