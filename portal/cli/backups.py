"""`stagedoor backup` and `stagedoor restore`."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click
from sqlalchemy import inspect

from portal.app import create_app, features
from portal.core.db.database import db
from portal.core.settings import Settings
from portal.operations import installation
from portal.operations.backups.making import make_backup
from portal.operations.backups.restoring import restore_backup


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
def backup(file: Path) -> None:
    """Write the data, uploads and keys into one archive. Works while serving."""
    if not file.parent.is_dir():
        raise click.ClickException(f"There is no folder {file.parent}.")
    with create_app().app_context(), _explaining("No backup was written"):
        if inspect(db.engine).has_table(installation.Installation.__tablename__):
            installation.join()  # With another machine's keys or files missing, the archive would be of little use.
        make_backup(file)
    click.echo(f"Wrote {file}. It holds people's data and the keys, so keep it private.")


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
def restore(file: Path) -> None:
    """Restore a backup into a data folder and database that hold no data."""
    with _explaining("No data was restored"):
        features.install()
    restore_backup(file, Settings())
    click.echo("Restored. If Stagedoor is running, start it again.")


@contextmanager
def _explaining(outcome: str) -> Iterator[None]:
    try:
        yield
    except (OSError, sqlite3.DatabaseError) as error:
        raise click.ClickException(f"{outcome}: {error}") from None
