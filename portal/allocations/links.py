"""Tour managers' links: making, rotating and opening them, and the record of what each did."""

from collections.abc import Sequence

from pydantic import Field
from sqlalchemy import select

from portal.allocations import hosts
from portal.allocations.models import Applicant, Deed, Link, LinkChange
from portal.core.db.database import db
from portal.core.fields import Count, Fields, Id, Instant, Line
from portal.core.http.urls import absolute_url, base_url
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.core.security.secret_links import new_stored_token
from portal.engine.criteria import Person
from portal.engine.rules import Award, Rule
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


def save(festival: Festival, fields: LinkFields, existing: Link | None = None) -> Link:
    if existing and existing.group_id != fields.group_id:
        raise invalid("group_id", _("A link stays with its group. Make a new one for the other group."))
    if not existing:
        hosts.check(festival, [fields.group_id], "group_id")
    secret = {} if existing else new_stored_token()._asdict()
    return records.write(Link, festival, existing, fields.model_dump() | secret | {"origin": base_url()})


def rotate(festival: Festival, link: Link) -> Link:
    return records.write(Link, festival, link, new_stored_token()._asdict())


def url_of(link: Link) -> str:
    return absolute_url("roster.show", token=link.token)


def of_group(group: Group) -> Sequence[Link]:
    return db.session.scalars(Link.of(group.festival_id).where(Link.group_id == group.id).order_by(Link.id)).all()


def granted_by_joining(festival: Festival, group: Group) -> list[tuple[Item, Rule, Award]]:
    """What the rules give anyone whose name is typed into the group's link."""
    joiner = Person(hosts.joins_as(group), frozenset([group.id]), frozenset([group.kind]))
    rulebook, items = rulebook_of(festival), catalogue_of(festival).items
    awarded = ((rulebook.rules[rule_id], award) for rule_id, award in rulebook.evaluate(joiner).items())
    return [(items[rule.item_id], rule, award) for rule, award in awarded]


def record(link: Link, deed: Deed, person: str, detail: str | None = None, participant_id: int | None = None) -> None:
    where = {"festival_id": link.festival_id, "group_id": link.group_id, "link_id": link.id}
    db.session.add(LinkChange(**where, deed=deed, person=person, detail=detail, participant_id=participant_id))


def identify(applicant: Applicant, participant_id: int) -> None:
    """Ties the proposal to the person that it became, so that an erasure finds it under any later name."""
    theirs = {"group_id": applicant.group_id, "deed": Deed.PROPOSED, "person": applicant.name, "participant_id": None}
    if change := db.session.scalar(select(LinkChange).filter_by(**theirs).limit(1)):
        change.participant_id = participant_id
