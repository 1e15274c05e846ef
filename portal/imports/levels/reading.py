"""Reads the files' tables into levels, lists and rows of accreditations, and notes each mistake."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from portal.core.fields import MAX_NAME
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.credentials.codes import MAX_CODE
from portal.engine.enums import GroupKind
from portal.festivals.models import Festival
from portal.imports.levels.cells import BadCell, id_in, instant_in, names_in, noting, text_in, type_in, type_word
from portal.imports.levels.columns import NAMES
from portal.imports.levels.former_system import AccreditationRow, FormerSystem, GroupName, Level
from portal.imports.levels.hierarchy import LevelIndex, implied_levels, read_levels
from portal.imports.levels.lists import LIST_KIND, read_lists
from portal.imports.levels.models import Kind
from portal.imports.levels.options import MigrationOptions
from portal.imports.levels.sheets import Line, Sheet
from portal.imports.people.columns import Column
from portal.imports.people.entries import Entry
from portal.imports.people.reading import ListOptions, read_list
from portal.imports.people.vocabulary import Target
from portal.imports.tables.dates import order_of
from portal.participants.models import ParticipantStatus

_READ_HERE = (Target.EXTERNAL_ID, Target.PARTICIPANT_TYPE)  # Together they refer to a person of the former system.
_DETAILS = ("name", "first_name", "last_name", "email", "phone", "date_of_birth", "role")


def read_former(
    festival: Festival, sheets: Sequence[Sheet], options: MigrationOptions, known_levels: Sequence[Level]
) -> FormerSystem:
    usable = [sheet for sheet in sheets if sheet.kind and not sheet.missing]
    lines = _lines_by_kind(usable, options.source_festival)
    former = FormerSystem(list(sheets), given={sheet.kind for sheet in usable if sheet.kind})
    if Kind.LEVELS in former.given:
        former.levels = read_levels(lines[Kind.LEVELS], options.highest_rank == "largest")
    else:
        former.levels = implied_levels([*lines[Kind.ACCREDITATIONS], *lines[Kind.LISTS]], known_levels)
        former.partial.add(Kind.LEVELS)
        former.given |= {Kind.LEVELS} if former.levels else set()
    levels = LevelIndex([*known_levels, *former.levels.values()])
    former.lists = read_lists(lines[Kind.LISTS], levels)
    if Kind.ACCREDITATIONS in former.given:
        former.given.add(Kind.PEOPLE)
        former.rows = list(_read_rows(festival, former, lines[Kind.ACCREDITATIONS], levels, options))
    return former


def _lines_by_kind(sheets: Sequence[Sheet], wanted: str | None) -> dict[Kind | None, list[Line]]:
    every = [line for sheet in sheets for line in sheet.lines()]
    festivals = sorted({each for line in every if (each := line.cells.get("festival_id"))})
    if festivals and wanted not in festivals and (wanted or festivals[1:]):
        message = _("The files have the festival_id %(ids)s. Choose which to take.", ids=", ".join(festivals[:20]))
        raise invalid("source_festival", message)
    lines: dict[Kind | None, list[Line]] = {kind: [] for kind in Kind}
    for line in every:
        with noting(line):
            width = line.sheet.table.ragged_from
            if width is not None and len(line.row.cells) > width:
                raise BadCell(_("It has more cells than the header. Are quotes missing?"))
            if (
                not line.cells
                or "deleted_at" in line.cells
                or (wanted and line.cells.get("festival_id", wanted) != wanted)
            ):
                line.sheet.passed_over += 1
            else:
                lines[line.sheet.kind].append(line)
    return lines


def _read_rows(
    festival: Festival, former: FormerSystem, lines: Sequence[Line], levels: LevelIndex, options: MigrationOptions
) -> Iterator[AccreditationRow]:
    list_names = {key.partition("/")[0]: each.name for key, each in former.lists.items()}
    order = options.date_order or order_of(line.cells.get("collected_at", "") for line in lines)
    calendar = festival.calendar
    for line, entry in _with_entries(former, lines, options):
        with noting(line):
            yield AccreditationRow(
                line,
                id=id_in(line, "id"),
                # What has ended gives nothing, so its level may be one that no longer exists.
                level=levels.of_if_known(line) if entry.cancelled else levels.of(line),
                details=_details(line, entry, options),
                groups=_groups(line, entry, list_names),
                codes=_codes(line, entry),
                credential_type=entry.credential_type,
                ended=entry.cancelled,
                collected_at=instant_in(line, "collected_at", calendar.zone, order, festival.start_date),
                approved_by=text_in(line, "approved_by"),
            )


def _with_entries(
    former: FormerSystem, lines: Sequence[Line], options: MigrationOptions
) -> Iterator[tuple[Line, Entry]]:
    """Has the reader of lists say what each line holds about a person."""
    as_a_list = ListOptions(statuses=options.statuses, date_order=options.date_order)
    for sheet in dict.fromkeys(line.sheet for line in lines):
        own = {line.row.number: line for line in _named(line for line in lines if line.sheet is sheet)}
        columns = [
            Column(index, title, target if isinstance(target, Target) and target not in _READ_HERE else Target.IGNORE)
            for index, title, target in sheet.columns
        ]
        table = replace(sheet.table, rows=[line.row for line in own.values()], skipped=[])
        people = read_list(table, columns, as_a_list)
        sheet.problems += people.problems
        sheet.skipped += people.skipped
        asked = {(each.option, each.key) for each in former.questions}
        former.questions += [
            each for each in people.questions if each.option == "statuses" and (each.option, each.key) not in asked
        ]
        former.remarks += [f"{sheet.place(each.rows[0])}: {each.message}" for each in people.remarks[:20]]
        yield from ((own[entry.row], entry) for entry in people.entries)


def _named(lines: Iterable[Line]) -> Iterator[Line]:
    for line in lines:
        with noting(line):
            if line.cells.keys().isdisjoint(NAMES):
                raise BadCell(_("The name is missing."))
            yield line


def _details(line: Line, entry: Entry, options: MigrationOptions) -> dict[str, Any]:
    old_id = id_in(line, Target.EXTERNAL_ID)
    kept = {each.title for each in line.sheet.columns if each.target is Target.FIELD}
    belongs_to = (name for kind, name in entry.groups if kind in (GroupKind.PERFORMANCE, GroupKind.COMPANY))
    details = {name: getattr(entry, name) for name in _DETAILS} | {
        "affiliation": entry.affiliation or next(belongs_to, None),
        "external_id": old_id and ":".join(filter(None, (type_word(line), old_id)))[-MAX_NAME:],
        "participant_type": type_in(line, options.participant_type),
        "status": entry.blocked and ParticipantStatus.BLOCKED,
        "fields": {title: text for title, text in entry.fields.items() if title in kept},
    }
    return {name: value for name, value in details.items() if value}


def _groups(line: Line, entry: Entry, list_names: dict[str, str]) -> list[GroupName]:
    lists = names_in(line, "list" if "list" in line.cells else "list_id")
    groups = [(LIST_KIND, list_names.get(each, each)) for each in lists]
    groups += [group for group in entry.groups if group[0] is not GroupKind.ROLE]
    return groups + ([(GroupKind.ROLE, entry.role)] if entry.role else [])


def _codes(line: Line, entry: Entry) -> list[str]:
    """The reader takes the first filled column of codes, and leaves any other among the extra fields."""
    further = (entry.fields.get(each.title) for each in line.sheet.columns if each.target is Target.IDENTIFIER)
    codes = [code for code in (entry.identifier, *further) if code]
    if any(len(code) > MAX_CODE for code in codes):
        raise BadCell(_("This is longer than %(limit)s characters.", limit=MAX_CODE))
    return codes
