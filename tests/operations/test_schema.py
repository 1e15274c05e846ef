import re
import shutil

import flask_migrate
import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from portal.app import create_app
from portal.core.db.database import db
from portal.core.files.bundled import MIGRATIONS
from portal.core.settings import Settings
from portal.operations import schema
from portal.participants.search_index import is_modelled


def test_migrations_make_the_schema_that_the_models_describe(app):
    with app.app_context(), db.engine.connect() as connection:
        context = MigrationContext.configure(
            connection, opts={"include_name": is_modelled, "include_object": schema.is_comparable}
        )
        assert compare_metadata(context, db.metadata) == []


@pytest.mark.sqlite_only
def test_every_reference_on_sqlite_does_on_delete_what_its_model_says(app):
    with app.app_context(), db.engine.connect() as connection:
        for table in db.metadata.tables.values():
            stored = connection.exec_driver_sql(f'PRAGMA foreign_key_list("{table.name}")').mappings()
            modelled = {(key.parent.name, key.ondelete or "NO ACTION") for key in table.foreign_keys}
            assert {(row["from"], row["on_delete"]) for row in stored} == modelled, table.name


def test_drafted_migration_needs_nothing_of_the_application(tmp_path):
    folder = shutil.copytree(MIGRATIONS, tmp_path / "migrations", ignore=shutil.ignore_patterns("0*"))
    with create_app(Settings(data_dir=tmp_path / "data", database_url=None)).app_context():
        schema.register_migrations()
        flask_migrate.migrate(str(folder), rev_id="0001", message="Everything")
    [draft] = (path.read_text() for path in folder.glob("versions/*.py"))
    assert "op.create_table('zones'" in draft
    assert re.findall(r"Audited|portal\b", draft) == []
