"""Decides who each row of a file is: someone listed, the same as another row, or a new person.

The surest evidence is used first, over the whole file: ids and codes, then a name with a contact, then a name alone,
then a slip. So a row's place in the file does not let it take someone whom another row fits better.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from portal.engine.identity.contacts import EMAIL, emails_are_near, near_email_keys
from portal.engine.identity.names import Likeness, name_key
from portal.engine.identity.people import Buckets, Index, Person, Profile


class Question(StrEnum):
    RENAMED = "renamed"  # The same id or code and a contact, under another name.
    ID_TAKEN = "id_taken"  # The same id under another name.
    LOOKALIKE = "lookalike"  # An equal name with nothing to confirm it, or a near name on the same email.


class Answer(StrEnum):
    SAME = "same"  # Under another name, that is a correction.
    ANOTHER = "another"
    REPLACEMENT = "replacement"


CHOICES = {
    Question.RENAMED: (Answer.SAME, Answer.REPLACEMENT),
    Question.ID_TAKEN: (Answer.ANOTHER, Answer.SAME, Answer.REPLACEMENT),
    Question.LOOKALIKE: (Answer.ANOTHER, Answer.SAME),
}
WITH_NOBODY_TO_ASK = {Question.RENAMED: Answer.SAME, Question.ID_TAKEN: None, Question.LOOKALIKE: Answer.ANOTHER}

Answers = Callable[[int, Question], Answer | None]


class Refusal(StrEnum):
    UNANSWERED = "unanswered"  # See the question.
    ID_TWICE = "id_twice"  # `other_row` has this id under another name.
    CODE_TWICE = "code_twice"


@dataclass(slots=True)
class Verdict:
    """Who one row is. Rows are counted from 0, and listed people are named by their `ref`."""

    same_as: int | None = None  # The listed person, who may be deleted.
    new_with: int | None = None  # Or a new person. All rows that are this person have the same row here.
    refusal: Refusal | None = None  # Or neither.
    question: Question | None = None  # What was unsure, whether or not it was answered.
    answer: Answer | None = None  # What was done about it.
    other: int | None = None  # The listed person that the question, or `likely_duplicate`, is about.
    other_row: int | None = None  # Or the row.
    likely_duplicate: bool = False
    by_slip: bool = False  # Only the rest of the file speaks for it.
    replaces: int | None = None
    code_from: int | None = None  # Who held the row's code until now.
    id_from: int | None = None  # Who gives up the row's id.
    id_is_taken: bool = False  # The row's id stays with someone else, and must not be written.


def match_one(person: Person, listed: Iterable[Person], answer: Answer | None = None) -> Verdict:
    return match_all([person], listed, lambda _row, _question: answer)[0]


def match_all(
    rows: Sequence[Person],
    listed: Iterable[Person],
    answers: Answers | None = None,
    slips: bool = True,
    placed: int = 0,
) -> list[Verdict]:
    """Returns a verdict for each row. `answers` is asked about each unsure one, and may have no answer.

    Without `slips`, a file that is mostly listed is matched as strictly as any other. `placed` is the number of
    its further rows that the caller knows to be listed.
    """
    return _Matching(rows, listed, answers or (lambda _row, _question: None)).run(slips, placed)


class _Matching:
    def __init__(self, rows: Sequence[Person], listed: Iterable[Person], answers: Answers) -> None:
        self.rows, self.answers = rows, answers
        self.keys = {row: _keys(row) for row in rows}
        self.verdicts = [Verdict() for _ in rows]
        self.index = Index()
        self.holders: dict[Hashable, Profile] = {}  # By id or code, as listed.
        self.given: dict[Hashable, tuple[Profile, int]] = {}  # By id or code, as a row of this file has it.
        self.own_ids: dict[Profile, str] = {}  # As a row of this file has it.
        for person in listed:
            profile = self.index.add(person)
            for key in _keys(person):
                if key not in self.holders or self.holders[key].first.gone:
                    self.holders[key] = profile

    def run(self, slips: bool, placed: int) -> list[Verdict]:
        # A row without a contact could be any namesake, so it waits until all of them are known.
        order = sorted(range(len(self.rows)), key=lambda at: (self.rows[at].gone, not self.rows[at].contacts))
        left = order
        if self.index.by_ref:
            for find in (self._by_key, self._by_contact, self._by_name):
                left = [at for at in left if not self._try(at, find)]
            if slips and left and len(left) * 2 <= len(order) + placed:
                left = self._correct_slips(left)
        for at in left:
            row = self.rows[at]
            if self.index.has_none_like(row) and not any(
                key in self.given or key in self.holders for key in self.keys[row]
            ):
                self._place(at, Profile(row, at))
            elif not (self._try(at, self._by_key) or self._refuse_repeat(at) or self._try(at, self._by_name)):
                self._settle(at)
        return self.verdicts

    def _try(self, at: int, find: Callable[[Person], Profile | None]) -> bool:
        profile = find(self.rows[at])
        if profile and not self._refuse_repeat(at, profile):
            self._place(at, profile)
        return profile is not None

    def _by_key(self, row: Person) -> Profile | None:
        for key in self.keys[row]:
            for holder in (self.given[key][0] if key in self.given else None, self.holders.get(key)):
                if holder and holder.likeness(row) and not self._told_apart(holder, row):
                    return holder
        return None

    def _namesakes(self, row: Person) -> list[Profile]:
        return [each for each in self.index.namesakes(row) if self._reachable(each, row)]

    def _reachable(self, profile: Profile, row: Person) -> bool:
        return not profile.first.by_stranger and not self._told_apart(profile, row)

    def _told_apart(self, profile: Profile, row: Person) -> bool:
        """Two rows of our own export are two people, however alike."""
        return row.own_id is not None and self.own_ids.get(profile, row.own_id) != row.own_id

    def _by_contact(self, row: Person) -> Profile | None:
        return _best_by_contact(row, self._namesakes(row)) if row.contacts else None

    def _by_name(self, row: Person) -> Profile | None:
        namesakes = self._namesakes(row)
        return (_best_by_contact(row, namesakes) or _only_fitting(row, namesakes)) if namesakes else None

    def _correct_slips(self, left: list[int]) -> list[int]:
        """Places each row that is one slip from exactly one person, whom no other row claims."""
        by_name = Buckets(_near_email_keys)
        for profile in self.index.by_ref.values():
            if not profile.claimed:
                for name in profile.names:
                    by_name.add(name_key(name), profile)
        found = {at: self._one_slip_from(self.rows[at], by_name) for at in left}
        wanted = Counter(each for each, _ in {(each, _who(self.rows[at])) for at in left for each in found[at]})
        sure = {at: each[0] for at, each in found.items() if len(each) == 1 and wanted[each[0]] == 1}
        for at, profile in sure.items():
            if not self._refuse_repeat(at, profile):
                self.verdicts[at].by_slip = True
                self._place(at, profile)
        return [at for at in left if at not in sure]

    def _one_slip_from(self, row: Person, by_name: Buckets) -> list[Profile]:
        found = self.index.near_on_same_email(row)
        if email := row.email_key:
            found += [
                each
                for each in by_name.find(row.key, lambda: sorted(near_email_keys(email)))
                if any(emails_are_near(email, contact.key) for contact in each.contacts if contact.kind == EMAIL)
                and each.likeness(row) is Likeness.EQUAL
            ]
        found += [each for each in self.index.namesakes(row) if not (row.contacts and each.contacts)]
        return [
            each
            for each in dict.fromkeys(found)
            if not each.claimed
            and self._reachable(each, row)
            and not _ids_conflict(each, row)
            and each.compare_contacts(row)[1] <= {EMAIL}
        ]

    def _refuse_repeat(self, at: int, profile: Profile | None = None) -> bool:
        """Refuses a row whose id or code another row of the file has given to someone else."""
        row, verdict = self.rows[at], self.verdicts[at]
        for key in () if row.gone else self.keys[row]:
            if key in self.given and self.given[key][0] is not profile:
                verdict.refusal = Refusal.CODE_TWICE if key[0] == "code" else Refusal.ID_TWICE
                verdict.other_row = self.given[key][1]
                return True
        return False

    def _settle(self, at: int) -> None:
        """Decides about a row that is not plainly someone known."""
        row, verdict = self.rows[at], self.verdicts[at]
        holder, question = self._in_the_way(row)
        if holder and question:
            answer = self._ask(at, question, holder)
            if answer is None:
                verdict.refusal = Refusal.UNANSWERED
                return
            if holder.claimed:  # Another row is that person, so this one can neither correct nor replace them.
                verdict.answer = answer = Answer.ANOTHER
            if answer is Answer.SAME:
                self._place(at, holder)
                return
            if answer is Answer.REPLACEMENT:
                verdict.replaces, holder.claimed = holder.first.ref, True
                self._place(at, Profile(row, at))
                return
            if known := self._by_name(replace(row, external_id=None)):
                self._place(at, known)
                return
        self._place(at, self._lookalike_or_new(at))

    def _in_the_way(self, row: Person) -> tuple[Profile | None, Question | None]:
        """Returns who has the row's id or code under another name, and what is to be asked about that."""
        held = {} if row.gone else {key: self.holders[key] for key in self.keys[row] if key in self.holders}
        held = {key: holder for key, holder in held.items() if not holder.first.gone}
        for holder in held.values():
            if not holder.claimed and holder.compare_contacts(row)[0]:
                return holder, Question.RENAMED
        transferring = [holder for key, holder in held.items() if key[0] == "code"]
        by_id = next((holder for holder in held.values() if holder not in transferring), None)
        return by_id, Question.ID_TAKEN if by_id else None

    def _lookalike_or_new(self, at: int) -> Profile:
        row, verdict = self.rows[at], self.verdicts[at]
        alike = [] if row.gone else self.index.lookalikes(row)
        unsure = next((each for each in alike if self._reachable(each, row) and _could_be(each, row)), None)
        if unsure and not verdict.question and self._ask(at, Question.LOOKALIKE, unsure) is Answer.SAME:
            return unsure
        if alike:
            verdict.likely_duplicate = True
            if not verdict.question:
                _point_at(verdict, alike[0])
        return Profile(row, at)

    def _ask(self, at: int, question: Question, about: Profile) -> Answer | None:
        verdict, answer = self.verdicts[at], self.answers(at, question)
        verdict.question = question
        verdict.answer = answer if answer in CHOICES[question] else WITH_NOBODY_TO_ASK[question]
        _point_at(verdict, about)
        return verdict.answer

    def _place(self, at: int, profile: Profile) -> None:
        row, verdict = self.rows[at], self.verdicts[at]
        if profile.row is None:
            verdict.same_as = profile.first.ref
        else:
            verdict.new_with = profile.row
        if row.gone:
            return
        profile.claimed = True
        if row.own_id:
            self.own_ids[profile] = row.own_id
        for key in self.keys[row]:
            self.given.setdefault(key, (profile, at))
            holder = self.holders.get(key, profile)
            if holder is not profile and key[0] == "code":
                verdict.code_from = holder.first.ref
        holder = self.holders.get(("id", row.external_id), profile)
        if holder is not profile:
            if holder.first.gone or holder.first.ref in (verdict.code_from, verdict.replaces):
                verdict.id_from = holder.first.ref
            else:
                verdict.id_is_taken = True
        self.index.extend(profile, row)


def _keys(person: Person) -> list[tuple[str, Hashable]]:
    keys: list[tuple[str, Hashable]] = [("own id", person.own_id)] if person.own_id else []
    if person.external_id:
        keys.append(("id", person.external_id))
    if person.codes:
        keys += [("code", code) for code in person.codes]
    return keys


def _who(row: Person) -> Hashable:
    return row.key, row.email_key


def _point_at(verdict: Verdict, profile: Profile) -> None:
    verdict.other, verdict.other_row = (profile.first.ref, None) if profile.row is None else (None, profile.row)


def _near_email_keys(profile: Profile) -> set[str]:
    return {key for contact in profile.contacts if contact.kind == EMAIL for key in near_email_keys(contact.key)}


def _ids_conflict(profile: Profile, row: Person) -> bool:
    """An id that both share would have decided already, so two ids are two different ones."""
    return profile.has_id and bool(row.external_id)


def _could_be(profile: Profile, row: Person) -> bool:
    if profile.likeness(row) is Likeness.NEAR:
        return True
    return not _ids_conflict(profile, row) and not profile.compare_contacts(row)[1]


def _best_by_contact(row: Person, namesakes: Sequence[Profile]) -> Profile | None:
    def rank(profile: Profile) -> tuple[int, ...]:
        agreeing, conflicting = profile.compare_contacts(row)
        elsewhere = row.affiliation_key not in profile.affiliation_keys()
        return profile.first.gone, len(conflicting), -len(agreeing), elsewhere, profile.claimed

    confirmed = [each for each in namesakes if each.compare_contacts(row)[0]]
    return min(confirmed, key=rank) if len(confirmed) > 1 else next(iter(confirmed), None)


def _only_fitting(row: Person, namesakes: Sequence[Profile]) -> Profile | None:
    """Returns the namesake where one side has no contact and nothing speaks against them, unless several fit alike."""
    affiliation = row.affiliation_key
    ranked: dict[tuple[bool, ...], list[Profile]] = {}
    for each in namesakes:
        theirs = each.affiliation_keys()
        if (row.contacts and each.contacts) or _ids_conflict(each, row):
            continue
        if affiliation in theirs or not affiliation or not each.affiliations:
            rank = (affiliation not in theirs, bool(each.contacts), each.first.gone, each.claimed)
            ranked.setdefault(rank, []).append(each)
    if not ranked:
        return None
    best = ranked[min(ranked)]
    indistinguishable = not best[0].contacts and affiliation in best[0].affiliation_keys()
    return best[0] if len(best) == 1 or indistinguishable else None
