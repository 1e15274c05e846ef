"""The master list."""

from flask import render_template
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission
from portal.core import wiring
from portal.directory.search import PeopleQuery, also_similar
from portal.entitlements import listing
from portal.entitlements.models import Item
from portal.festivals.models import Festival
from portal.participants.models import Group
from portal.shifts import section_scope
from portal.volunteering.own_people import find_own_people
from portal.web.directory.declarations import BulkAction, FilterChoice
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import read_query
from portal.web.kit.htmx import wants_partial

blueprint = pages("people")


@blueprint.get("/people")
@requires(Permission.VIEW_SECTION_PEOPLE)
def index(festival: Festival) -> ResponseReturnValue:
    query = read_query(PeopleQuery)
    page = find_own_people(festival, query)
    shown = {"query": query, "page": page, "held": listing.items_held(festival, (person.id for person in page.rows))}
    shown["similar"] = also_similar(festival, query, page, within=section_scope.people)
    actions = sorted(wiring.declared(BulkAction), key=lambda action: action.position)
    shown["actions"] = [each for each in actions if not each.is_offered or each.is_offered(festival)]
    if wants_partial():
        return render_template("directory/people/_list.html", **shown)
    groups, items = section_scope.groups(Group.all_of(festival.id, Group.name_key)), Item.all_of(festival.id, Item.name)
    shown["filter_choices"] = [(each, found) for each in wiring.declared(FilterChoice) if (found := each.run(festival))]
    return render_template("directory/people/index.html", groups=groups, items=items, **shown)
