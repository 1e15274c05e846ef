"""What a command that uses the database runs inside."""

from collections.abc import Iterator
from contextlib import contextmanager

from flask import Flask

from portal.app import create_app
from portal.core.db import work
from portal.operations import installation
from portal.operations.backups.automatic import upgrade_safely


@contextmanager
def migrated_app(app: Flask | None = None) -> Iterator[None]:
    """Opens one unit of work, on a database that is made or upgraded first."""
    with (app or create_app()).app_context():
        upgrade_safely()
        installation.join()
        with work.unit_of_work():
            yield
