"""`stagedoor migrate-levels`: a way in from a level-based system."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

import click
from sqlalchemy import select

from portal.cli.context import migrated_app
from portal.core.db import work
from portal.core.db.database import db
from portal.core.outbox.models import Job
from portal.core.outbox.sweep import sweep
from portal.core.problems import Problem
from portal.core.validation import validate
from portal.engine.enums import ParticipantType
from portal.festivals.models import Festival
from portal.imports.levels import migrating
from portal.imports.levels.options import MigrationOptions
from portal.imports.tables.dates import DateOrder
from portal.imports.tables.options import Separator
from portal.jobs.runner import run_waiting_jobs


def _pairs(option: str, name: str, shape: str, text: str) -> Callable[[Any], Any]:
    """Makes an option that can be repeated, and gives a dictionary."""

    def read(_context: click.Context, _option: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
        if not all("=" in each for each in given):
            raise click.BadParameter(f"Write it as {shape}.")
        return {key: value for key, _sign, value in (each.rpartition("=") for each in given)}

    return click.option(option, name, metavar=shape, multiple=True, callback=read, help=text)


@click.command("migrate-levels")
@click.argument("files", type=click.File("rb"), nargs=-1, required=True)
@click.option("--festival", "wanted", help="The id or name of the festival here. Needed if there are several.")
@click.option("--dry-run", is_flag=True, help="Show what would change, and write nothing.")
@click.option("--keep-missing", is_flag=True, help="The files are only a part: revoke nothing that they leave out.")
@click.option(
    "--highest-rank", type=click.Choice(["largest", "smallest"]), default="largest", help="Which opens most zones."
)
@click.option(
    "--participant-type",
    type=click.Choice([each.value for each in ParticipantType]),
    help="For people with no type, or an unknown one.",
)
@click.option("--source-festival", help="The festival_id to take, if the files hold several.")
@click.option("--date-order", type=click.Choice([each.value for each in DateOrder]), help="For dates like 01/07/2027.")
@click.option("--encoding", help="The files' encoding, such as cp1250, if the guess is wrong.")
@click.option("--separator", type=click.Choice([each.value for each in Separator]), help="If the guess is wrong.")
@click.option("--sheet", help="Read only this sheet of a workbook.")
@_pairs("--table", "tables", "NAME=KIND", "Read a table as levels, accreditations or lists, or ignore it.")
@_pairs("--column", "mapping", "HEADER=MEANING", "What a column holds, such as 'Badge no=identifier'.")
@_pairs("--status", "statuses", "WORD=MEANING", "Whether an unknown status means active or cancelled.")
@click.option("--skip-refused", is_flag=True, help="Migrate the other accreditations, although some have a mistake.")
def migrate_levels(files: tuple[IO[bytes], ...], wanted: str | None, dry_run: bool, **chosen: Any) -> None:
    """Read accreditation levels, accreditations and lists from a workbook or CSV files.

    Run it again with newer files, and it changes only what differs.
    """
    sources = migrating.sources_from((Path(file.name).name, file) for file in files)
    with migrated_app():
        festival, options = _festival(wanted), validate(MigrationOptions, chosen)
        try:
            result = (
                migrating.try_out(festival, sources, options)
                if dry_run
                else _see_through(migrating.start(festival, sources, options))
            )
        except Problem as problem:
            messages = problem.errors.get("file") or [problem.message]
            raise click.ClickException("\n".join([*messages, "Nothing was written."])) from None
    click.echo(_report(result))


def _festival(wanted: str | None) -> Festival:
    every = db.session.scalars(select(Festival).filter_by(deleted_at=None).order_by(Festival.id)).all()
    found = [each for each in every if wanted is None or wanted.casefold() in (str(each.id), each.name.casefold())]
    if len(found) == 1:
        return found[0]
    if not every:
        raise click.ClickException("There is no festival yet. Add one first, on its page or through the API.")
    raise click.ClickException("\n".join(["Choose one with --festival:", *(f"  {f.id}  {f.name}" for f in every)]))


def _see_through(job: Job) -> dict[str, Any]:
    """Here, unless a running server's worker takes it first."""
    work.commit()
    while True:
        run_waiting_jobs()
        db.session.refresh(job)
        if job.result is not None:
            return job.result
        if job.finished:
            raise click.ClickException(f"{job.error} Run it again, and it goes on where it stopped.")
        time.sleep(0.2)
        sweep()


def _report(result: dict[str, Any]) -> str:
    def table(heading: str, columns: dict[str, str], rows: dict[str, Any]) -> list[str]:
        width = max(map(len, [heading, *rows]))
        lines = [heading.ljust(width) + "".join(f"{title:>14}" for title in columns.values())]
        lines += [name.ljust(width) + "".join(f"{row[key]:>14,}" for key in columns) for name, row in rows.items()]
        return ["", *lines]

    sides = {"in_files": "In the files", "here": "Here so far" if result["dry_run"] else "Here"}
    changes = {"new": "New", "changed": "Changed", "removed": "Gone", "unchanged": "Same"}
    left_out = [
        f"In {each['name']}, the column {title} may hold the codes of old badges, which will not scan. "
        f"Read it with --column '{title}=identifier'."
        for each in result["files"]
        for title in each["codes_left_out"]
    ]
    verdict = "The counts match." if result["matches"] else "The counts differ: changes made here have been kept."
    if left_out or result["problems"]:
        verdict = "Not all has been migrated."
    rows = {"rows": "Rows", "read": "Read", "skipped": "Skipped", "refused": "Refused"}
    return "\n".join(
        [
            *result["remarks"],
            *(f"{each['name']} opens {', '.join(each['zones'])}." for each in result["levels"] if each["zones"]),
            *table("Files", rows, {each["name"]: each for each in result["files"]}),
            *table("Changes", changes, result["changes"]),
            *table("By level", sides, {each["name"]: each for each in result["levels"]}),
            *table("Comparison", sides, {each["what"]: each for each in result["comparison"]}),
            "",
            *result["problems"],
            *left_out,
            "This was a dry run. Nothing was written." if result["dry_run"] else verdict,
        ]
    )
