"""The entry point, and one place where a command's failure becomes a message."""

import errno
from typing import Any

import click
from pydantic import ValidationError
from sqlalchemy.exc import OperationalError

from portal.cli.accounts import change_email, create_admin, create_token, reset_password
from portal.cli.backups import backup, restore
from portal.cli.data import adopt, demo, upgrade
from portal.cli.doctor import doctor
from portal.cli.migration import migrate_levels
from portal.cli.preview import preview
from portal.cli.serve import serve
from portal.cli.worker import worker
from portal.core.problems import Problem


class Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except Problem as problem:
            raise click.ClickException(problem.message) from None
        except ValidationError as error:
            if error.title != "Settings":
                raise
            lines = (f"STAGEDOOR_{str(each['loc'][0]).upper()}: {each['msg']}" for each in error.errors())
            raise click.ClickException("\n".join(lines).replace("Value error, ", "")) from None
        except OperationalError as error:
            raise click.ClickException(f"The database is not available: {error.orig}") from None
        except (PermissionError, NotADirectoryError, FileExistsError) as error:
            raise click.ClickException(f"{error.filename}: {error.strerror}. Check STAGEDOOR_DATA_DIR.") from None
        except OSError as error:
            if error.errno != errno.ENOSPC:
                raise
            raise click.ClickException("The disk is full.") from None


@click.group(
    cls=Commands,
    commands=[
        adopt,
        backup,
        change_email,
        restore,
        create_admin,
        create_token,
        demo,
        doctor,
        migrate_levels,
        preview,
        reset_password,
        serve,
        upgrade,
        worker,
    ],
)
@click.version_option(package_name="stagedoor")
def main() -> None:
    """Stagedoor: festival accreditation. Settings come from the STAGEDOOR_… environment variables."""
