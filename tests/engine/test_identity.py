"""Who is the same person: each row of the table in docs/importing.md, and what keeps the search short."""

from dataclasses import replace
from datetime import date

import pytest

from portal.engine.identity import people
from portal.engine.identity.contacts import compare_contacts
from portal.engine.identity.duplicates import Blocklist, BlockMatch, likely_duplicates, lookalikes
from portal.engine.identity.matching import Answer, Question, Refusal, Verdict, match_all, match_one
from portal.engine.identity.names import Likeness, compare_names, name_key, near_keys
from portal.engine.identity.people import Person

ANNA = Person("Anna Berg", "anna@example.org", affiliation="Bar", external_id="1", codes=["T1"], ref=1)
OTHERS = [Person(name, f"{name[:2]}@example.org", ref=10 + at) for at, name in enumerate(["Bo Tarn", "Cy Holt"])]
NEW = Verdict(new_with=0)


def in_a_known_list(row, *listed):
    return match_all([row, *OTHERS], [*listed, *OTHERS])[0]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Anna Berg", "BERG, anna"),
        ("Zoé Ménard", "Zoe Menard"),
        ("Jürgen Müller", "Juergen Mueller"),
        ("Jurgen Müller", "Jürgen Mueller"),
        ("Søren Ås", "Soeren Aas"),
        ("Łukasz Weiß", "Lukasz Weiss"),
        ("Sean O’Neill", "Sean ONeill"),
        ("Anne-Marie Roy", "Anne Marie Roy"),
        ("李 明", "李明"),
        ("明 李", "李明"),
        ("İpek Işık", "ipek isik"),
        ("Νίκος", "ΝΙΚΟΣ"),
    ],
)
def test_equal_names(one, other):
    assert compare_names(one, other) is compare_names(other, one) is Likeness.EQUAL
    assert name_key(one) == name_key(other)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Ada Smiht", "Ada Smith"),
        ("Smiht Ada", "Ada Smith"),
        ("Jan Berg", "Jana Berg"),
        ("Kate Berg", "Cate Berg"),
        ("Michael Berg", "Michal Berg"),
        ("Ada Quill", "Ada Mary Jo Quill"),
        ("Ada M. Quill", "Ada Mary Quill"),
        ("Jan van der Berg", "Jan Vanderberg"),
        ("Jörg Müler", "Joerg Mueller"),
    ],
)
def test_near_names(one, other):
    assert compare_names(one, other) is compare_names(other, one) is Likeness.NEAR
    assert near_keys(one) & near_keys(other)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Anna Berg", "Anna Holm"),
        ("Desk One", "Desk Two"),
        ("Guest 1", "Guest 2"),
        ("Guest A", "Guest B"),
        ("Bo", "Jo"),
        ("Ada", "Ada Quill"),
        ("Ada Mary Quill", "Ada Jane Quill"),
        ("李明", "黎明"),
        ("王明华", "王华明"),
        ("🎸", "🥁"),
    ],
)
def test_other_names(one, other):
    assert compare_names(one, other) is compare_names(other, one) is Likeness.OTHER


@pytest.mark.parametrize(
    ("phone", "agrees"),
    [
        *((each, True) for each in ("06-1234 5678", "0031612345678", "+31 (0)6 12345678", "612345678", "31612345678")),
        *((each, False) for each in ("0612345679", "+32 612345678", "0712345678")),
    ],
)
def test_a_phone_number_agrees_in_any_spelling(phone, agrees):
    found = compare_contacts(Person("A", phone="+31 6 12345678").contacts, Person("A", phone=phone).contacts)
    assert found == (({"phone"}, set()) if agrees else (set(), {"phone"}))


@pytest.mark.parametrize("key", [{"external_id": "1"}, {"codes": ["T1"]}])
@pytest.mark.parametrize("name", ["berg anna", "Anna Breg", "Anna Maria Berg"])
def test_the_same_id_or_code_with_an_equal_or_near_name_is_the_same(key, name):
    assert match_one(Person(name, "new@example.org", **key), [ANNA]) == Verdict(same_as=1)


@pytest.mark.parametrize("key", [{"external_id": "1"}, {"codes": ["T1"]}])
def test_another_name_with_the_id_or_code_and_a_contact_is_a_correction_unless_answered(key):
    row = Person("Anna Holm", "ANNA@example.org", **key)
    assert match_one(row, [ANNA]) == Verdict(same_as=1, question=Question.RENAMED, answer=Answer.SAME, other=1)
    replaced = match_one(row, [ANNA], Answer.REPLACEMENT)
    assert (replaced.new_with, replaced.replaces, replaced.id_is_taken) == (0, 1, False)


def test_the_same_code_under_another_name_is_a_transfer():
    assert match_one(Person("Bo Tarn", codes=["T1"]), [ANNA]) == Verdict(new_with=0, code_from=1)
    assert match_one(Person("Bo Tarn", codes=["T1"], external_id="1"), [ANNA]).id_from == 1


def test_two_who_share_an_address_can_swap_codes():
    listed = [ANNA, Person("Bo Berg", ANNA.email, codes=["T2"], ref=2)]
    rows = [Person("Bo Berg", ANNA.email, codes=["T1"]), Person("Anna Berg", ANNA.email, codes=["T2"])]
    assert match_all(rows, listed) == [Verdict(same_as=2, code_from=1), Verdict(same_as=1, code_from=2)]


def test_the_same_id_under_another_name_needs_an_answer():
    row = Person("Anna Holm", external_id="1")
    assert match_one(row, [ANNA]) == Verdict(refusal=Refusal.UNANSWERED, question=Question.ID_TAKEN, other=1)
    assert match_one(row, [ANNA], Answer.SAME).same_as == 1
    assert match_one(row, [ANNA], Answer.REPLACEMENT).replaces == 1
    another = match_one(row, [ANNA], Answer.ANOTHER)
    assert (another.new_with, another.id_is_taken) == (0, True)
    assert match_one(row, [ANNA, Person("Anna Holm", ref=2)]) == Verdict(same_as=2, id_is_taken=True)


@pytest.mark.parametrize(
    "contact", [{"email": "a@example.org"}, {"phone": "0612345678"}, {"date_of_birth": date(1990, 1, 2)}]
)
def test_an_equal_name_with_a_contact_that_agrees_is_the_same(contact):
    listed = Person("Jan Smit", "a@example.org", "+31612345678", date(1990, 1, 2), "Bar", "1", ref=1)
    assert match_one(Person("Smit, Jan", affiliation="Stage", external_id="7", **contact), [listed]).same_as == 1


SLIPS = [
    Person("Anna Breg", "anna@example.org"),
    Person("Anna Berg", "anna@exmaple.org"),
    Person("Anna Berg", affiliation="Stage"),
]


@pytest.mark.parametrize("row", SLIPS)
def test_one_slip_in_a_list_that_is_mostly_known_is_the_same(row):
    assert in_a_known_list(row, ANNA) == Verdict(same_as=1, by_slip=True)
    assert match_one(row, [ANNA]).likely_duplicate


@pytest.mark.parametrize("row", SLIPS)
def test_a_slip_does_not_take_someone_whom_another_row_claims(row):
    assert match_all([row, ANNA, *OTHERS], [ANNA, *OTHERS])[0].new_with == 0


@pytest.mark.parametrize("row", SLIPS)
def test_a_slip_from_two_people_is_neither(row):
    assert in_a_known_list(row, ANNA, replace(ANNA, ref=2, external_id=None, codes=())).new_with == 0


@pytest.mark.parametrize("conflict", [{"email": "berg@example.com"}, {"external_id": "2"}])
def test_an_equal_name_with_a_conflict_is_a_likely_duplicate(conflict):
    assert in_a_known_list(Person("Anna Berg", **conflict), ANNA) == replace(NEW, likely_duplicate=True, other=1)


@pytest.mark.parametrize("affiliation", ["bar", None])
def test_an_equal_name_without_a_contact_is_the_same(affiliation):
    assert match_one(Person("Anna Berg", affiliation=affiliation), [ANNA]) == Verdict(same_as=1)


@pytest.mark.parametrize(
    "row",
    [Person("Anna Berg", affiliation="Stage"), Person("Anna Berg", phone="0612345678"), Person("Ana Berg", ANNA.email)],
)
def test_a_lookalike_is_asked_about_and_is_otherwise_different(row):
    unsure = replace(NEW, question=Question.LOOKALIKE, answer=Answer.ANOTHER, other=1, likely_duplicate=True)
    assert match_one(row, [ANNA]) == unsure
    assert match_one(row, [ANNA], Answer.SAME).same_as == 1


@pytest.mark.parametrize("row", [Person("Bo Berg", ANNA.email), Person("Ana Berg"), Person("Bo Tarn")])
def test_anything_else_is_different(row):
    assert match_one(row, [ANNA]) == NEW


def test_a_name_that_fits_two_namesakes_is_asked_about():
    listed = [Person("Jan Smit", phone="0611111111", ref=1), Person("Jan Smit", phone="0622222222", ref=2)]
    assert match_one(Person("Jan Smit"), listed).question is Question.LOOKALIKE


def test_namesakes_in_one_file_are_told_apart_by_their_contacts():
    rows = [Person("Jan Smit", phone=phone) for phone in ("0611111111", "0622222222", "+31611111111")]
    assert [verdict.new_with for verdict in match_all(rows, [])] == [0, 1, 0]
    assert [verdict.same_as for verdict in match_all(rows, [Person("Jan Smit", ref=1)])] == [1, None, 1]


def test_a_code_that_a_file_gives_to_two_people_is_refused_the_second_time():
    rows = [Person("Ada Quill", codes=["T1"]), Person("Bo Tarn", codes=["T1"])]
    assert match_all(rows, []) == [NEW, Verdict(refusal=Refusal.CODE_TWICE, other_row=0)]


def test_a_cancelled_row_takes_nobodys_code():
    assert match_one(Person("Bo Tarn", codes=["T1"], gone=True), [ANNA]) == NEW


def test_a_former_name_and_someone_merged_away_lead_to_the_person():
    listed = [replace(ANNA, former_names=["Anna Holm"]), Person("Annie B", "annie@example.org", ref=1)]
    assert match_one(Person("Anna Holm"), listed).same_as == 1
    assert match_one(Person("Annie B", "annie@example.org"), listed).same_as == 1


def test_someone_deleted_is_matched_but_is_in_nobodys_way():
    deleted = replace(ANNA, gone=True)
    assert match_one(Person("Anna Berg"), [deleted]).same_as == 1
    assert match_one(Person("Anna Berg", ANNA.email), [deleted, replace(ANNA, ref=2)]).same_as == 2
    assert match_one(Person("Cy Holt", external_id="1"), [deleted]) == replace(NEW, id_from=1)


def test_what_a_stranger_typed_gains_nobodys_row():
    verdict = match_one(Person("Anna Berg", ANNA.email), [replace(ANNA, by_stranger=True)])
    assert verdict == replace(NEW, likely_duplicate=True, other=1)


def test_likely_duplicates_are_equal_names_and_near_ones_on_one_address():
    listed = [ANNA, Person("Berg Anna", ref=2), Person("Ana Berg", ANNA.email, ref=3), Person("Bo", ANNA.email, ref=4)]
    assert list(likely_duplicates(listed)) == [(1, 2), (1, 3)]
    assert lookalikes(Person("Anna Berg", ANNA.email), listed) == [1, 3, 2]


def test_a_block_matches_by_name_or_contact_or_both():
    blocks = Blocklist([ANNA])
    assert blocks.find(Person("berg anna", ANNA.email)) == (1, BlockMatch.BOTH)
    assert blocks.find(Person("Anna Berg")) == (1, BlockMatch.NAME)
    assert blocks.find(Person("Bo Tarn", ANNA.email)) == (1, BlockMatch.CONTACT)
    assert blocks.find(Person("Bo Tarn")) is None


def _word(number):
    return "".join("bcdfghjklm"[int(digit)] * 2 for digit in f"{number:04}")


@pytest.mark.parametrize(
    ("make", "slip"),
    [
        (lambda at: Person("Jan Smit", f"{_word(at)}@example.org", ref=at), {"email": f"{_word(70)}@exmaple.org"}),
        (lambda at: Person(f"Jan {_word(at)}", "desk@example.org", ref=at), {"name": f"Jna {_word(70)}"}),
    ],
    ids=["namesakes", "one address"],
)
def test_a_crowd_is_matched_with_a_bounded_number_of_comparisons_each(make, slip, monkeypatch):
    compared, likeness = [], people.Profile.likeness
    monkeypatch.setattr(people.Profile, "likeness", lambda *pair: compared.append(1) or likeness(*pair))
    listed = [make(at) for at in range(600)]
    assert [verdict.new_with for verdict in match_all(listed, [])] == list(range(600))
    rows = [replace(each, **slip) if each.ref == 70 else each for each in listed]
    assert [verdict.same_as for verdict in match_all(rows, listed)] == list(range(600))
    assert len(compared) < 600 * 150
