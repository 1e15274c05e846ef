"""`stagedoor adopt`."""

import click

from portal.app import create_app
from portal.core.db.database import is_sqlite
from portal.operations import installation
from portal.operations.backups.automatic import upgrade_safely


@click.command()
@click.confirmation_option(prompt="What only the old keys or the old folder hold stays unreadable. Go on?")
def adopt() -> None:
    """Make this machine's keys and uploads the ones that all machines must have, when the old ones are lost."""
    with create_app().app_context():
        if is_sqlite():
            raise click.ClickException("With SQLite there is one machine, and nothing to adopt.")
        upgrade_safely()
        installation.adopt()
    click.echo("Every machine must now have this one's keys and folder of uploads. Start the others again.")
