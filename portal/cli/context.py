"""What a command that uses the database runs inside."""

from collections.abc import Iterator
from contextlib import contextmanager

from portal.app import create_app, schema
from portal.core import work


@contextmanager
def migrated_app() -> Iterator[None]:
    """One unit of work, on a database that is made or upgraded first."""
    with create_app().app_context():
        schema.upgrade()
        with work.unit_of_work():
            yield
