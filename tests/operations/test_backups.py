import json
import shutil
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path
from random import Random

import httpx
import pytest
from click.testing import CliRunner

from portal.app import create_app
from portal.cli.main import main
from portal.core.files import storage
from portal.core.problems import Problem
from portal.core.settings import Settings
from portal.operations.backups import archive, automatic
from tests.support import pdfs
from tests.support.cast import Fest, Owner
from tests.support.rush import PLENTY, Canteen

BACKUP = Path(__file__).parents[1] / "releases/0001.zip"


def stagedoor(folder, *arguments, database_url=""):
    environment = {"STAGEDOOR_DATA_DIR": str(folder), "STAGEDOOR_DATABASE_URL": database_url or ""}
    return CliRunner(env=environment).invoke(main, list(map(str, arguments)))


@pytest.mark.slow
def test_backup_taken_during_a_rush_restores_to_a_festival_whose_printed_badges_scan(server, request, tmp_path):
    canteen = Canteen(server)
    live, deleted = canteen.fest, canteen.fest.schedule()
    live.delete(f"entitlement-schedules/{deleted['id']}")
    badges, _result = pdfs.printed(live)
    with server.app.app_context(), storage.writing("artwork/logo.png") as file:
        file.write(b"picture")
    with canteen.rush():
        answered_before = set(canteen.answered)
        source = server.settings.get("database_url")
        made = stagedoor(server.settings["data_dir"], "backup", tmp_path / "b.zip", database_url=source)
    assert made.exit_code == 0, made.output
    assert (canteen.refusals, canteen.unanswered) == ([], {})
    codes = [code for page in pdfs.pictures(badges, 150) for code in pdfs.codes_in(page)]

    targets = {"sqlite": None}
    if request.config.getoption("--postgresql"):
        targets["postgresql"] = request.getfixturevalue("postgresql_server").new_database()
    for name, url in targets.items():
        restored = stagedoor(tmp_path / name, "restore", tmp_path / "b.zip", database_url=url)
        assert restored.exit_code == 0, restored.output
        app = create_app(Settings(data_dir=tmp_path / name, database_url=url))
        client = httpx.Client(
            transport=httpx.WSGITransport(app), base_url="http://localhost", headers=live.client.headers
        )
        again = Fest(Owner(client, app, live.owner.email), live.id)
        assert answered_before <= {scan["nonce"] for scan in again.all("scans", sort="id")}
        for code, person in zip(codes, canteen.people, strict=True):
            logged = again.get("scans", participant_id=person["id"])["meta"]["total"]
            assert again.scan(canteen.counter, code)["items"][0]["remaining"] == PLENTY - logged - 1
        assert again.schedule()["id"] > deleted["id"]
        assert (tmp_path / name / "files/artwork/logo.png").read_bytes() == b"picture"
        assert "already holds data" in stagedoor(tmp_path / name, "restore", BACKUP, database_url=url).stderr


def parts_of(path):
    with zipfile.ZipFile(path) as packed:
        return {name: packed.read(name) for name in packed.namelist()}


def repacked(folder, changes=None, sql=None):
    """An archive whose checksums are right. A part that is changed to None is left out."""
    parts = parts_of(BACKUP) | (changes or {})
    if sql:
        (folder / "edited").write_bytes(parts[archive.DATABASE])
        with closing(sqlite3.connect(folder / "edited")) as database:
            database.executescript(sql)
        parts[archive.DATABASE] = (folder / "edited").read_bytes()
    with zipfile.ZipFile(folder / "repacked.zip", "w") as packed:
        for name, content in parts.items():
            if content is not None:
                packed.writestr(name, content)
    return (folder / "repacked.zip").read_bytes()


def test_damaged_backup_is_refused_before_anything_is_written(tmp_path):
    whole, database = BACKUP.read_bytes(), parts_of(BACKUP)[archive.DATABASE]
    for content, saying in [
        (b"", "damaged"),
        (b"text", "damaged"),
        (whole[:-200], "damaged"),
        (whole[:2000] + b"xxxx" + whole[2004:], "damaged"),
        (repacked(tmp_path, {archive.DATABASE: None}), "damaged"),
        (repacked(tmp_path, {archive.DATABASE: b""}), "damaged"),
        (repacked(tmp_path, {archive.DATABASE: database[: len(database) // 2]}), "damaged"),
        (repacked(tmp_path, {archive.KEYS: "[]"}), "no keys"),
        (repacked(tmp_path, {"files/../secret.key": "mine"}), "does not belong"),
        (repacked(tmp_path, sql="DELETE FROM zones"), "refers to one that is missing"),
        (repacked(tmp_path, sql="UPDATE alembic_version SET version_num = '9999'"), "newer Stagedoor"),
        (repacked(tmp_path, {archive.MANIFEST: json.dumps({"format": 2})}), "newer Stagedoor"),
    ]:
        (tmp_path / "bad.zip").write_bytes(content)
        assert saying in stagedoor(tmp_path / "new", "restore", tmp_path / "bad.zip").stderr
        assert list((tmp_path / "new").iterdir()) == []
    assert stagedoor(tmp_path / "new", "restore", BACKUP).exit_code == 0


def test_archive_with_any_byte_changed_is_refused_or_gives_the_same(tmp_path):
    parts, chance = {"files/a/1.jpg": b"one", "files/a/2.jpg": b"two", archive.DATABASE: b"data" * 20}, Random(1)
    for number, content in enumerate(parts.values()):
        (tmp_path / str(number)).write_bytes(content)
    archive.pack(tmp_path / "b.zip", tmp_path / "2", ["key"], {"a/1.jpg": tmp_path / "0", "a/2.jpg": tmp_path / "1"})
    whole = (tmp_path / "b.zip").read_bytes()
    for place, byte in enumerate(whole):
        (tmp_path / "bad.zip").write_bytes(
            whole[:place] + bytes([byte ^ 1 << chance.randrange(8)]) + whole[place + 1 :]
        )
        (folder := tmp_path / f"at-{place}").mkdir()
        try:
            keys = archive.unpack(tmp_path / "bad.zip", folder)
        except Problem:
            continue
        assert (keys, {name: (folder / name).read_bytes() for name in parts}) == (["key"], parts)


def leave_free(monkeypatch, free):
    usage = shutil.disk_usage(".")._replace(free=free)
    monkeypatch.setattr(shutil, "disk_usage", lambda _path: usage)


def test_backup_that_unpacks_to_more_than_the_disk_holds_is_refused(tmp_path, monkeypatch):
    leave_free(monkeypatch, 2 * BACKUP.stat().st_size)
    assert "Restoring this needs" in stagedoor(tmp_path, "restore", BACKUP).stderr
    assert list(tmp_path.iterdir()) == []


def test_automatic_backups_are_private_hourly_and_give_way_on_a_full_disk(tmp_path, at, monkeypatch):
    def kept(occasion):
        return [path.name[-10:-6] for path in sorted(tmp_path.glob(f"backups/{occasion}-*"))]

    with create_app(Settings(data_dir=tmp_path)).app_context():
        for minute in range(7):
            at(f"Fri 12:0{minute}")
            automatic.back_up("before-upgrade")
        assert kept("before-upgrade") == ["1002", "1003", "1004", "1005", "1006"]
        assert all(zipfile.is_zipfile(path) and not path.stat().st_mode & 0o077 for path in tmp_path.glob("backups/*"))

        for time in ("13:00", "13:59", "14:00", "14:30"):
            at(f"Fri {time}")
            automatic.back_up_if_due()
        assert kept("hourly") == ["1100", "1200"]

        at("Fri 15:00")
        leave_free(monkeypatch, automatic.RESERVE_BYTES)
        with pytest.raises(Problem, match="no room"):
            automatic.back_up_if_due()
        assert kept("hourly") == ["1100", "1200"]
        leave_free(monkeypatch, automatic.RESERVE_BYTES + automatic.room_needed() - 1)
        automatic.back_up_if_due()
        assert kept("hourly") == ["1200", "1300"]
