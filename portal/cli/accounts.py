"""Commands for accounts and tokens."""

import sys
from datetime import timedelta

import click

from portal.accounts import tokens, users
from portal.accounts.models import TokenScope
from portal.cli.context import migrated_app
from portal.core import clock
from portal.core.validation import validate


@click.command("create-admin")
@click.option("--email", required=True)
@click.option("--organisation", required=True, metavar="NAME")
@click.option("--password-stdin", is_flag=True, help="Read the password from standard input instead of asking.")
def create_admin(email: str, organisation: str, password_stdin: bool) -> None:
    """Create an account, and the organisation if it is new."""
    password = read_password(password_stdin)
    with migrated_app():
        users.create_owner(
            validate(users.OwnerFields, {"email": email, "organisation": organisation, "password": password})
        )
    click.echo(f"Created {email}, an owner of {organisation}.")


@click.command("create-token")
@click.option("--email", required=True)
@click.option("--name", default="Command line", show_default=True, help="What the token is for.")
@click.option("--scope", type=click.Choice([each.value for each in TokenScope]), default="manage", show_default=True)
@click.option("--festival", "festival_id", type=int, help="The id of the only festival that it opens.")
@click.option("--days", type=click.IntRange(1, 3650), help="How long it lasts. For ever, unless given.")
def create_token(email: str, days: int | None, **chosen: object) -> None:
    """Print a new API token for an account."""
    with migrated_app():
        user = users.find_user(email)
        if user is None:
            raise click.ClickException(f"There is no account for {email}. `stagedoor create-admin` makes one.")
        fields = validate(tokens.TokenFields, chosen | {"expires_at": days and clock.now() + timedelta(days=days)})
        _record, token = tokens.create(users.get_membership(user), fields)
    click.echo(token)


def read_password(from_stdin: bool) -> str:
    if from_stdin:
        return sys.stdin.readline().rstrip("\r\n")
    return str(click.prompt("Password", hide_input=True, confirmation_prompt=True))
