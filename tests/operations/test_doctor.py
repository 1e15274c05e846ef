import re
import resource
import sqlite3
from contextlib import closing

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.handlers import Sink
from click.testing import CliRunner

from portal.cli.doctor import machine, outside
from portal.cli.main import main
from portal.core.security.keys import Keys
from tests.support.operations import reconfigured
from tests.support.server import free_port

pytestmark = pytest.mark.sqlite_only


def doctor(folder, **settings):
    """The exit code, each check's verdict, and all the words."""
    environment = {f"STAGEDOOR_{name.upper()}": str(value) for name, value in (settings | {"data_dir": folder}).items()}
    result = CliRunner(env=environment).invoke(main, ["doctor"], catch_exceptions=False)
    verdicts = {name: verdict for verdict, name in re.findall(r"^(\w+) +(\w+)", result.stdout, re.MULTILINE)}
    return result.exit_code, verdicts, " ".join(result.output.split())


def test_new_folder_is_no_fault_and_is_not_migrated(tmp_path):
    status, verdicts, words = doctor(tmp_path / "new")
    assert (status, verdicts["Database"], verdicts["Fonts"], verdicts["Redis"]) == (0, "ok", "ok", "note")
    assert "The database is new" in words


def test_each_thing_that_is_down_is_named_with_its_fix_and_without_its_password(tmp_path):
    nobody = f"me:hunter2@127.0.0.1:{free_port()}"
    urls = {"database_url": "postgresql", "redis_url": "redis", "smtp_url": "smtp"}
    status, verdicts, words = doctor(tmp_path, **{name: f"{scheme}://{nobody}" for name, scheme in urls.items()})
    assert (status, [name for name in verdicts if verdicts[name] == "FAIL"]) == (1, ["Database", "Redis", "Mail"])
    assert all(f"STAGEDOOR_{name.upper()}" in words for name in urls)
    assert "hunter2" not in words


def test_newer_database_and_missing_worker_fail(tmp_path, redis_url):
    with closing(sqlite3.connect(tmp_path / "stagedoor.sqlite3")) as database, database:
        database.execute("CREATE TABLE alembic_version AS SELECT 'future' AS version_num")
    _, verdicts, words = doctor(tmp_path, redis_url=f"{redis_url}?db=8")
    assert [name for name in verdicts if verdicts[name] == "FAIL"] == ["Migrations", "Worker"]
    assert "newer Stagedoor" in words


def test_codes_under_a_lost_key_and_a_full_disk_fail(app, fest, tmp_path, monkeypatch):
    fest.person()
    other = app.extensions["settings"].model_copy(update={"data_dir": tmp_path})
    monkeypatch.setitem(app.extensions, "keys", Keys(other))
    monkeypatch.setattr(machine, "free_bytes", lambda _folder: 1)
    with app.app_context():
        assert (machine.keys().verdict, machine.disk().verdict) == ("FAIL", "FAIL")


def test_mail_server_that_answers_is_ok(app):
    smtp = Controller(Sink(), "127.0.0.1", free_port())
    smtp.start()
    try:
        with reconfigured(app, smtp_url=f"smtp://127.0.0.1:{smtp.port}", mail_from="a@example.org"), app.app_context():
            assert outside.mail().verdict == "ok"
    finally:
        smtp.stop()


@pytest.mark.parametrize(
    ("limit", "words"), [(resource.RLIMIT_FSIZE, "No file may grow past"), (resource.RLIMIT_NOFILE, "824 connections")]
)
def test_limits_of_the_platform_are_noted(monkeypatch, limit, words):
    unlimited = resource.RLIM_INFINITY
    monkeypatch.setattr(resource, "getrlimit", lambda kind: (1024, 1024) if kind == limit else (unlimited, unlimited))
    monkeypatch.setattr(resource, "setrlimit", lambda *_: None)
    assert (machine.system().verdict, words in machine.system().found) == ("note", True)
