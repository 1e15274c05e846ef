"""People and groups, for the search from anywhere and for pickers."""

from collections.abc import Iterator

from flask import url_for

from portal.accounts.permissions import Permission
from portal.core.db.database import batches, db
from portal.core.i18n.labels import label
from portal.core.i18n.translation import N_, _
from portal.directory.search import PeopleQuery, find_people
from portal.festivals.models import Festival
from portal.participants.models import Group, Participant
from portal.shifts import section_scope
from portal.web.kit.declarations import Hit, SearchSource
from portal.web.kit.navigation import may_open
from portal.web.kit.word_search import best_matches


def people(festival: Festival, words: str, most: int) -> Iterator[Hit]:
    """Finds people as the master list does, also by a code."""
    found = find_people(festival, PeopleQuery(q=words, per_page=most), within=section_scope.people)
    for person in found.rows:
        state = _("Cancelled") if person.cancelled_at else label(person.status) if person.status != "active" else None
        detail = " · ".join(filter(None, [person.affiliation or person.email, state]))
        yield Hit(person.id, person.name, detail, url_for("person.show", id=person.id))


def groups(festival: Festival, words: str, most: int) -> Iterator[Hit]:
    """Finds groups by the words of their names."""
    own = section_scope.in_sections(Group.of(festival.id), Group.id)
    rows = db.session.execute(own.with_only_columns(Group.id, Group.name, Group.kind))
    has_a_page = may_open("group.show")
    for group in best_matches(words, rows, lambda row: row.name)[:most]:
        url = url_for("group.show", id=group.id) if has_a_page else url_for("people.index", group_id=group.id)
        yield Hit(group.id, group.name, label(group.kind), url)


def _names_of_people(festival: Festival, ids: list[int]) -> Iterator[tuple[int, str]]:
    own = section_scope.people(Participant.of(festival.id)).with_only_columns(Participant.id, Participant.name)
    for batch in batches(ids):
        yield from ((row.id, row.name) for row in db.session.execute(own.where(Participant.id.in_(batch))))


def _names_of_groups(festival: Festival, ids: list[int]) -> Iterator[tuple[int, str]]:
    own = section_scope.in_sections(Group.of(festival.id), Group.id).with_only_columns(Group.id, Group.name)
    for batch in batches(ids):
        yield from ((row.id, row.name) for row in db.session.execute(own.where(Group.id.in_(batch))))


DECLARATIONS = [
    SearchSource(
        "people", N_("People"), "user", Permission.VIEW_SECTION_PEOPLE, people, _names_of_people, "people.index"
    ),
    SearchSource("groups", N_("Groups"), "users-group", Permission.VIEW_SECTION_PEOPLE, groups, _names_of_groups),
]
