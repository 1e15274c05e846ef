"""Reads all the files. One mistake anywhere stops the migration before it has written anything."""

from collections.abc import Iterable, Sequence

from portal.core.fields import MAX_NAME, is_email
from portal.core.i18n.translation import _
from portal.core.problems import Problem, invalid
from portal.engine.enums import GroupKind
from portal.festivals.models import Festival
from portal.imports.levels.cells import BadCell, Problems, id_in, instant_in, names_in, text_in, type_in, type_word
from portal.imports.levels.former_system import Accreditation, FormerSystem, Level, MigrationOptions, Person, digest
from portal.imports.levels.hierarchy import LevelIndex, read_levels
from portal.imports.levels.lists import LIST_KIND, read_lists
from portal.imports.levels.models import Kind
from portal.imports.levels.sheets import Line, Sheet, Source, read_sheets
from portal.imports.shifts.moments import order_of
from portal.participants.fields import joined_name

_PROBLEMS_SHOWN = 100


def read_former(
    festival: Festival, sources: Sequence[Source], options: MigrationOptions, known_levels: Iterable[Level]
) -> FormerSystem:
    unreadable: list[str] = []
    sheets = read_sheets(sources, options.encoding, unreadable)
    refuse_if_any(unreadable)
    if not sheets:
        raise invalid("file", _("The files have no rows."), "empty_file")
    lines, problems = _lines_by_kind(sheets, options.source_festival), Problems()
    former = FormerSystem(given={sheet.kind for sheet in sheets}, remarks=[_remark_on(sheet) for sheet in sheets])
    former.remarks += [
        _("%(file)s has no rows, and changes nothing.", file=source.name)
        for source in sources
        if not any(sheet.name.startswith(source.name) for sheet in sheets)
    ]
    former.levels = read_levels(lines[Kind.LEVELS], options.highest_rank == "largest", problems)
    levels = LevelIndex([*known_levels, *former.levels.values()])
    former.lists = read_lists(lines[Kind.LISTS], levels, problems)
    list_names = {key.partition("/")[0]: each.name for key, each in former.lists.items()}
    order = options.date_order or order_of(line.cells.get("collected_at", "") for line in lines[Kind.ACCREDITATIONS])
    zone = festival.calendar.zone
    for line in lines[Kind.ACCREDITATIONS]:
        with problems.at(line):
            level, person = levels.of(line), _add_person(former, line, options, list_names)
            key = id_in(line, "id") or f"{person.key}/{level}"
            collected_at = instant_in(line, "collected_at", zone, order)
            _add(former, Accreditation(key, person.key, level, collected_at, text_in(line, "approved_by")))
    refuse_if_any(problems.messages())
    if Kind.ACCREDITATIONS in former.given:
        former.given.add(Kind.PEOPLE)
    return former


def refuse_if_any(messages: Sequence[str]) -> None:
    if messages:
        more = _("There are %(count)s more problems.", count=len(messages) - 1) if messages[1:] else ""
        detail = " ".join(filter(None, (messages[0], more, _("Nothing was written."))))
        raise Problem(422, "migration_refused", detail, {"file": list(messages[:_PROBLEMS_SHOWN])})


def _lines_by_kind(sheets: Sequence[Sheet], wanted: str | None) -> dict[Kind, list[Line]]:
    festivals = sorted({each for sheet in sheets for line in sheet.lines if (each := line.cells.get("festival_id"))})
    if festivals and wanted not in festivals and (wanted or festivals[1:]):
        message = _("The files have the festival_id %(ids)s. Choose which to take.", ids=", ".join(festivals[:20]))
        raise invalid("source_festival", message)
    lines: dict[Kind, list[Line]] = {kind: [] for kind in Kind}
    for sheet in sheets:
        lines[sheet.kind] += [
            line
            for line in sheet.lines
            if line.cells and "deleted_at" not in line.cells
            if not wanted or line.cells.get("festival_id", wanted) == wanted
        ]
    return lines


def _remark_on(sheet: Sheet) -> str:
    read = _("%(file)s: read as %(kind)s.", file=sheet.name, kind=sheet.kind)
    return f"{read} {_('Left out: %(columns)s.', columns=', '.join(sheet.left_out))}" if sheet.left_out else read


def _add_person(former: FormerSystem, line: Line, options: MigrationOptions, list_names: dict[str, str]) -> Person:
    details = {name: text_in(line, name) for name in ("email", "phone", "affiliation", "role")}
    name = text_in(line, "name") or joined_name(text_in(line, "first_name"), text_in(line, "last_name"))
    if not 0 < len(name) <= MAX_NAME:
        raise BadCell(_("The name is missing, or longer than %(limit)s characters.", limit=MAX_NAME))
    if details["email"] and not is_email(details["email"]):
        raise BadCell(_("“%(text)s” is not an email address.", text=details["email"]))
    old_id = id_in(line, "person_id")
    external_id = old_id and ":".join(filter(None, (type_word(line), old_id)))[-MAX_NAME:]
    details |= {"name": name, "external_id": external_id, "participant_type": type_in(line, options.participant_type)}
    key = digest(external_id or f"{name}\n{details['email'] or details['affiliation'] or ''}".casefold()) or ""
    person = former.people.setdefault(key, Person(key, line.place, {}))
    person.details = {field: value for field, value in details.items() if value} | person.details
    if person.details["name"].casefold() != name.casefold():
        raise BadCell(_("The person_id %(id)s is also that of %(name)s.", id=old_id, name=person.details["name"]))
    lists = [*names_in(line, "list"), *([] if "list" in line.cells else names_in(line, "list_id"))]
    groups = [(LIST_KIND, list_names.get(each, each)) for each in lists]
    groups += [(GroupKind.SECTION, each) for each in names_in(line, "section")]
    groups += [(GroupKind.ROLE, details["role"])] if details["role"] else []
    person.groups = list(dict.fromkeys(person.groups + groups))
    return person


def _add(former: FormerSystem, accreditation: Accreditation) -> None:
    first = former.accreditations.setdefault(accreditation.key, accreditation)
    if (first.person, first.level) != (accreditation.person, accreditation.level):
        raise BadCell(_("The id %(id)s is also that of another accreditation.", id=accreditation.key))
    first.collected_at = first.collected_at or accreditation.collected_at
    first.approved_by = first.approved_by or accreditation.approved_by
