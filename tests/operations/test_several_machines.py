"""Each machine has a data folder of its own. They share PostgreSQL, Redis, the key and the folder of uploads."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
from click.testing import CliRunner

from portal.app.factory import create_joined_app
from portal.cli.main import main
from portal.core.problems import Problem
from portal.operations import installation
from tests.support.badges import image, send
from tests.support.cast import Fest, Owner
from tests.support.operations import METRICS_TOKEN, scrape
from tests.support.server import Server
from tests.support.waiting import wait_until

pytestmark = pytest.mark.slow

KEY = "a key of more than thirty-two characters"


@pytest.fixture(scope="module")
def shared(postgresql_server, redis_url, tmp_path_factory):
    return {
        "database_url": postgresql_server.new_database(),
        "redis_url": f"{redis_url}?db=7",
        "files_dir": str(tmp_path_factory.mktemp("shared")),
        "secret_key": KEY,
        "metrics_token": METRICS_TOKEN,
        "log_level": "info",
    }


@pytest.fixture(scope="module")
def servers(shared, tmp_path_factory):
    """Started at the same moment on an empty database, so both try to migrate it."""
    with ExitStack() as stack, ThreadPoolExecutor() as starting:  # A server ends with the thread that started it.
        both = [stack.enter_context(Server(tmp_path_factory.mktemp("machine"), **shared)) for _ in range(2)]
        yield list(starting.map(Server.start, both))


@pytest.fixture
def doors(servers):
    """One festival, through each server."""
    first, client = servers[0].new_owner().running_festival(), servers[1].client()
    client.headers["Authorization"] = first.client.headers["Authorization"]
    return first, Fest(Owner(client, None, first.owner.email), first.id)


def test_hundred_scans_between_two_servers_grant_exactly_one_and_both_count_them_all(doors):
    one, other = doors
    shirt, ada = one.item("T-shirt", "one_time"), one.person()
    other.give(ada, shirt)
    desk = one.dispenser(shirt)
    with ThreadPoolExecutor(100) as clients:
        reasons = Counter(clients.map(lambda n: doors[n % 2].scan(desk, ada)["reason"], range(100)))
    assert reasons == {None: 1, "already_collected": 99}
    assert other.get("scans")["meta"]["total"] == 100
    wait_until(lambda: [scrape(each.client)["scans_total", "denied"] for each in doors] == [99, 99])


def test_what_is_made_through_one_server_is_served_by_the_other(doors, servers):
    one, other = doors
    ada = one.person()
    send(one, f"participants/{ada['id']}/photo", image())
    seen = other.get(f"participants/{ada['id']}")
    assert seen["credentials"][0]["identifier"] == ada["code"]
    assert other.get(seen["photo_url"].removeprefix(servers[1].url)).content.startswith(b"\xff\xd8")
    job = other.finish(one.post("badges"))
    assert other.get(job["result"]["download_url"].removeprefix(servers[1].url)).content.startswith(b"%PDF")
    wait_until(lambda: any(f"[job-{job['id']}]" in each.output for each in servers))


def test_change_through_one_server_holds_at_once_on_the_other(doors):
    one, other = doors
    zone, ada = one.zone(), one.person()
    gate = one.gate(zone)
    assert other.post(f"checkpoints/{gate['id']}/simulate", identifier=ada["code"])["result"] == "denied"
    one.rule(one.pass_for(zone))
    assert other.post(f"checkpoints/{gate['id']}/simulate", identifier=ada["code"])["result"] == "granted"


def test_doctor_finds_nothing_wrong_while_serving(servers):
    checked = CliRunner(env=servers[0].environment | {"STAGEDOOR_BASE_URL": servers[1].url}).invoke(main, ["doctor"])
    assert checked.exit_code == 0, checked.stdout
    assert {"Database", "Migrations", "Redis", "Worker", "Fonts", "Keys", "Files"} <= {
        line.split()[1] for line in checked.stdout.splitlines() if line.startswith("ok")
    }
    assert f"{servers[1].url} answers" in checked.stdout


def test_machine_with_a_key_or_folder_of_its_own_does_not_start(servers, shared, tmp_path, monkeypatch):
    stray = Server(tmp_path, **shared | {"secret_key": None})
    refused = stray.run("serve", "--port", stray.port)
    assert (refused.returncode, "same STAGEDOOR_SECRET_KEY" in refused.stderr) == (1, True)
    for name, value in Server(tmp_path, **shared | {"files_dir": None}).environment.items():
        monkeypatch.setenv(name, value)
    with pytest.raises(Problem, match="STAGEDOOR_FILES_DIR"):
        create_joined_app()


def test_key_can_be_changed_and_a_lost_one_given_up(servers, monkeypatch):
    app = servers[0].app

    def joins(**changes):
        monkeypatch.setitem(app.extensions, "settings", app.extensions["settings"].model_copy(update=changes))
        with app.app_context():
            try:
                installation.join()
            except Problem:
                return False
        return True

    assert not joins(secret_key="new")
    assert joins(secret_key="new", former_secret_keys=KEY)
    assert not joins(secret_key=KEY, former_secret_keys="")
    with app.app_context():
        installation.adopt()
    assert joins(secret_key=KEY)
