"""The master list as the actor may see it."""

from portal.directory.search import FoundPeople, PeopleQuery, find_people
from portal.festivals.models import Festival
from portal.shifts import section_scope


def find_own_people(festival: Festival, query: PeopleQuery) -> FoundPeople:
    return find_people(festival, query, within=section_scope.people)
