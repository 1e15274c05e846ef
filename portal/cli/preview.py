"""`stagedoor preview`: what an import would read."""

import json
import sys
from collections.abc import Iterator
from typing import IO, Any

import click

from portal.engine.enums import ParticipantType
from portal.imports.people.entries import Entry
from portal.imports.people.reading import ListOptions, PeopleList, open_list, read_list
from portal.imports.tables.dates import DateOrder
from portal.imports.tables.options import Separator
from portal.imports.tables.table import Table


@click.command()
@click.argument("file", type=click.File("rb"))
@click.option("--encoding", help="The file's encoding, such as cp1250, if the guess is wrong.")
@click.option("--sheet", help="The sheet of a workbook, instead of the first that holds a list.")
@click.option("--participant-type", type=click.Choice([each.value for each in ParticipantType]))
@click.option("--separator", type=click.Choice([each.value for each in Separator]), help="If the guess is wrong.")
@click.option("--date-order", type=click.Choice([each.value for each in DateOrder]), help="For dates of birth.")
@click.option("--skip-hidden", is_flag=True, help="Leave out the rows that a workbook hides.")
def preview(file: IO[bytes], **chosen: str | bool | None) -> None:
    """Print the participants that an import would read, one JSON object a line."""
    options = ListOptions.model_validate(chosen)
    table, columns = open_list(file, options)
    people = read_list(table, columns, options)
    lines = (json.dumps(_as_json(entry, options), ensure_ascii=False) + "\n" for entry in people.entries)
    sys.stdout.buffer.writelines(line.encode() for line in lines)
    for line in (*_about_the_file(table, options), *_about_the_rows(people)):
        click.echo(line, err=True)
    sys.exit(1 if people.problems else 0)


def _about_the_file(table: Table, options: ListOptions) -> Iterator[str]:
    if table.encoding and not options.encoding and not table.encoding.startswith("utf"):
        yield f"Read as {table.encoding_name}. If names look wrong, use --encoding."
    for reading in table.close_readings:
        yield f"With --encoding {reading.encoding}: {reading.sample}"
    if len(table.sheets) > 1 and not options.sheet:
        yield f"Read the sheet {table.sheet}, of {', '.join(table.sheets)}. For another, use --sheet."
    if table.hidden and not options.skip_hidden:
        yield f"{_rows(table.hidden)}: Hidden in the workbook, but read. To leave hidden rows out, use --skip-hidden."


def _about_the_rows(people: PeopleList) -> Iterator[str]:
    for skipped in people.skipped:
        yield f"Skipped row {skipped.row} ({skipped.text}): {skipped.message}"
    for question in people.questions:
        if question.option == "mapping":
            yield f"{question.text} If so, give it a header such as “Last name”."
        elif question.option == "date_order" and not question.answer:
            yield f"{_rows(question.rows)}: Day and month could be swapped. Say which is first with --date-order."
    for remark in people.remarks:
        yield f"{_rows(remark.rows)}, {remark.column}: {remark.message}"
    for problem in people.problems:
        yield f"Row {problem.rows[0]}{f', {problem.column}' if problem.column else ''}: {problem.message}"


def _rows(numbers: list[int]) -> str:
    listed = ", ".join(map(str, numbers[:10])) + ("…" if len(numbers) > 10 else "")
    return f"Row {listed}" if len(numbers) == 1 else f"Rows {listed}"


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
    } | ({"date_of_birth": entry.date_of_birth.isoformat()} if entry.date_of_birth else {})
