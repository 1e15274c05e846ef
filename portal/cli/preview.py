"""`stagedoor preview`: what an import would read."""

import json
import sys
from typing import IO, Any

import click

from portal.engine.enums import ParticipantType
from portal.imports.people.entries import Entry
from portal.imports.people.reading import ListOptions, open_list, read_list
from portal.imports.tables.encodings import ENCODINGS


@click.command()
@click.argument("file", type=click.File("rb"))
@click.option("--encoding", help="The file's encoding, such as cp1250, if the guess is wrong.")
@click.option("--sheet", help="The sheet of a workbook, instead of the first that holds a list.")
@click.option("--participant-type", type=click.Choice([each.value for each in ParticipantType]))
def preview(file: IO[bytes], encoding: str | None, sheet: str | None, participant_type: str | None) -> None:
    """Print the participants that an import would read, one JSON object a line."""
    options = ListOptions.model_validate({"encoding": encoding, "sheet": sheet, "participant_type": participant_type})
    table, columns = open_list(file, options)
    people = read_list(table, columns, options)
    if table.encoding and not encoding and not table.encoding.startswith("utf"):
        click.echo(f"Read as {ENCODINGS[table.encoding]}. If names look wrong, use --encoding.", err=True)
    lines = (json.dumps(_as_json(entry, options), ensure_ascii=False) + "\n" for entry in people.entries)
    sys.stdout.buffer.writelines(line.encode() for line in lines)
    for problem in people.problems:
        click.echo(
            f"Row {problem.rows[0]}{f', {problem.column}' if problem.column else ''}: {problem.message}", err=True
        )
    sys.exit(1 if people.problems else 0)


def _as_json(entry: Entry, options: ListOptions) -> dict[str, Any]:
    return {
        "name": entry.name,
        "email": entry.email,
        "phone": entry.phone,
        "participant_type": entry.participant_type or options.participant_type or ParticipantType.CREW,
        "affiliation": entry.shown_affiliation,
        "role": entry.role,
        "groups": list(dict.fromkeys(name for _, name in entry.groups)),
        "identifier": entry.identifier,
        "external_id": entry.external_id,
        "cancelled": entry.cancelled is not None,
        "fields": entry.fields,
    }
