"""People who are probably on the list twice, and recording that two are not the same."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import permutations
from typing import Any, NamedTuple

from sqlalchemy import delete, or_, select, update

from portal.core import audit
from portal.core.db.database import db, upsert
from portal.core.i18n.translation import _
from portal.core.problems import invalid
from portal.engine.identity import duplicates as identity
from portal.engine.identity.contacts import email_key
from portal.engine.identity.names import Likeness, compare_names, name_key
from portal.engine.identity.people import Person
from portal.festivals.models import Festival
from portal.participants import former_names, lifecycle, likeness
from portal.participants.lifecycle import Merge
from portal.participants.likeness import Details
from portal.participants.models import DismissedDuplicate, Participant
from portal.participants.search_index import people_with

_MOST_FOR_ONE = 3
_MOST_WARNED_OF = 5
_MOST_COMPARED = 50  # With one mark, so that a crowd of namesakes takes no longer than as many others.
_MOST_WORDS, _SHORT_WORD = 6, 5
_LISTED = (Participant.deleted_at.is_(None), Participant.erased_at.is_(None))
_COMPARED = select(Participant.id, Participant.name, Participant.email, Participant.phone, Participant.date_of_birth)


class Pair(NamedTuple):
    """The newcomer is the one whom a link added, or else the later one."""

    newcomer_id: int
    listed_id: int
    same_email: bool


def likely_pairs(festival: Festival) -> list[Pair]:
    """Lists the pairs with an equal name, or a near name on one address, that nobody has dismissed.

    Someone whom a link added is also paired by a near name or an address alone, since a stranger typed them.
    """
    everyone = _COMPARED.where(Participant.festival_id == festival.id, *_LISTED).order_by(Participant.id)
    rows = db.session.connection().execute(everyone).all()
    emails = {row[0]: email_key(row[2]) for row in rows if row[2]}
    keys = {row[0]: name_key(row[1]) for row in rows}
    typed_in = lifecycle.made_by_links(festival.id)
    found = {
        *identity.likely_duplicates(_sharing_a_key(rows, keys, emails, former_names.of_festival(festival.id))),
        *_like_those_typed_in(rows, keys, emails, typed_in),
    }
    pairs = []
    for earlier, later in found - _dismissed(festival):
        newcomer, listed = (earlier, later) if earlier in typed_in and later not in typed_in else (later, earlier)
        pairs.append(Pair(newcomer, listed, earlier in emails and emails[earlier] == emails.get(later)))
    return sorted(pairs, key=lambda pair: (pair.newcomer_id, not pair.same_email, pair.listed_id))


def likely_for(festival: Festival, details: Details) -> list[Participant]:
    """Finds the listed people whom a newcomer probably is, the likeliest first."""
    return _people(_lookalikes(festival, details, set())[:_MOST_WARNED_OF])


def likely_of(festival: Festival, person: Participant) -> list[Participant]:
    """Finds the others on the list who are probably this person, and were not dismissed."""
    if person.erased_at:
        return []
    left_out = {person.id, *told_apart_from(person.id)}
    details = {name: getattr(person, name) for name in likeness.COMPARED}
    return _people(_lookalikes(festival, details, left_out)[:_MOST_WARNED_OF])


def near_names(festival: Festival, names: Collection[str]) -> dict[str, str]:
    """Returns, for each of these names that is a slip from the name of someone who is expected, that name."""
    by_mark = defaultdict(list)
    for name in names:
        for mark in rough_marks(name_key(name)):
            by_mark[mark].append(name)
    expected = select(Participant.name).filter_by(festival_id=festival.id, cancelled_at=None).where(*_LISTED)
    found: dict[str, str] = {}
    for listed in db.session.scalars(expected.order_by(Participant.id)) if names else ():
        marked = {each for mark in rough_marks(name_key(listed)) for each in by_mark.get(mark, ())[:_MOST_COMPARED]}
        found |= {name: listed for name in marked if name not in found and compare_names(name, listed) is Likeness.NEAR}
    return found


def dismiss(festival: Festival, newcomer_id: int, listed_id: int) -> None:
    """Records that two are not the same person, so that they are not offered again."""
    if newcomer_id == listed_id:
        raise invalid("listed_id", _("Choose two different people."))
    Participant.checked_ids(festival.id, [newcomer_id, listed_id], "listed_id")
    tell_apart(festival, newcomer_id, listed_id)


def tell_apart(festival: Festival, newcomer_id: int, listed_id: int) -> None:
    """Also clears the flag of one who resembles the other's block. Either may be deleted."""
    pair = upsert(DismissedDuplicate.table()).values(participant_id=newcomer_id, other_id=listed_id)
    new = db.session.execute(pair.on_conflict_do_nothing().returning(DismissedDuplicate.table())).all()
    audit.added(DismissedDuplicate, festival.id, (row._asdict() for row in new))
    both = (newcomer_id, listed_id)
    flagged = update(Participant).where(Participant.id.in_(both), Participant.resembles_blocked_id.in_(both))
    db.session.execute(flagged.values(resembles_blocked_id=None))


def told_apart_from(participant_id: int) -> set[int]:
    """Returns the ids of those whom an organiser has said to be someone else."""
    dismissals = select(DismissedDuplicate.participant_id, DismissedDuplicate.other_id).where(_about([participant_id]))
    return {each for pair in db.session.execute(dismissals) for each in pair} - {participant_id}


def carry_over_dismissals(merge: Merge) -> None:
    """Records that whoever was not the duplicate is not the survivor either."""
    table = DismissedDuplicate.table()
    theirs = delete(table).where(_about([merge.duplicate.id])).returning(table.c.participant_id, table.c.other_id)
    others = {each for pair in db.session.connection().execute(theirs) for each in pair} - set(merge.ids)
    if rows := [{"participant_id": merge.survivor.id, "other_id": other_id} for other_id in others]:
        db.session.connection().execute(upsert(table).on_conflict_do_nothing(), rows)


def _about(ids: list[int]) -> Any:
    return or_(DismissedDuplicate.participant_id.in_(ids), DismissedDuplicate.other_id.in_(ids))


def _dismissed(festival: Festival) -> set[tuple[int, int]]:
    query = select(DismissedDuplicate.participant_id, DismissedDuplicate.other_id)
    query = query.join(Participant, Participant.id == DismissedDuplicate.participant_id)
    return {(min(pair), max(pair)) for pair in db.session.execute(query.filter_by(festival_id=festival.id))}


def _sharing_a_key(
    rows: Sequence[Any], keys: Mapping[int, str], emails: Mapping[int, str], former: Mapping[int, list[str]]
) -> Iterator[Person]:
    """Most people share neither a name nor an address, and so need not be described to the matcher."""
    former_keys = (name_key(name) for names in former.values() for name in names)
    counts = Counter([*keys.values(), *emails.values(), *former_keys])
    for id_, name, email, phone, born in rows:
        if counts[keys[id_]] > 1 or (id_ in emails and counts[emails[id_]] > 1) or id_ in former:
            yield Person(name, email, phone, born, ref=id_, former_names=former.get(id_, ()))


def _like_those_typed_in(
    rows: Sequence[Any], keys: Mapping[int, str], emails: Mapping[int, str], typed_in: Mapping[int, str]
) -> Iterator[tuple[int, int]]:
    if not (names := {row[0]: row[1] for row in rows if row[0] in typed_in}):
        return
    by_mark, by_email = defaultdict(list), defaultdict(list)
    for id_ in names:
        for mark in rough_marks(keys[id_]):
            by_mark[mark].append(id_)
        if id_ in emails:
            by_email[emails[id_]].append(id_)
    found: Counter[int] = Counter()
    for id_, name, *_contacts in rows:
        # A tour manager often gives their own address for the whole band.
        on_the_address = by_email.get(emails[id_], ()) if id_ in emails and id_ not in names else ()
        marked = (each for mark in rough_marks(keys[id_]) for each in by_mark.get(mark, ())[:_MOST_COMPARED])
        for other in {*on_the_address, *marked}:
            is_wanted = found[other] < _MOST_FOR_ONE and (id_ not in names or id_ < other)
            if is_wanted and (other in on_the_address or compare_names(name, names[other])):
                found[other] += 1
                yield min(id_, other), max(id_, other)


def rough_marks(key: str) -> set[tuple[str, str]]:
    """Takes a `name_key`, and returns a few marks of which near names share one. Only those need to be compared.

    A slip is in one word, and leaves its start or its end as it was, unless the word is short.
    """
    words = key.split()
    numbers = " ".join(word for word in words if word.isdigit())
    words = [word for word in words if not word.isdigit()][:_MOST_WORDS]
    marks = {(numbers, "".join(sorted("".join(words))))}
    for whole, other in permutations(words, 2) if len(words) > 1 else (("", word) for word in words):
        whole += numbers
        marks.update([(whole, f"{other[:2]}-"), (whole, f"-{other[-2:]}")])
        if len(other) <= _SHORT_WORD:
            marks.add((whole, "-"))
    return marks


def _lookalikes(festival: Festival, details: Details, left_out: set[int]) -> list[int]:
    """The search index narrows the list down to those who have the name's words or the address."""
    newcomer = likeness.newcomer(details)
    texts = filter(None, (newcomer.name, newcomer.email))
    searches = (people_with(festival.id, text).with_only_columns(Participant.id).where(*_LISTED) for text in texts)
    ids = {participant_id for search in searches for participant_id in db.session.scalars(search)}
    former = former_names.of_festival(festival.id)
    renamed = [id_ for id_, names in former.items() if newcomer.key in map(name_key, names)]
    ids.update(db.session.scalars(select(Participant.id).where(Participant.id.in_(renamed), *_LISTED)))
    return identity.lookalikes(newcomer, likeness.known_as(ids - left_out))


def _people(ids: list[int]) -> list[Participant]:
    return [db.session.get_one(Participant, participant_id) for participant_id in ids]
