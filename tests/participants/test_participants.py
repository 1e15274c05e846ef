import pytest

from portal.participants.fields import parts_after_correction
from tests.support import offline
from tests.support.html_forms import form_on
from tests.support.pages import Visitor
from tests.support.people import page_of, pass_url, reread
from tests.support.team import teammate


def test_name_and_its_parts_stay_in_step(fest):
    url = f"participants/{fest.post('participants', first_name='Ada', last_name='Quill')['id']}"
    assert fest.patch(url, last_name="Tarn")["name"] == "Ada Tarn"
    renamed = fest.patch(url, name="Zed")
    assert (renamed["name"], renamed["first_name"]) == ("Zed", None)


@pytest.mark.parametrize(
    "fields", [{"name": " "}, {"name": "x" * 201}, {"email": "ada at home"}, {"participant_type": "vip"}]
)
def test_bad_field_is_named(fest, fields):
    assert list(fest.post("participants", 422, **{"name": "Ada"} | fields)["errors"]) == list(fields)


def test_patch_merges_extra_fields_and_null_removes_one(fest):
    ada = fest.person(fields={"Diet": "Vegan", "Shirt": "M"}, group_ids=[fest.group()["id"]])
    changed = fest.patch(f"participants/{ada['id']}", fields={"Shirt": None, "Age": 30})
    assert (changed["fields"], changed["group_ids"]) == ({"Diet": "Vegan", "Age": 30}, ada["group_ids"])


def test_id_and_code_are_unique_until_their_holder_is_deleted(fest):
    ada, bo = fest.person(external_id="A1"), fest.person("Bo Tarn")
    fest.post("credentials", participant_id=ada["id"], identifier="band-1")
    assert fest.patch(f"participants/{bo['id']}", 409, external_id="A1")["code"] == "external_id_taken"
    assert fest.post("credentials", 409, participant_id=bo["id"], identifier=" BAND-1 ")["code"] == "identifier_taken"
    fest.delete(f"participants/{ada['id']}")
    fest.patch(f"participants/{bo['id']}", external_id="A1")
    fest.post("credentials", participant_id=bo["id"], identifier="band-1")
    assert [each["name"] for each in fest.all("participants", q="band-1")] == ["Bo Tarn"]


def test_search_takes_any_words_in_any_order_without_case_or_accents(fest):
    fest.person("Åse Ødegård", affiliation="Scene", email="aase@example.org")
    groß = fest.person("Jürgen Groß")
    fest.person("王小明")
    fest.person("100% Sure_Thing")
    searches = {
        "odegard": ["Åse Ødegård"],
        "scene ØDE": ["Åse Ødegård"],
        "aase@example": ["Åse Ødegård"],
        "gross, jurgen": ["Jürgen Groß"],
        groß["code"].lower(): ["Jürgen Groß"],
        "小明": ["王小明"],
        "%": ["100% Sure_Thing"],
        "e_t": ["100% Sure_Thing"],
        "odegard gross": [],
        "' OR 1=1 --": [],
    }
    assert {q: [each["name"] for each in fest.all("participants", q=q)] for q in searches} == searches


def test_list_filters_and_sorts_without_regard_to_accents(fest):
    bar, lunch = fest.group(), fest.item()
    fest.person("Zed", group_ids=[bar["id"]])
    fest.give(fest.person("åse", participant_type="guest"), lunch)
    fest.person("Bo")

    def names(**params):
        return [each["name"] for each in fest.all("participants", **params)]

    assert names() == ["åse", "Bo", "Zed"]
    assert names(sort="-name", participant_type="crew") == ["Zed", "Bo"]
    assert names(group_id=bar["id"]) == ["Zed"]
    assert names(entitlement_item_id=lunch["id"]) == ["åse"]


def test_group_is_unique_in_its_kind_whatever_the_case(fest):
    fest.group("Bar", "section")
    assert fest.post("groups", 409, name="BAR", kind="section")["code"] == "already_exists"
    assert fest.group("Bar", "tag")["kind"] == "tag"


@pytest.mark.parametrize(
    ("old", "first", "last", "corrected", "parts"),
    [
        ("Ada Smiht", "Ada", "Smiht", "Ada Smith", ("Ada", "Smith")),
        ("Jna van der Berg", "Jna", "van der Berg", "Jan van der Berg", ("Jan", "van der Berg")),
        ("Jan Berg", "Jan", "Berg", "Jan van der Berg", ("Jan van der", "Berg")),
        ("Ann Marie Holm", "Ann Marie", "Holm", "Ann Marie Lund Berg", ("Ann Marie", "Lund Berg")),
        ("Smiht, Ada", "Ada", "Smiht", "Smith, Ada", ("Ada", "Smith")),
        ("Ada Smiht", None, "Smiht", "Ada Smith", (None, "Smith")),
        ("Ada Smiht", None, None, "Ada Smith", (None, None)),
    ],
)
def test_corrected_name_is_split_as_the_old_one_was(old, first, last, corrected, parts):
    assert parts_after_correction(corrected, old, first, last) == parts


@pytest.mark.sqlite_only
def test_correcting_a_name_on_the_page_keeps_the_first_and_last_name(fest, organiser):
    ada = fest.post("participants", first_name="Ada", last_name="Smiht")
    page = form_on(organiser.get(f"{page_of(fest, ada)}/edit")).send(organiser, name="Ada Smith")
    assert (reread(fest, ada)["first_name"], reread(fest, ada)["last_name"]) == ("Ada", "Smith")
    assert "Also known as Ada Smiht" in page.words


@pytest.mark.sqlite_only
@pytest.mark.parametrize(("title", "error"), [(" ", "Give this field a title"), ("Diet", "Another field has this")])
def test_extra_field_is_never_dropped_silently(fest, organiser, title, error):
    ada = fest.person(fields={"Diet": "Vegan"})
    form = form_on(organiser.get(f"{page_of(fest, ada)}/edit"))
    page = form.send(organiser, {"extras.1.title": title, "extras.1.value": "Nuts"}, expect=422)
    assert (error in page.words, "Nuts" in page.words, reread(fest, ada)["fields"]) == (True, True, {"Diet": "Vegan"})


@pytest.mark.sqlite_only
def test_date_of_birth_must_be_one(fest):
    assert fest.person(date_of_birth="1931-02-03")["date_of_birth"] == "1931-02-03"
    for wrong in ("2031-01-01", "1850-01-01", "03.02.1931", 0):
        assert "date_of_birth" in fest.post("participants", 422, name="Bo", date_of_birth=wrong)["errors"]


@pytest.mark.sqlite_only
def test_notes_reach_organisers_only(app, fest, site, organiser):
    bar = fest.group()
    ada, gate = fest.person(notes="Owes us a radio", group_ids=[bar["id"]]), fest.gate(site)
    lead = teammate(app, fest, "section_lead", [bar])
    assert "Owes us" in organiser.get(page_of(fest, ada)).words
    pages = [lead.visitor.get(page_of(fest, ada)).text, Visitor(app).get(pass_url(fest, ada)).text]
    answers = [reread(lead.fest, ada), lead.fest.all("participants"), fest.scan(gate, ada), offline.bundle(fest, gate)]
    assert "Owes us" not in str(pages + answers)
