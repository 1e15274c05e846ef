"""One page for a group: its people, and the cards that other features add."""

from typing import Any

from flask import render_template
from flask.typing import ResponseReturnValue

from portal.accounts.permissions import Permission, current_actor
from portal.allocations import receiving_groups, roster
from portal.core import wiring
from portal.core.db.paging import Paging, count
from portal.directory.search import PeopleQuery, find_people, matching
from portal.festivals.models import Festival
from portal.participants.models import Group, Participant
from portal.web.directory.declarations import GroupCard
from portal.web.kit.access import pages, requires
from portal.web.kit.forms import read_query

blueprint = pages("group")

_PEOPLE_ON_A_PAGE = 25


@blueprint.get("/groups/<int:id>")
@requires(Permission.VIEW_PEOPLE)
def show(festival: Festival, id: int) -> ResponseReturnValue:
    group, actor = Group.get(festival.id, id), current_actor()
    query = PeopleQuery(group_id=group.id, cancelled=False, page=read_query(Paging).page, per_page=_PEOPLE_ON_A_PAGE)
    page, shown = find_people(festival, query), dict[str, Any]()
    if actor.may(Permission.MANAGE_ALLOCATIONS):
        shown["gifts"] = roster.gifts_of(group, [person.id for person in page.rows])
        shown["contact"] = receiving_groups.find_contact(group)
    if group.base_type:
        shown["of_other_types"] = count(
            matching(festival, query).where(Participant.participant_type != group.base_type)
        )
    allowed = (card for card in wiring.declared(GroupCard) if actor.may(card.needs))
    cards = [(card, card.run(festival, group)) for card in sorted(allowed, key=lambda card: card.position)]
    return render_template(
        "directory/group/show.html",
        group=group,
        page=page,
        takes_a_link=group.kind in receiving_groups.JOINS_AS,
        cards=[
            (card, render_template(card.template, group=group, **values))
            for card, values in cards
            if values is not None
        ],
        **shown,
    )
