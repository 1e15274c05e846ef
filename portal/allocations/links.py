"""Tour managers' links: making, rotating and opening them, and the record of what each did."""

from collections.abc import Sequence

from pydantic import Field
from sqlalchemy import select

from portal.allocations import receiving_groups
from portal.allocations.models import AllocationLink, Applicant, LinkAction, LinkChange
from portal.core.db.database import db
from portal.core.fields import Count, Fields, Id, Instant, Line
from portal.core.http.urls import absolute_url, base_url
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.core.security.secret_links import new_stored_token
from portal.engine.criteria import Person
from portal.engine.rules import Rule, RuleEntitlement
from portal.engine.scans.facts import Item
from portal.entitlements.catalogue import catalogue_of, rulebook_of
from portal.festivals import records
from portal.festivals.models import Festival
from portal.participants.models import Group


class LinkTerms(Fields):
    expires_at: Instant | None = Field(None, description="From then on it shows nothing.")
    changes_until: Instant | None = Field(None, description="The deadline. From then on it is read-only.")
    max_people: Count | None = Field(None, description="The cap on the roster, those who wait for approval included.")
    requires_approval: bool = False
    ask: Line = Field(None, description="Whom to ask for help. The reply address of mail, unless given.")


class LinkFields(LinkTerms):
    group_id: Id


def save(festival: Festival, fields: LinkFields, existing: AllocationLink | None = None) -> AllocationLink:
    if existing and existing.group_id != fields.group_id:
        raise invalid("group_id", _("A link stays with its group. Make a new one for the other group."))
    if not existing:
        receiving_groups.check(festival, [fields.group_id], "group_id")
    secret = {} if existing else new_stored_token()._asdict()
    return records.write(AllocationLink, festival, existing, fields.model_dump() | secret | {"origin": base_url()})


def rotate(festival: Festival, link: AllocationLink) -> AllocationLink:
    return records.write(AllocationLink, festival, link, new_stored_token()._asdict())


def url_of(link: AllocationLink) -> str:
    return absolute_url("roster.show", token=link.token)


def of_group(group: Group) -> Sequence[AllocationLink]:
    return db.session.scalars(
        AllocationLink.of(group.festival_id).where(AllocationLink.group_id == group.id).order_by(AllocationLink.id)
    ).all()


def granted_by_joining(festival: Festival, group: Group) -> list[tuple[Item, Rule, RuleEntitlement]]:
    """Returns what the rules give anyone whose name is typed into the group's link."""
    joiner = Person(receiving_groups.joins_as(group), frozenset([group.id]), frozenset([group.kind]))
    rulebook, items = rulebook_of(festival), catalogue_of(festival).items
    awarded = ((rulebook.rules[rule_id], award) for rule_id, award in rulebook.evaluate(joiner).items())
    return [(items[rule.item_id], rule, award) for rule, award in awarded]


def record(
    link: AllocationLink, action: LinkAction, person: str, detail: str | None = None, participant_id: int | None = None
) -> None:
    where = {"festival_id": link.festival_id, "group_id": link.group_id, "link_id": link.id}
    db.session.add(LinkChange(**where, deed=action, person=person, detail=detail, participant_id=participant_id))


def identify(applicant: Applicant, participant_id: int) -> None:
    """Ties the proposal to the person that it became, so that an erasure finds it under any later name."""
    theirs = {
        "group_id": applicant.group_id,
        "deed": LinkAction.PROPOSED,
        "person": applicant.name,
        "participant_id": None,
    }
    if change := db.session.scalar(select(LinkChange).filter_by(**theirs).limit(1)):
        change.participant_id = participant_id
