"""The cards that allocations add to a group's page: its link, allocations, contact, and what its links did."""

from typing import Any

from flask import request

from portal.accounts.permissions import Permission
from portal.allocations import links, receiving_groups
from portal.allocations.grid import pools_of
from portal.allocations.included import granted_by_joining
from portal.allocations.models import Applicant, LinkChange
from portal.allocations.roster import size_of
from portal.core.db.paging import Paging, count, paginate
from portal.core.validation import validate
from portal.festivals.models import Festival
from portal.participants.models import Group, Participant
from portal.web.directory.declarations import GroupCard
from portal.web.kit.navigation import shows

Card = dict[str, Any] | None


def links_card(festival: Festival, group: Group) -> Card:
    """Shows its links, and what the rules give for joining through one."""
    theirs = links.of_group(group)
    if not theirs and not _is_offered_to(group):
        return None
    return {
        "links": [(link, links.url_of(link)) for link in theirs],
        "grants": granted_by_joining(festival, group),
        "contact": receiving_groups.find_contact(group),
        "size": size_of(group) if any(link.max_people is not None for link in theirs) else None,
        "waiting": count(Applicant.of(festival.id).filter_by(group_id=group.id)),
    }


def allocations_card(festival: Festival, group: Group) -> Card:
    """Shows what is left of each of its allocations."""
    pools = pools_of(group)
    return {"pools": pools} if pools or _is_offered_to(group) else None


def contact_card(festival: Festival, group: Group) -> Card:
    """Shows its contact."""
    contact = receiving_groups.find_contact(group)
    if contact is None and group.kind not in receiving_groups.JOINS_AS:
        return None
    member = Participant.find(festival.id, contact.participant_id) if contact and contact.participant_id else None
    return {"contact": contact, "member": member}


def changes_card(festival: Festival, group: Group) -> Card:
    """Shows what was done through its links."""
    paging = validate(Paging, {"page": request.args.get("log_page") or 1, "per_page": 25})
    changes = paginate(LinkChange.of(festival.id).filter_by(group_id=group.id), paging, {"id": LinkChange.id}, "-id")
    return {"changes": changes} if changes.total else None


def _is_offered_to(group: Group) -> bool:
    return group.kind in receiving_groups.JOINS_AS and shows("allocations")


_MANAGE = Permission.MANAGE_ALLOCATIONS
DECLARATIONS = [
    GroupCard(10, "allocations/of_group/_contact.html", contact_card, _MANAGE, aside=True),
    GroupCard(20, "allocations/of_group/_links.html", links_card, _MANAGE, aside=True),
    GroupCard(30, "allocations/of_group/_allocations.html", allocations_card, _MANAGE, aside=True),
    GroupCard(80, "allocations/of_group/_changes.html", changes_card, _MANAGE),
]
