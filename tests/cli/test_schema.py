from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from portal.core.database import db


def test_migrations_make_the_schema_that_the_models_describe(app):
    with app.app_context(), db.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), db.metadata) == []
