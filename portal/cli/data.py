"""Commands for the stored data."""

import click

from portal.app import create_app
from portal.cli.context import migrated_app
from portal.core.db.database import is_sqlite
from portal.demo import account
from portal.demo.festival import DEFAULT_SIZE, add_demo
from portal.operations import installation
from portal.operations.backups.automatic import upgrade_safely


@click.command()
def upgrade() -> None:
    """Bring the database up to this release."""
    with create_app().app_context():
        click.echo("The database has been upgraded." if upgrade_safely() else "The database is up to date.")


@click.command()
@click.option("--participants", type=click.IntRange(1, 250_000), default=DEFAULT_SIZE, show_default=True)
def demo(participants: int) -> None:
    """Add a made-up festival, dated around today."""
    with migrated_app():
        festival = add_demo(account.host_organisation_id(), participants)
        click.echo(f"Added “{festival.name}” with {participants} made-up people.\n{account.how_to_sign_in()}")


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
