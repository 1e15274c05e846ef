"""When nothing can be stored, the server says so with a 503, and goes on by itself once it can."""

import pytest
from sqlalchemy.exc import OperationalError

from portal.participants.models import Participant
from tests.support import badges, postgresql
from tests.support.browser import PHONE
from tests.support.faults import attempts_at, count, full_disk, half_way, let_time_pass, limit_on_files, names
from tests.support.rush import Canteen, Phone
from tests.support.server import Server
from tests.support.waiting import wait_until

pytestmark = pytest.mark.slow


def test_full_disk(victim, canteen, new_page):
    fest, data = canteen.fest, victim.folder / "data"
    phone, processes = Phone(new_page(**PHONE), fest), victim.children()
    files = set(data.glob("files/*/*"))
    assert canteen.scan()
    with full_disk(victim):
        with pytest.raises(AssertionError, match="503"):
            fest.person("Too Late")
        assert not canteen.scan()
        canteen.check_refusals("disk is full" if data.is_mount() else "Nothing was saved")
        assert victim.client().get("/healthz").status_code == 503
        photo = badges.send(fest, f"participants/{phone.ada['id']}/photo", badges.image(), expect=503)
        for problem in (photo, fest.upload(names(50_000), expect=503)):
            assert "disk is full" in problem["detail"]
        assert fest.named("Ada Quill")["photo_url"] is None
        phone.scans_by_itself()
    assert victim.client().get("/healthz").status_code == 200
    assert set(data.glob("files/*/*")) == files
    assert fest.all("participants", q="Too Late") == []
    canteen.check_books()
    phone.catches_up()
    assert fest.import_list(names(3))["created"] == 3
    assert set(processes) <= set(victim.children())


def test_limit_on_the_size_of_files_is_named_and_shows_in_the_health_check(victim, canteen):
    with limit_on_files(victim):
        assert not canteen.scan()
        canteen.check_refusals("size limit")
        assert victim.client().get("/healthz").status_code == 503
    assert victim.client().get("/healthz").status_code == 200
    assert canteen.scan()


def test_postgresql_crashes_in_a_rush_and_an_import(request, tmp_path, new_page):
    if not request.config.getoption("--postgresql"):
        pytest.skip("It needs --postgresql.")
    with postgresql.running() as database, Server(tmp_path, database_url=database.url()).start() as server:
        canteen = Canteen(server)
        fest, phone, processes = canteen.fest, Phone(new_page(**PHONE), canteen.fest), server.children()
        with canteen.rush():
            started = fest.upload(names(1500))
            with pytest.raises(OperationalError), half_way(server, started):  # Our own connection is cut too.
                database.stop("immediate")
            wait_until(lambda: canteen.refusals)
            assert server.client().get("/healthz").status_code == 503
            page = server.client().get(f"/device/{phone.counter['id']}")
            assert (page.status_code, "database is not available" in page.text) == (503, True)
            phone.scans_by_itself()
            database.start()
            canteen.wait_for_answers()
        canteen.check_refusals("database is not available")
        canteen.check_books()
        phone.catches_up()
        let_time_pass(server, started)
        assert fest.finish(started)["result"]["created"] == 1500
        assert (count(server, Participant), attempts_at(server, started)) == (1505, 2)
        assert set(server.children()) == set(processes)
