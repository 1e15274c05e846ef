"""The groups that still need something: their link, or names."""

from collections.abc import Iterator, Sequence

from sqlalchemy import Select, select, update

from portal.allocations.models import Allocation, AllocationGift, AllocationLink, Applicant
from portal.core import clock
from portal.core.db.database import db
from portal.core.db.paging import count
from portal.core.i18n.translation import ngettext
from portal.engine.enums import GroupKind
from portal.festivals.checks import ToDo, ToDoCheck
from portal.festivals.models import Festival
from portal.participants.models import EXPECTED, Group, GroupMember, Participant


def without_their_link(festival: Festival) -> Select[Group]:
    """Selects the groups whose link has been neither mailed nor used, and those with a quota and no link yet.

    A section's lead needs no link, and nor does a group whose share the organisers are handing out themselves.
    """
    working = _working_links(festival).with_only_columns(AllocationLink.group_id)
    sent = working.where(AllocationLink.sent_at.is_not(None))
    quotas = select(Allocation.group_id).where(Allocation.festival_id == festival.id)
    begun = quotas.where(select(AllocationGift).where(AllocationGift.allocation_id == Allocation.id).exists())
    needs_one = (
        Group.id.in_(quotas.where(Allocation.quantity > 0)) & Group.id.not_in(begun) & (Group.kind != GroupKind.SECTION)
    )
    return Group.of(festival.id).where(Group.id.not_in(sent), Group.id.in_(working) | needs_one)


def without_names(festival: Festival, kind: GroupKind) -> Select[Group]:
    """Selects the groups of a kind that have nobody who is to come, and no name that waits for approval."""
    members = select(GroupMember).join(Participant).where(GroupMember.group_id == Group.id, EXPECTED)
    waiting = select(Applicant).where(Applicant.group_id == Group.id)
    return Group.of(festival.id).where(Group.kind == kind, ~members.exists(), ~waiting.exists())


def linked_group_ids(festival: Festival) -> set[int]:
    return set(db.session.scalars(_working_links(festival).with_only_columns(AllocationLink.group_id)))


def mark_sent(festival: Festival, group_ids: Sequence[int]) -> None:
    """Records that these groups have been given their links."""
    unsent = _working_links(festival).where(AllocationLink.group_id.in_(group_ids), AllocationLink.sent_at.is_(None))
    ids = db.session.scalars(unsent.with_only_columns(AllocationLink.id)).all()
    db.session.execute(update(AllocationLink).where(AllocationLink.id.in_(ids)).values(sent_at=clock.now()))


def _working_links(festival: Festival) -> Select[AllocationLink]:
    works = AllocationLink.expires_at.is_(None) | (AllocationLink.expires_at > clock.now())
    return AllocationLink.of(festival.id).where(works)


def links_not_sent(festival: Festival) -> Iterator[ToDo]:
    """Counts the groups that have not been sent their link."""
    groups = count(without_their_link(festival))
    yield ToDo(groups, ngettext("%(num)d link has not been sent", "%(num)d links have not been sent", groups))


def groups_without_names(festival: Festival) -> Iterator[ToDo]:
    """Counts the acts and the suppliers that have given no names."""
    acts, suppliers = (count(without_names(festival, kind)) for kind in (GroupKind.PERFORMANCE, GroupKind.COMPANY))
    yield ToDo(acts, ngettext("%(num)d act has no names yet", "%(num)d acts have no names yet", acts))
    message = ngettext("%(num)d supplier has no names yet", "%(num)d suppliers have no names yet", suppliers)
    yield ToDo(suppliers, message, {"kind": GroupKind.COMPANY.value})


def names_to_approve(festival: Festival) -> Iterator[ToDo]:
    """Counts the names from links that wait for approval."""
    waiting = count(Applicant.of(festival.id))
    yield ToDo(waiting, ngettext("%(num)s person waits for approval", "%(num)s people wait for approval", waiting))


DECLARATIONS = [
    ToDoCheck("links_not_sent", links_not_sent, "unsent_links.index", "link", outlasts_festival=False),
    ToDoCheck("no_names", groups_without_names, "empty_groups.index", "microphone-2", outlasts_festival=False),
    ToDoCheck("approvals", names_to_approve, "allocation_review.approvals", "user-question", outlasts_festival=False),
]
