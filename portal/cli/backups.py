"""`stagedoor backup` and `stagedoor restore`."""

from pathlib import Path

import click

from portal.app import create_app
from portal.app.backups.making import make_backup
from portal.app.backups.restoring import restore_backup
from portal.cli.context import migrated_app


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
def backup(file: Path) -> None:
    """Write the data, uploads and keys into one archive. Works while serving."""
    if not file.parent.is_dir():
        raise click.ClickException(f"There is no folder {file.parent}.")
    with migrated_app():
        make_backup(file)
    click.echo(f"Wrote {file}. It holds people's data and the keys, so keep it private.")


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
def restore(file: Path) -> None:
    """Restore a backup into a data folder and database that hold no data."""
    with create_app().app_context():
        restore_backup(file)
    click.echo("Restored. If Stagedoor is running, start it again.")
