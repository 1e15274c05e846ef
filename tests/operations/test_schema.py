from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext

from portal.core.db.database import db
from portal.participants.search_index import is_modelled


def test_migrations_make_the_schema_that_the_models_describe(app):
    with app.app_context(), db.engine.connect() as connection:
        context = MigrationContext.configure(connection, opts={"include_name": is_modelled})
        assert compare_metadata(context, db.metadata) == []
