import threading
import zipfile

import httpx
import pytest
from click.testing import CliRunner

from portal.app import create_app
from portal.app.backups import automatic
from portal.cli.main import main
from portal.core import files
from portal.core.settings import Settings
from tests.support.cast import Fest, Owner


def stagedoor(folder, *arguments, database_url=""):
    environment = {"STAGEDOOR_DATA_DIR": str(folder), "STAGEDOOR_DATABASE_URL": database_url or ""}
    return CliRunner(env=environment).invoke(main, list(map(str, arguments)))


@pytest.fixture
def backup(tmp_path):
    stagedoor(tmp_path / "old", "demo", "--participants", 3)
    assert stagedoor(tmp_path / "old", "backup", tmp_path / "backup.zip").exit_code == 0
    return tmp_path / "backup.zip"


@pytest.mark.parametrize("moves_to_the_other_database", [False, True])
def test_backup_taken_during_a_rush_restores_to_a_festival_whose_badges_scan(
    server, live, database_url, moves_to_the_other_database, request, tmp_path
):
    lunch, ada, inner, outer = live.item(), live.person(), live.zone("Inner"), live.zone("Outer")
    live.patch(f"zones/{inner['id']}", parent_zone_id=outer["id"])
    live.give(ada, lunch, quantity=100_000)
    catering, done = live.dispenser(lunch), threading.Event()
    with server.app.app_context(), files.writing("artwork/logo.png") as file:
        file.write(b"picture")
    rush = threading.Thread(target=lambda: [live.scan(catering, ada) for _ in range(500) if not done.is_set()])
    rush.start()
    made = stagedoor(
        server.settings["data_dir"], "backup", tmp_path / "b.zip", database_url=server.settings.get("database_url")
    )
    done.set()
    rush.join()
    assert made.exit_code == 0, made.output

    into_postgresql = bool(database_url) != moves_to_the_other_database and request.config.getoption("--postgresql")
    url = request.getfixturevalue("postgresql_server").new_database() if into_postgresql else None
    restored = stagedoor(tmp_path / "new", "restore", tmp_path / "b.zip", database_url=url)
    assert restored.exit_code == 0, restored.output

    app = create_app(Settings(data_dir=tmp_path / "new", database_url=url))
    client = httpx.Client(transport=httpx.WSGITransport(app), base_url="http://localhost", headers=live.client.headers)
    again = Fest(Owner(client, app, live.owner.email), live.id)
    logged = again.get("scans")["meta"]["total"]
    assert again.scan(catering, ada)["items"][0]["remaining"] == 100_000 - logged - 1
    assert again.named("Ada Quill")["code"] == ada["code"]
    assert [zone["children"][0]["name"] for zone in again.all("zones")] == ["Inner"]
    assert (tmp_path / "new/files/artwork/logo.png").read_bytes() == b"picture"


def test_restore_refuses_a_folder_that_holds_data(backup, tmp_path):
    assert "already holds data" in stagedoor(tmp_path / "old", "restore", backup).stderr


@pytest.mark.parametrize(
    "damage", [lambda data: data[:-200], lambda data: data[:2000] + b"xxxx" + data[2004:], lambda _: b"text"]
)
def test_damaged_backup_is_refused_and_a_good_one_can_follow(backup, tmp_path, damage):
    (tmp_path / "bad.zip").write_bytes(damage(backup.read_bytes()))
    assert "damaged" in stagedoor(tmp_path / "new", "restore", tmp_path / "bad.zip").stderr
    assert stagedoor(tmp_path / "new", "restore", backup).exit_code == 0


def test_automatic_backups_are_private_and_only_the_latest_are_kept(backup, tmp_path, at):
    with create_app(Settings(data_dir=tmp_path / "old")).app_context():
        for minute in range(7):
            at(f"Fri 12:0{minute}")
            automatic.back_up("before-upgrade")
    kept = sorted((tmp_path / "old/backups").iterdir())
    assert [path.name[-10:-4] for path in kept] == ["100200", "100300", "100400", "100500", "100600"]
    assert all(zipfile.is_zipfile(path) and path.stat().st_mode & 0o077 == 0 for path in kept)
