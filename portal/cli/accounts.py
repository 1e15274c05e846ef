"""Commands for accounts and tokens."""

import sys

import click

from portal.accounts import tokens, users
from portal.cli.context import migrated_app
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
def create_token(email: str, name: str) -> None:
    """Print a new API token for an account."""
    with migrated_app():
        user = users.find_user(email)
        if user is None:
            raise click.ClickException(f"There is no account for {email}. `stagedoor create-admin` makes one.")
        token = tokens.issue(users.get_membership(user), name)
    click.echo(token)


def read_password(from_stdin: bool) -> str:
    if from_stdin:
        return sys.stdin.readline().rstrip("\r\n")
    return str(click.prompt("Password", hide_input=True, confirmation_prompt=True))
