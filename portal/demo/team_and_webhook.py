"""The demo's team and webhook. The demo may stand in a real organisation, so neither lets anyone in or anything out."""

import secrets

from sqlalchemy import select

from portal.accounts import invitations
from portal.accounts.models import FestivalRole, Membership, Role, TeamInvitation
from portal.core import clock
from portal.core.db.database import db
from portal.core.events import Event
from portal.festivals import records
from portal.festivals.models import Festival
from portal.participants.models import Group
from portal.webhooks import signing
from portal.webhooks.models import Endpoint

_INVITED = {
    "production": FestivalRole.MANAGER,
    "accreditation": FestivalRole.DESK,
    "bar.lead": FestivalRole.SECTION_LEAD,
    "gate": FestivalRole.SCANNER,
}


def add_team(festival: Festival) -> None:
    """Invitations that no link opens, rather than accounts."""
    owners = select(Membership.id).filter_by(organisation_id=festival.organisation_id, role=Role.OWNER)
    inviter_id = db.session.scalar(owners.order_by(Membership.id))
    bar = [group.id for group in Group.all_of(festival.id) if group.name == "Bar"]
    for name, role in _INVITED.items():
        leads = role is FestivalRole.SECTION_LEAD
        if inviter_id and (bar or not leads):
            invitation = TeamInvitation(
                organisation_id=festival.organisation_id,
                festival_id=festival.id,
                inviter_id=inviter_id,
                email=f"made-up.{name}@example.org",
                role=Role.MEMBER,
                festival_role=role,
                section_ids=bar if leads else [],
                token_hash=secrets.token_bytes(32),
                expires_at=clock.now() + invitations.LASTS,
            )
            db.session.add(invitation)


def add_webhook(festival: Festival) -> None:
    """Adds a webhook that is turned off, under a name that can never exist.

    `endpoints.save` would look that name up.
    """
    values = {
        "url": "https://catering.invalid/stagedoor",
        "description": "A made-up caterer's till",
        "events": [event.value for event in Event],
        "is_active": False,
        "sealed_secret": signing.new_sealed_secret(),
    }
    records.write(Endpoint, festival, None, values)
