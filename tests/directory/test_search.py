import pytest

CAST = [
    {"name": "Käthe Müller", "phone": "+47 912 34 567"},
    {"name": "Jens Schaefer", "external_id": "CREW-0042"},
    {"name": "Seán O’Neill", "fields": {"Nickname": "Sparks", "Licences": ["Forklift"], "Driver": True}},
    {"name": "李 明", "phone": "06 1234 5678"},
    {"name": "Ada Oakfield", "affiliation": "AC/DC Tribute"},
    {"name": "Piet van der Berg"},
    {"name": "Stefan Nilsen"},
    {"name": "Anna Ødegård", "external_id": "34"},
]
SEARCHES = {
    "Käthe Müller": ["mueller", "muller", "MÜLLER", "kaethe müller", "91234567", "0047 9123 4567"],
    "Jens Schaefer": ["schäfer", "scha\u0308fer", "crew-0042", "schafer"],
    "Seán O’Neill": ["oneill", "o'neill", "o neill", "sparks", "forklift", "niell"],
    "李 明": ["李明", "明 李", "+31 6 12345678"],
    "Ada Oakfield": ["Oakfeild", "oakfild", "oakkfield", "aokfield", "eakfield", "ada oakfeild", "acdc"],
    "Piet van der Berg": ["vanderberg", "derberg", "Berg, Piet"],
    "Anna Ødegård": ["ann", "oedegaard", "odegard"],
}


def found(fest, words, **filters):
    return [each["name"] for each in fest.all("participants", q=words, **filters)]


@pytest.fixture
def cast(fest):
    return {each["name"]: fest.person(**each) for each in CAST}


def test_people_are_found_as_their_names_are_typed(fest, cast):
    assert {words: found(fest, words) for tried in SEARCHES.values() for words in tried} == {
        words: [name] for name, tried in SEARCHES.items() for words in tried
    }
    assert [found(fest, words) for words in ("okafeild", "true", "edx", "91234568")] == [[]] * 4


def test_owner_of_a_short_id_comes_before_those_with_it_in_their_phone_number(fest, cast):
    assert found(fest, "34") == ["Anna Ødegård", "Käthe Müller", "李 明"]


def test_near_matches_are_listed_only_when_nobody_matches_exactly(fest, organiser):
    fest.person("Bo Smith"), fest.person("Cy Smyth", participant_type="guest")
    assert found(fest, "smith") == ["Bo Smith"]
    assert found(fest, "smith", participant_type="guest") == ["Cy Smyth"]
    assert "Spelt almost the same: Cy Smyth" in organiser.get(f"{fest.pages}/people", q="smith").words
    assert "Nobody matches exactly" in organiser.get(f"{fest.pages}/people", q="smiht").words


def test_selecting_all_matches_takes_the_near_ones_that_are_shown(fest, organiser):
    bo, bar = fest.person("Bo Smith"), fest.group()
    fest.person("Cy Holt")
    organiser.post(f"{fest.pages}/people/selected/group?q=smiht", everyone=1, confirmed=1, group_id=bar["id"])
    assert [each["id"] for each in fest.all("participants", group_id=bar["id"])] == [bo["id"]]


def test_search_follows_a_phone_number_and_a_field_that_an_import_changes(fest):
    fest.import_list("Name,Email,Phone,Nickname\nAda Quill,ada@example.org,91234567,Sparks\n")
    fest.import_list("Name,Email,Phone,Nickname\nAda Quill,ada@example.org,99887766,Volts\n")
    assert [found(fest, words) for words in ("91234567", "sparks", "99887766", "volts")] == [[], []] + [
        ["Ada Quill"]
    ] * 2


def test_people_sort_by_surname_where_one_is_known(fest):
    fest.post("participants", first_name="Ada", last_name="Ødegård")
    fest.post("participants", first_name="Zoe", last_name="Berg")
    fest.person("Madonna")
    assert found(fest, "", sort="last_name") == ["Zoe Berg", "Madonna", "Ada Ødegård"]
