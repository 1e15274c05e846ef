"""The crowd types that most festivals have, and which of them a list names although the festival lacks them."""

from collections import Counter
from collections.abc import Sequence

from portal.core.fields import MAX_NAME
from portal.core.i18n.translation import N_, translate
from portal.engine.enums import GroupKind, ParticipantType
from portal.festivals.models import Festival
from portal.imports.people.columns import Column
from portal.imports.people.crowd_types import by_word, may_be_named_in
from portal.imports.people.entries import word_key
from portal.imports.people.vocabulary import Target
from portal.imports.tables.table import Table
from portal.participants import crowd_types
from portal.participants.crowd_looks import CrowdColour, CrowdIcon
from portal.participants.groups import GroupFields

_USUAL = (
    (N_("Volunteer"), ParticipantType.CREW, CrowdColour.GREEN, CrowdIcon.HELPING),
    (N_("Supplier"), ParticipantType.CREW, CrowdColour.BROWN, CrowdIcon.LORRY),
    (N_("Press"), ParticipantType.GUEST, CrowdColour.BLUE, CrowdIcon.CAMERA),
    (N_("Sponsor"), ParticipantType.GUEST, CrowdColour.GOLD, CrowdIcon.STAR),
)


def missing(festival: Festival) -> list[GroupFields]:
    taken = by_word(each.name for each in crowd_types.of_festival(festival))
    return [
        GroupFields(kind=GroupKind.CROWD_TYPE, name=translate(name), base_type=base, colour=colour, icon=icon)
        for name, base, colour, icon in _USUAL
        if word_key(translate(name)) not in taken
    ]


def named_in(festival: Festival, table: Table, columns: Sequence[Column]) -> list[tuple[GroupFields, int]]:
    """Returns each missing one that a list's types name, with the number of rows that do."""
    typed = [
        each.index
        for each in columns
        if each.target is Target.PARTICIPANT_TYPE or (each.target is Target.FIELD and may_be_named_in(each.title))
    ]
    if not typed:
        return []
    lacking = missing(festival)
    meant = by_word(each.name for each in lacking)
    rows: Counter[str] = Counter()
    for text, count in Counter(row.cell(index) for row in table.rows for index in typed).items():
        if found := meant.get(word_key(text[:MAX_NAME])):
            rows[found.name] += count
    return [(each, rows[each.name]) for each in lacking if rows[each.name]]
