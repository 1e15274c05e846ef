import signal
import sqlite3
from contextlib import closing

import psutil
import pytest
from click.testing import CliRunner

from portal.cli.main import main
from tests.support.cast import Owner
from tests.support.server import Server
from tests.support.waiting import wait_until

ADMIN = ["create-admin", "--email", "a@example.org", "--organisation", "Ours", "--password-stdin"]


@pytest.fixture
def run(tmp_path):
    def invoke(*arguments, stdin=None, **settings):
        environment = {"STAGEDOOR_DATA_DIR": str(tmp_path)} | {
            f"STAGEDOOR_{name}": value for name, value in settings.items()
        }
        return CliRunner(env=environment).invoke(main, arguments, input=stdin)

    return invoke


def test_commands_say_what_is_wrong(run):
    assert "at least 8" in run(*ADMIN, stdin="short\n").stderr
    assert "no account" in run("create-token", "--email", "a@example.org").stderr
    assert run(*ADMIN, stdin="long enough\n").exit_code == 0
    assert "already an account" in run(*ADMIN, stdin="long enough\n").stderr
    assert "STAGEDOOR_DATABASE_URL: must start with" in run("upgrade", DATABASE_URL="mysql://x").stderr


def test_upgrade_makes_a_database_and_refuses_a_newer_one(run, tmp_path):
    assert [run("upgrade").stdout for _ in range(2)] == [
        "The database has been upgraded.\n",
        "The database is up to date.\n",
    ]
    with closing(sqlite3.connect(tmp_path / "stagedoor.sqlite3")) as database, database:
        database.execute("UPDATE alembic_version SET version_num = 'future'")
    assert "newer Stagedoor" in run("upgrade").stderr


def test_sqlite_that_is_too_old_is_refused_by_name(run, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    for command in ("upgrade", "doctor"):
        result = run(command)
        assert result.exit_code == 1
        assert "needs SQLite 3.35 or newer, and this Python has 3.34.1" in " ".join(result.output.split())


@pytest.mark.slow
def test_serve_runs_everything_restarts_what_dies_and_stops_it_all(tmp_path):
    deep = tmp_path / ("long-" * 20)  # Too long for a socket's path.
    deep.mkdir()
    former = signal.signal(signal.SIGHUP, signal.SIG_IGN)  # As under `nohup`.
    try:
        server = Server(deep).start()
    finally:
        signal.signal(signal.SIGHUP, former)
    with server:
        server.process.send_signal(signal.SIGHUP)
        assert f"{server.url}/setup/" in server.output
        assert "already in use" in server.run("serve", "--port", server.port).stderr
        server.run(*ADMIN, stdin="long enough\n")
        assert server.run("demo", "--participants", 60).stderr == ""
        client = server.client()
        client.headers["Authorization"] = (
            f"Bearer {server.run('create-token', '--email', 'a@example.org').stdout.strip()}"
        )
        owner = Owner(client, None, "a@example.org")
        [demo] = owner.all("festivals")
        assert "made-up" in demo["name"]
        assert owner.get(f"festivals/{demo['id']}/participants")["meta"]["total"] == 60

        for child in server.children("valkey") + server.children("long worker"):
            child.kill()
        assert owner.running_festival().import_list("crew.csv")["created"] == 3
        wait_until(lambda: client.get("/healthz").json()["workers"])
        children = server.children()
    assert server.process.returncode == 0
    assert "was told to stop (SIGTERM)" in server.output
    assert [child for child in psutil.wait_procs(children, 10)[1] if child.status() != "zombie"] == []
