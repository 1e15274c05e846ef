"""The names that a tour manager pastes or uploads, on their way to being checked and added."""

import io
from typing import IO, Any

from pydantic import Field

from portal.allocations.joining import MAX_AT_ONCE
from portal.allocations.newcomers import NameFields
from portal.allocations.roster import Roster
from portal.core.fields import Fields, Id
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.engine.enums import ParticipantType
from portal.engine.identity.names import name_key
from portal.imports.people.reading import ListOptions, PeopleList, open_list, read_list


class AddFields(Fields):
    give: list[Id] = Field(default_factory=list, max_length=500)


class CheckedName(NameFields):
    add: bool = False


class CheckedNames(AddFields):
    people: list[CheckedName] = Field(default_factory=list, max_length=MAX_AT_ONCE)

    def ticked(self) -> list[NameFields]:
        if names := [NameFields.model_validate(each.model_dump(exclude={"add"})) for each in self.people if each.add]:
            return names
        raise invalid("names", _("Tick at least one name."))


def read_names(pasted: str, file: IO[bytes] | None) -> PeopleList:
    if file is None and not pasted.strip():
        raise invalid("names", _("Type or paste some names, or choose a file."))
    if file is not None and pasted.strip():
        raise invalid("names", _("Add either the names in the box or a file, not both at once."))
    options = ListOptions(participant_type=ParticipantType.GUEST)
    read = read_list(*open_list(file or io.BytesIO(pasted.encode("utf-8-sig")), options), options)
    read.entries = [entry for entry in read.entries if not entry.cancelled]
    if len(read.entries) > MAX_AT_ONCE:
        raise invalid("names", _("Add at most %(limit)s names at a time.", limit=MAX_AT_ONCE))
    if not read.entries:
        lines = (
            _("Line %(row)s: %(why)s", row=each.rows[0], why=each.message) for each in read.problems + read.remarks
        )
        raise invalid("names", " ".join([_("No name was found, so nobody was added."), *list(lines)[:5]]))
    return read


def to_check(read: PeopleList, roster: Roster) -> list[dict[str, Any]]:
    """Returns each name as a row to check. One that is on this roster already, or comes twice, is not ticked."""
    seen = {name_key(each.person.name) for each in roster.members} | {name_key(each.name) for each in roster.applicants}
    rows = []
    for entry in read.entries:
        is_new = (key := name_key(entry.name)) not in seen
        rows.append(NameFields.model_validate(entry).model_dump() | {"add": is_new, "repeated": not is_new})
        seen.add(key)
    return rows
