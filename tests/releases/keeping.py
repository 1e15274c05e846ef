"""Makes a release's archive, and beside it a record of what a test needs to get in. Run `scripts/keep-release`."""

import json
import sys
import tempfile
import zipfile
from pathlib import Path

import httpx
import time_machine
from argon2 import PasswordHasher
from sqlalchemy import select, text

from portal.accounts import users
from portal.app import create_app
from portal.core.db import work
from portal.core.db.database import db
from portal.core.settings import Settings
from portal.operations import schema
from portal.operations.backups.copying import tables_of
from portal.operations.backups.making import make_backup
from tests.releases import pinning
from tests.releases.filling import fill
from tests.support.cast import PASSWORD, new_owner
from tests.support.clock import oslo

NOW = "Fri 12:00"


def keep(folder, into):
    """Returns the archive, and the tables that have no rows."""
    settings = Settings(
        data_dir=folder, database_url="", redis_url=None, base_url="http://localhost", webhook_allow_private=True
    )
    app = create_app(settings)
    with app.app_context():
        schema.upgrade()
    with time_machine.travel(oslo(NOW), tick=False):
        client = httpx.Client(transport=httpx.WSGITransport(app), base_url="http://localhost")
        owner = new_owner(app, client, runs_jobs=True)
        with app.app_context(), work.unit_of_work():
            users.find_user(owner.email).password_hash = PasswordHasher().hash(PASSWORD)
        record = {"now": NOW, "email": owner.email, "password": PASSWORD, "token": client.headers["Authorization"]}
        record |= fill(app, owner)
    with app.app_context():
        archive = into / f"{db.session.scalar(text('SELECT version_num FROM alembic_version'))}.zip"
        tables = tables_of(db.session.connection())
        empty = [name for name, table in tables.items() if not db.session.execute(select(table)).first()]
        make_backup(archive)
    archive.chmod(0o644)
    archive.with_suffix(".json").write_text(json.dumps({"about": "All of this is made up."} | record, indent=2) + "\n")
    return archive, sorted(empty)


def main():
    with tempfile.TemporaryDirectory() as folder:
        archive, empty = keep(Path(folder), Path(__file__).parent)
    with zipfile.ZipFile(archive) as packed:
        for name in packed.namelist():
            if any(str(path).encode() in packed.read(name) for path in (folder, Path.cwd(), sys.prefix)):
                archive.unlink()
                sys.exit(f"{name} holds a path of this machine.")
    pinning.pin(pinning.migrations())
    print(f"Wrote tests/releases/{archive.name} and its record.")
    print(f"Left empty: {', '.join(empty)}. Add to tests/releases/filling.py." if empty else "Every table has rows.")


if __name__ == "__main__":
    main()
