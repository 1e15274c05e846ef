"""Each release left a populated database here, and this release must open it whole."""

import hashlib
import json
import zipfile
from pathlib import Path

import httpx
import pytest
from sqlalchemy import create_engine, select

from portal.app import create_app
from portal.core.db.database import db
from portal.core.settings import Settings
from portal.operations.backups import archive as layout
from portal.operations.backups import revisions
from portal.operations.backups.automatic import upgrade_safely
from portal.operations.backups.copying import copy_rows, tables_of
from portal.operations.backups.making import make_backup
from portal.operations.backups.restoring import restore_backup
from tests.support.accounts import Browser
from tests.support.cast import Fest, Owner
from tests.support.pages import Visitor
from tests.support.pdfs import codes_in, pictures

ARCHIVES = sorted(Path(__file__).parent.glob("*.zip"))
CHANGED_ON_PURPOSE = {("festivals", "setup_stamp"), ("participants", "search_text")}


@pytest.fixture
def settings(database_url, redis_url, request, tmp_path):
    url = database_url and request.getfixturevalue("postgresql_server").new_database()
    own_limits = f"{redis_url}?db=9"
    return Settings(data_dir=tmp_path / "data", database_url=url, redis_url=own_limits, base_url="http://localhost")


def database_of(archive, folder):
    with zipfile.ZipFile(archive) as packed:
        return create_engine(f"sqlite:///{packed.extract(layout.DATABASE, folder)}")


def check_nothing_is_lost(before, after):
    with before.connect() as old, after.connect() as new:
        tables = tables_of(new)
        for name, table in tables_of(old).items():
            columns = [column.name for column in table.c if (name, column.name) not in CHANGED_ON_PURPOSE]
            kept = new.execute(select(tables[name].c[*columns])).all()
            assert [row for row in old.execute(select(table.c[*columns])) if row not in kept] == [], name


@pytest.mark.parametrize("archive", ARCHIVES, ids=lambda path: path.stem)
def test_release_is_restored_whole_and_everything_in_it_still_works(archive, settings, tmp_path, at):
    record = json.loads(archive.with_suffix(".json").read_text())
    at(record["now"])
    restore_backup(archive, settings)
    app, person = create_app(settings), record["person"]
    with app.app_context():
        check_nothing_is_lost(database_of(archive, tmp_path), db.engine)

    client = httpx.Client(transport=httpx.WSGITransport(app), base_url="http://localhost")
    client.headers["Authorization"] = record["token"]
    fest, counter = Fest(Owner(client, app, record["email"]), record["festival_id"]), {"id": record["dispenser_id"]}
    assert fest.get("participants")["meta"]["total"] == record["people"]
    assert [each["name"] for each in fest.all("participants", q="joerg oez vegan")] == ["Jörg Öz"]
    assert fest.scan(counter, record["printed_code"])["items"][0]["remaining"] == record["lunches_left"] - 1
    assert fest.scan(counter, record["lost_code"])["reason"].startswith("credential_")
    reprinted = fest.post(f"participants/{person['id']}/badge").content
    assert codes_in(*pictures(reprinted, 200)) == [record["printed_code"]]
    photo = fest.get(f"participants/{person['id']}/photo").content
    assert hashlib.sha256(photo).hexdigest() == person["photo_sha256"]
    assert fest.group("Newer")["id"] > max(each["id"] for each in fest.all("groups") if each["name"] != "Newer")

    organiser, phone = Visitor(app), Visitor(app)
    organiser.post("/login", email=record["email"], password=record["password"])
    assert person["name"] in organiser.get(f"{fest.pages}/people/{person['id']}").words
    assert person["name"] in phone.get(record["pass_link"]).words
    phone.client.cookies["stagedoor_device"] = record["device_cookie"]
    assert phone.get("/device/").url.path == f"/device/{counter['id']}"
    for code in record.get("second_factor", {}).get("codes", ()):
        browser = Browser(app)
        assert browser.log_in(record["second_factor"]["email"], record["password"]).url.path == "/login/code"
        browser.give(code)
        assert browser.is_in


def test_first_release_is_backed_up_as_it_is_and_then_upgraded_in_place(settings, tmp_path):
    kept = database_of(ARCHIVES[0], tmp_path)
    with create_app(settings.model_copy(update={"redis_url": None})).app_context():
        revisions.create_tables(ARCHIVES[0].stem)
        with kept.connect() as rows, db.engine.begin() as into:
            copy_rows(rows, into)
        make_backup(tmp_path / "by-hand.zip")
        assert revisions.stored() == ARCHIVES[0].stem
        assert upgrade_safely()
        check_nothing_is_lost(kept, db.engine)
    [automatic] = (settings.data_dir / "backups").iterdir()
    saved = database_of(automatic, tmp_path / "saved")
    check_nothing_is_lost(kept, saved)
    with saved.connect() as connection:
        assert connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar() == ARCHIVES[0].stem
