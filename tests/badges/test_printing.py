import pytest

from tests.support.pdfs import codes_in, pictures, texts


def printed(fest, **fields):
    result = fest.finish(fest.post("badges", **fields))["result"]
    return fest.get(result["download_url"]).content, result


def test_badge_shows_name_affiliation_role_and_passes_and_its_code_scans(fest):
    ada = fest.person(affiliation="Stage", role="Sound engineer")
    fest.give(ada, fest.pass_for(fest.zone(), "Backstage"))
    fest.give(ada, fest.item("Lunch"))
    pdf, _ = printed(fest)
    [text] = texts(pdf)
    assert all(words in text for words in ("Testival", "Ada Quill", "Stage · Sound engineer", "BACKSTAGE"))
    assert "lunch" not in text.lower()
    assert codes_in(pictures(pdf)[0]) == [ada["code"]]


def test_each_page_has_its_own_persons_code_across_chunks(fest):
    fest.import_list("Name\n" + "".join(f"Person {n:02}\n" for n in range(53)))
    codes = [each["identifier"] for each in fest.all("credentials")]
    assert [codes_in(picture) for picture in pictures(printed(fest)[0])] == [[code] for code in codes]


@pytest.mark.parametrize("sheet", ["a4", "letter"])
def test_sheet_holds_four_badges(fest, sheet):
    people = [fest.person(name) for name in "ABCDE"]
    found = [set(codes_in(picture)) for picture in pictures(printed(fest, sheet=sheet)[0], 150)]
    assert found == [{each["code"] for each in people[:4]}, {people[4]["code"]}]


@pytest.mark.parametrize(
    "name", ["<b>DJ</b> {{7*7}}", "Maria-Magdalena Wolfeschlegelsteinhausen-Bergerdorff", "W" * 200], ids=range(3)
)
def test_name_prints_whole_and_as_text(fest, name):
    person = fest.person(name)
    pdf, _ = printed(fest)
    assert "".join(filter(str.isalnum, name)) in "".join(filter(str.isalnum, texts(pdf)[0]))
    assert codes_in(pictures(pdf)[0]) == [person["code"]]


def test_someone_without_a_good_credential_is_listed_as_skipped(fest):
    ada, bo = fest.person(), fest.person("Bo Tarn")
    fest.delete(f"credentials/{bo['credentials'][0]['id']}")
    _, result = printed(fest, participant_ids=[ada["id"], bo["id"]])
    assert (result["printed"], result["skipped"]) == (1, [{"participant_id": bo["id"], "name": "Bo Tarn"}])
    assert "active credential" in fest.finish(fest.post("badges", participant_ids=[bo["id"]]), "failed")["error"]


def test_nobody_to_print_is_refused_at_once(fest):
    assert "nobody" in fest.post("badges", 422)["detail"]
