"""Tour managers' links: making, rotating and opening them, and the record of what each did."""

from collections import defaultdict
from collections.abc import Sequence

from pydantic import Field
from sqlalchemy import insert, select

from portal.allocations import receiving_groups
from portal.allocations.models import AllocationLink, LinkAction, LinkChange
from portal.core import clock
from portal.core.db.database import db
from portal.core.fields import Count, Fields, Id, Instant, Line
from portal.core.http.urls import absolute_url, base_url
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.core.security.secret_links import new_stored_token
from portal.festivals import day_lists, records
from portal.festivals.day_lists import DayList
from portal.festivals.models import Festival
from portal.participants.models import Group


class LinkTerms(Fields):
    expires_at: Instant | None = Field(None, description="From then on it shows nothing.")
    changes_until: Instant | None = Field(None, description="The deadline. From then on it is read-only.")
    max_people: Count | None = Field(None, description="The cap on the roster, those who wait for approval included.")
    requires_approval: bool = False
    days: DayList = Field(None, description="The days on site that it may choose. Without any, its group's.")
    ask: Line = Field(None, description="Whom to ask for help. The reply address of mail, unless given.")


class LinkFields(LinkTerms):
    group_id: Id


def save(festival: Festival, fields: LinkFields, existing: AllocationLink | None = None) -> AllocationLink:
    if existing and existing.group_id != fields.group_id:
        raise invalid("group_id", _("A link stays with its group. Make a new one for the other group."))
    if not existing:
        receiving_groups.check(festival, [fields.group_id], "group_id")
    day_lists.refuse_outside(festival, fields.days, had=existing.days if existing else None)
    secret = {} if existing else new_stored_token()._asdict()
    return records.write(AllocationLink, festival, existing, fields.model_dump() | secret | {"origin": base_url()})


def add_for_each(festival: Festival, group_ids: Sequence[int], terms: LinkTerms) -> None:
    """Gives each of these groups, which the caller has checked, a new link."""
    day_lists.refuse_outside(festival, terms.days)
    same = terms.model_dump() | {"festival_id": festival.id, "origin": base_url()}
    records.add_many(AllocationLink, [same | new_stored_token()._asdict() | {"group_id": each} for each in group_ids])


def rotate(festival: Festival, link: AllocationLink) -> AllocationLink:
    return records.write(AllocationLink, festival, link, new_stored_token()._asdict() | {"sent_at": None})


def url_of(link: AllocationLink) -> str:
    return absolute_url("roster.show", token=link.token)


def of_group(group: Group) -> Sequence[AllocationLink]:
    return db.session.scalars(
        AllocationLink.of(group.festival_id).where(AllocationLink.group_id == group.id).order_by(AllocationLink.id)
    ).all()


def record(
    link: AllocationLink, action: LinkAction, person: str, detail: str | None = None, participant_id: int | None = None
) -> None:
    record_many(link, action, [(person, participant_id)], detail)


def record_many(
    link: AllocationLink, action: LinkAction, people: Sequence[tuple[str, int | None]], detail: str | None
) -> None:
    """Records the same change for several people, each given by name and id."""
    link.sent_at = link.sent_at or clock.now()  # Whoever uses it has been given it.
    same = {"festival_id": link.festival_id, "group_id": link.group_id, "link_id": link.id, "deed": action}
    if rows := [same | {"person": name, "participant_id": id_, "detail": detail} for name, id_ in people]:
        db.session.connection().execute(insert(LinkChange.table()), rows)


def first_name_of(link: AllocationLink, participant_id: int) -> str | None:
    """Returns the name under which a link of the group first knew a person."""
    theirs = select(LinkChange.person).filter_by(group_id=link.group_id, participant_id=participant_id)
    return db.session.scalar(theirs.order_by(LinkChange.id).limit(1))


def identify(group_id: int, people: Sequence[tuple[str, int]]) -> None:
    """Ties each proposal to the person that it became, so that an erasure finds it under any later name."""
    proposed = select(LinkChange).filter_by(group_id=group_id, deed=LinkAction.PROPOSED, participant_id=None)
    by_name = defaultdict(list)
    for change in db.session.scalars(proposed.where(LinkChange.person.in_([name for name, _id in people]))):
        by_name[change.person].append(change)
    for name, participant_id in people:
        if by_name[name]:
            by_name[name].pop().participant_id = participant_id
