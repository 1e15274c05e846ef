"""The fixed cast. Tests share one database, each inside an organisation of its own."""

import gc
import shutil
import subprocess
import tempfile
from pathlib import Path

import httpx
import pytest
import time_machine
from hypothesis import settings

from portal.app import create_app, features
from portal.cli import embedded_redis
from portal.cli.supervisor import end_with_parent
from portal.core.db.database import db
from portal.core.settings import Settings
from portal.operations import schema
from tests.support import postgresql
from tests.support.cast import new_owner
from tests.support.clock import oslo
from tests.support.pages import Visitor
from tests.support.server import Server
from tests.support.waiting import wait_until

pytest_plugins = ["tests.support.browser"]

features.install()
gc.set_threshold(50_000)  # At the usual 700, collecting takes a twelfth of the tests' own time.

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--postgresql", action="store_true", help="Run the tests that use the database on PostgreSQL too.")
    parser.addoption("--quick", action="store_true", help="Leave out browsers, real servers and tests marked slow.")


def pytest_collection_modifyitems(config, items):
    if config.getoption("--quick"):
        slow = [
            test for test in items if {"browser", "server"} & set(test.fixturenames) or test.get_closest_marker("slow")
        ]
        config.hook.pytest_deselected(items=slow)
        items[:] = [test for test in items if test not in slow]


def pytest_generate_tests(metafunc):
    if "database_url" in metafunc.fixturenames:
        left_out = "browser" in metafunc.fixturenames or metafunc.definition.get_closest_marker("sqlite_only")
        both = metafunc.config.getoption("--postgresql") and not left_out
        metafunc.parametrize("database_url", ["sqlite", "postgresql"] if both else ["sqlite"], indirect=True)


@pytest.fixture(scope="session")
def postgresql_server():
    with postgresql.running() as server:
        yield server


@pytest.fixture
def database_url(request):
    """None for SQLite in the data folder."""
    return request.getfixturevalue("postgresql_server").url() if request.param == "postgresql" else None


@pytest.fixture(scope="session")
def redis_url():
    socket = Path(tempfile.mkdtemp(prefix="stagedoor-test-")) / "redis.sock"
    with subprocess.Popen(embedded_redis.command_for(socket), preexec_fn=end_with_parent) as process:
        wait_until(lambda: embedded_redis.answers(socket))
        yield f"unix://{socket}"
        process.terminate()
    shutil.rmtree(socket.parent)


@pytest.fixture(scope="session")
def _started():
    """Applications and servers by database, each started when the first test needs it."""
    started = {}
    yield started
    for each in started.values():
        if isinstance(each, Server):
            each.stop()


@pytest.fixture
def app(_started, database_url, redis_url, request, tmp_path_factory):
    """In this process, with no worker: `Api.finish` runs the waiting jobs."""
    is_apart = database_url is None and request.node.get_closest_marker("own_file")
    key = request.node.nodeid if is_apart else ("app", database_url)
    if key not in _started:
        folder = tmp_path_factory.mktemp("data")
        url = f"{redis_url}?db={int(bool(database_url))}"
        app = create_app(
            Settings(data_dir=folder, database_url=database_url, redis_url=url, base_url="http://localhost")
        )
        with app.app_context():
            schema.upgrade()
            db.engine.update_execution_options(compiled_cache={})  # The tests outgrow the usual 500 statements.
        _started[key] = app
    return _started[key]


@pytest.fixture
def server(_started, database_url, request, tmp_path_factory):
    """A real `stagedoor serve` with two web workers, its RQ workers and its Redis."""
    if ("server", database_url) not in _started:
        own = database_url and request.getfixturevalue("postgresql_server").new_database()
        _started["server", database_url] = Server(
            tmp_path_factory.mktemp("served"), database_url=own, push_hosts="127.0.0.1"
        ).start("--workers", "2")
    return _started["server", database_url]


@pytest.fixture
def owner(app):
    return new_owner(app, httpx.Client(transport=httpx.WSGITransport(app), base_url="http://localhost"), runs_jobs=True)


@pytest.fixture
def outsider(app):
    """The owner of another organisation."""
    return new_owner(app, httpx.Client(transport=httpx.WSGITransport(app), base_url="http://localhost"), runs_jobs=True)


@pytest.fixture
def fest(owner, at):
    """Thursday 15 to Sunday 18 July 2027 in Oslo, with the clock frozen at noon on the Friday."""
    at("Fri 12:00")
    return owner.festival()


@pytest.fixture
def site(fest):
    """A zone that crew may enter."""
    site = fest.zone("Site")
    fest.rule(fest.pass_for(site))
    return site


@pytest.fixture
def organiser(app, owner):
    """The owner, signed in to the pages."""
    return Visitor(app).sign_in(owner)


@pytest.fixture
def live(server):
    """A festival that is running now, on the real server."""
    return server.new_owner().running_festival()


@pytest.fixture
def at():
    """Moves the frozen clock: at("Sat 23:00")."""
    with time_machine.travel(oslo("Fri 12:00"), tick=False) as clock:
        yield lambda when: clock.move_to(oslo(when))
