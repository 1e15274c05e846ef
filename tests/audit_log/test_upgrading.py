import sqlite3
from contextlib import closing

import pytest
from alembic import command

from portal.app import create_app
from portal.audit_log.finding import AuditQuery, Log, find_changes
from portal.audit_log.wording import Wording, in_a_line
from portal.core.settings import Settings
from portal.operations import schema

FIRST_RELEASE = """
    INSERT INTO organisations (id, name, code_salt, created_at, updated_at)
    VALUES (1, 'Org', 'salt', '2026-01-01 00:00:00.000000', '2026-01-01 00:00:00.000000');
    INSERT INTO audit_entries (organisation_id, door, action, details, at)
    VALUES (1, 'page', 'export', '{"export": "gates", "format": "xlsx"}', '2026-01-01 00:00:00.000000');
"""


@pytest.mark.sqlite_only
def test_export_recorded_by_the_first_release_still_shows(tmp_path, redis_url):
    database = tmp_path / "old.db"
    app = create_app(Settings(data_dir=tmp_path, database_url=f"sqlite:///{database}", redis_url=redis_url))
    with app.app_context():
        command.upgrade(schema.register_migrations().get_config(), "0001")
        with closing(sqlite3.connect(database)) as old:
            old.executescript(FIRST_RELEASE)
        schema.upgrade()
        [(entry, change)], _next_id = find_changes(Log(1), AuditQuery())
        wording = Wording(Log(1))
        told = wording.change(entry, change)
        assert (wording.heading(entry).action, told.thing, in_a_line(told.facts)) == (
            "Exported",
            "Gates",
            "Format: xlsx",
        )
