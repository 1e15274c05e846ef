"""The master list as the actor may see it."""

from portal.accounts.permissions import current_actor
from portal.core.db.paging import Page, paginate
from portal.directory.search import ORDERS, PeopleQuery, find_people, matching
from portal.festivals.models import Festival
from portal.participants.models import Participant
from portal.shifts import section_scope


def find_own_people(festival: Festival, query: PeopleQuery) -> Page[Participant]:
    if current_actor().section_ids is None:
        return find_people(festival, query)
    return paginate(section_scope.people(matching(festival, query)), query, ORDERS, default_sort="name")
