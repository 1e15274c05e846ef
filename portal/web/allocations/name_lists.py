"""The names that a tour manager pastes or uploads, on their way to being checked and added."""

import base64
import io
from collections.abc import Mapping
from dataclasses import dataclass
from typing import IO, Any

from pydantic import Field

from portal.allocations.joining import MAX_AT_ONCE
from portal.allocations.link_days import LinkDays
from portal.allocations.newcomers import NewName
from portal.allocations.roster import Roster
from portal.core.fields import Fields, Id
from portal.core.i18n.labels import label
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.core.validation import validate
from portal.engine.identity.names import name_key
from portal.extra_fields import definitions
from portal.extra_fields.values import Definition, Definitions
from portal.festivals.day_lists import DayList
from portal.festivals.models import Festival
from portal.imports.people import defined_fields
from portal.imports.people.columns import Column, has_names
from portal.imports.people.pasted import TARGETS, Pasted, read_pasted
from portal.imports.people.reading import ListOptions, PeopleList
from portal.imports.people.vocabulary import DAY_TARGETS, Target
from portal.imports.tables.findings import RowProblem
from portal.web.extra_fields import inputs
from portal.web.imports.reading_choices import entered_options, field_choices, fields_chosen
from portal.web.kit.forms import Form, unflatten

_LARGEST_KEPT = 256 * 2**10  # Bytes. A list of as many names as can be added at once is far smaller.


class AddFields(Fields):
    give: list[Id] = Field(default_factory=list, max_length=500)
    days: DayList = None  # For those who have none in the list.


class CheckedName(NewName):
    add: bool = False


class CheckedNames(AddFields):
    people: list[CheckedName] = Field(default_factory=list, max_length=MAX_AT_ONCE)

    def ticked(self, asked: Definitions, entered: Mapping[str, Any]) -> list[NewName]:
        """`entered` is the unflattened form, which has each row's inputs for the extra fields."""
        typed = entered.get("people") or []
        rows = (
            each.model_dump(exclude={"add"})
            | {"days": each.days or self.days, "fields": inputs.changes_in(asked, typed[n], at=f"people.{n}.")}
            for n, each in enumerate(self.people)
            if each.add
        )
        if names := [NewName.model_validate(row) for row in rows]:
            return names
        raise invalid("names", _("Tick at least one name."))


@dataclass
class Sent:
    """What was pasted or uploaded and how it was read, with all that the page needs to have it read differently."""

    pasted: Pasted
    options: ListOptions
    text: str
    kept_file: str | None  # In base64. None for text, and for a file that has to be chosen again.
    reads_days: bool
    asked: Definitions
    filled: dict[Column, Definition]

    @property
    def targets(self) -> list[tuple[str, str]]:
        offered = (*TARGETS[:-1], *DAY_TARGETS, TARGETS[-1]) if self.reads_days else TARGETS
        named = [(each.value, _("Leave out") if each is Target.FIELD else label(each)) for each in offered]
        return [*named[:-1], *field_choices(self.asked), named[-1]]

    @property
    def chosen(self) -> dict[int, str]:
        return fields_chosen(self.filled)

    @property
    def needs_a_look(self) -> bool:
        table, people = self.pasted.table, self.pasted.people
        is_asked = any(each.option in ("mapping", "statuses") for each in people.questions)
        return bool(is_asked or table.hidden or table.close_readings or not people.entries)


def read_names(form: Form[AddFields], file: IO[bytes] | None, festival: Festival, choice: LinkDays) -> Sent:
    """Reads the form's text or file. Nothing is stored: a small file goes to the page and comes back with it."""
    text, content = form.value("names"), file.read() if file else _kept(form.value("kept_file"))
    if content is None and not text.strip():
        raise invalid("names", _("Type or paste some names, or choose a file."))
    if content is not None and text.strip():
        raise invalid("names", _("Add either the names in the box or a file, not both at once."))
    options = validate(ListOptions, entered_options(unflatten(form.values)))
    pasted = read_pasted(
        text if content is None else io.BytesIO(content), MAX_AT_ONCE, options, festival if choice.allowed else None
    )
    people = pasted.people
    _keep_to(choice, people)
    asked = definitions.asked_on_links(festival)
    left_out = {title for title, label in options.field_mapping.items() if not label}
    found = defined_fields.by_column(asked, pasted.columns, options.field_mapping)
    filled = {
        each: field for each, field in found.items() if each.title not in left_out or each.target is not Target.FIELD
    }
    _read_fields(pasted, filled, options)
    if not people.entries and has_names(pasted.columns) and not people.questions and not form.value("read_as"):
        lines = (
            _("Line %(row)s: %(why)s", row=each.rows[0], why=each.message) for each in people.problems + people.remarks
        )
        raise invalid("names", " ".join([_("No name was found, so nobody was added."), *list(lines)[:5]]))
    is_kept = content is not None and len(content) <= _LARGEST_KEPT
    return Sent(
        pasted,
        options,
        text,
        base64.urlsafe_b64encode(content or b"").decode() if is_kept else None,
        bool(choice.allowed),
        asked,
        filled,
    )


def _read_fields(pasted: Pasted, filled: dict[Column, Definition], options: ListOptions) -> None:
    """Leaves the entries only the fields that the link asks for. A value that does not fit is shown at its row."""
    people, labels = pasted.people, {each.label for each in filled.values()}
    remarks = list(people.remarks)
    defined_fields.read(people, pasted.table, filled, options.date_order)
    people.remarks = remarks
    for entry in people.entries:
        entry.fields = {title: value for title, value in entry.fields.items() if title in labels}


def _keep_to(choice: LinkDays, people: PeopleList) -> None:
    """Leaves out whoever has a day that the link may not choose. A stay with an open end stops where those do."""
    refused = set()
    for at, entry in enumerate(people.entries):
        if entry.days and entry.open_end:
            named = entry.days[0 if entry.open_end == "departure" else -1]
            entry.days = tuple(day for day in entry.days if day == named or day in choice.allowed)
        if why := choice.refusal(entry.days):
            people.problems.append(RowProblem([entry.row], None, f"{entry.name}: {why}"))
            refused.add(at)
    people.entries = [entry for at, entry in enumerate(people.entries) if at not in refused]


def _kept(encoded: str) -> bytes | None:
    try:
        return base64.urlsafe_b64decode(encoded) or None
    except ValueError:
        return None


def to_check(sent: Sent, roster: Roster, for_all: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Returns each name as a row to check. One that is on this roster already, or comes twice, is not ticked.

    `for_all` has extra fields for those whose row has none.
    """
    seen = {name_key(each.person.name) for each in roster.members} | {name_key(each.name) for each in roster.applicants}
    rows = []
    for entry in sent.pasted.people.entries:
        is_new = (key := name_key(entry.name)) not in seen
        row = NewName.model_validate(entry).model_dump(exclude={"fields"}) | {"add": is_new, "repeated": not is_new}
        rows.append(row | inputs.start_of(sent.asked, {**for_all, **entry.fields}))
        seen.add(key)
    return rows
