"""People added through a link who were probably on the list already, and merging or dismissing them."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from sqlalchemy import column, select, table

from portal.allocations import distributing, receiving_groups
from portal.allocations.models import Allocation, DismissedDuplicate, Newcomer
from portal.core import audit
from portal.core.db.database import db, upsert
from portal.core.db.locks import lock
from portal.core.i18n.translation import _
from portal.core.problems import conflict, invalid, not_found
from portal.entitlements.models import Entitlement
from portal.festivals.models import Festival
from portal.participants import members, participants
from portal.participants.models import Participant

_SCANS = table("scans", column("participant_id"))  # By name, as scanning lies beside this package.
_SHORTEST_WITH_A_TYPO = 8
_MOST_FOR_ONE = 3


class Pair(NamedTuple):
    newcomer_id: int
    listed_id: int
    same_email: bool


def likely_pairs(festival: Festival) -> list[Pair]:
    people = Participant.of(festival.id).with_only_columns(Participant.id, Participant.sort_name, Participant.email)
    by_mark: dict[str, list[int]] = defaultdict(list)
    newcomers = set()
    for id_, name, email in db.session.execute(people.join(Newcomer, Newcomer.participant_id == Participant.id)):
        newcomers.add(id_)
        for mark in _marks(name, email):
            by_mark[mark].append(id_)
    if not newcomers:
        return []
    dismissals = select(DismissedDuplicate.participant_id, DismissedDuplicate.other_id).join(
        Participant, Participant.id == DismissedDuplicate.participant_id
    )
    dismissed = {(one, other) for one, other in db.session.execute(dismissals.filter_by(festival_id=festival.id))}
    found: dict[int, dict[int, bool]] = defaultdict(dict)
    for id_, name, email in db.session.connection().execute(people.order_by(Participant.id)):
        for mark in _marks(name, email):
            for newcomer_id in by_mark.get(mark, ()):
                # Of two newcomers, the later is the duplicate.
                is_earlier = id_ not in newcomers or id_ < newcomer_id
                if is_earlier and (newcomer_id, id_) not in dismissed:
                    found[newcomer_id].setdefault(id_, mark.startswith("@"))
    return [
        Pair(newcomer_id, *match)
        for newcomer_id, matches in sorted(found.items())
        for match in sorted(matches.items(), key=lambda match: not match[1])[:_MOST_FOR_ONE]
    ]


def dismiss(festival: Festival, newcomer_id: int, listed_id: int) -> None:
    Participant.checked_ids(festival.id, [newcomer_id, listed_id], "listed_id")
    pair = upsert(DismissedDuplicate.table()).values(participant_id=newcomer_id, other_id=listed_id)
    new = db.session.execute(pair.on_conflict_do_nothing().returning(DismissedDuplicate.table())).all()
    audit.added(DismissedDuplicate, festival.id, (row._asdict() for row in new))


def merge(festival: Festival, newcomer_id: int, listed_id: int) -> None:
    """Merges a newcomer into someone who was on the list already.

    The listed person gets the newcomer's groups and gifts, and none of the details that a stranger typed.
    """
    if newcomer_id == listed_id:
        raise invalid("listed_id", _("Choose two different people."))
    Participant.checked_ids(festival.id, [newcomer_id, listed_id], "listed_id")
    group_ids = [group.id for group in members.groups_of([newcomer_id])[newcomer_id]]
    receiving_groups.lock_groups(festival, group_ids)
    lock(Participant, [newcomer_id, listed_id])
    newcomer, listed = Participant.get(festival.id, newcomer_id), Participant.get(festival.id, listed_id)
    if db.session.get(Newcomer, newcomer.id) is None:
        raise not_found()
    if db.session.scalar(select(_SCANS).where(_SCANS.c.participant_id == newcomer.id).limit(1)):
        raise conflict("already_scanned", _("%(name)s has been scanned, so cannot be merged.", name=newcomer.name))
    gifts = distributing.standing_gifts(Entitlement.participant_id == newcomer.id)
    participants.delete(newcomer)
    members.add(festival.id, [(listed.id, group_id) for group_id in group_ids])
    for allocation_id, gift in gifts:
        distributing.give(festival, Allocation.get(festival.id, allocation_id), listed.id, distributing.units_in(gift))


def _marks(folded_name: str, email: str | None) -> Iterator[str]:
    """People who share one are alike: by email, or by a name in any order, without middle names or one typo off."""
    if email:
        yield f"@{email.lower()}"
    if words := re.findall("[a-z0-9]+", folded_name):
        yield " ".join(sorted(words))
        yield " ".join(sorted({words[0], words[-1]}))
        letters = "".join(words)
        if len(letters) >= _SHORTEST_WITH_A_TYPO:
            yield letters
            if letters.isalpha():  # "Guest 11" is no typo for "Guest 12".
                yield from (letters[:n] + letters[n + 1 :] for n in range(len(letters)))
