import pytest

from tests.support.allocations import Band
from tests.support.briefings import add_file, add_information, links_in, site_map
from tests.support.pages import Visitor
from tests.support.people import pass_url

TITLES = {"Route", "Taps", "Artists", "Press", "Draft"}


def titles_on(fest, url):
    return TITLES & set(Visitor(fest.app).get(url).words.split())


def test_each_reads_what_is_published_for_them(fest):
    bar, press, band = fest.group(), fest.group("Media", "crowd_type"), Band(fest)
    add_information(fest, "Route")
    add_information(fest, "Taps", group_ids=[bar["id"]])
    add_information(fest, "Press", group_ids=[press["id"]])
    add_information(fest, "Artists", participant_types=["travel_party"])
    add_information(fest, "Draft", is_published=False)
    ada, bo = fest.person(group_ids=[bar["id"]]), fest.person("Bo", group_ids=[press["id"]])
    assert titles_on(fest, pass_url(fest, ada)) == {"Route", "Taps"}
    assert titles_on(fest, pass_url(fest, bo)) == {"Route", "Press"}
    assert titles_on(fest, band.link()["url"]) == {"Route", "Artists"}
    assert titles_on(fest, pass_url(fest, fest.person("Mal", status="blocked"))) == set()


@pytest.mark.sqlite_only
def test_it_comes_in_order_as_markdown_in_which_html_stays_text(fest):
    add_information(fest, "<b>Second</b>", content="**Gate 4** <script>x</script>", sort_order=2)
    add_information(fest, "First", sort_order=1)
    page = Visitor(fest.app).get(pass_url(fest, fest.person()))
    assert "First <b>Second</b> Gate 4 <script>x</script>" in page.words
    assert "<strong>Gate 4</strong>" in page.text


def test_site_map_is_served_to_its_audience_only_and_while_published(fest):
    band, phone = Band(fest), Visitor(fest.app)
    block = add_information(fest, "Map", topic="site_map", group_ids=[band.group["id"]])
    file, link = add_file(fest, f"info-blocks/{block['id']}"), band.link()["url"]
    inside, outside = pass_url(fest, fest.person(group_ids=[band.group["id"]])), pass_url(fest, fest.person("Bo"))
    for url in (inside, link):
        [address] = links_in(phone.get(url), "/files/")
        assert phone.get(address).content == site_map()
        assert phone.get(address).headers["Content-Disposition"].startswith("attachment")
    phone.get(f"{outside}/files/{file['id']}", 404)
    fest.patch(f"info-blocks/{block['id']}", is_published=False)
    for url in (inside, link):
        phone.get(f"{url}/files/{file['id']}", 404)


@pytest.mark.sqlite_only
def test_organiser_adds_and_removes_files_and_a_bad_one_saves_nothing(fest, organiser):
    new, typed = f"{fest.pages}/information/new", {"title": "Map", "topic": "site_map", "is_published": "true"}
    refused = organiser.post(new, typed, 422, [("files", ("map.png", site_map())), ("files", ("x.pdf", b"MZ"))])
    assert "x.pdf is not a PDF" in refused.words
    assert fest.all("info-blocks") == []
    organiser.post(new, typed, files=[("files", (name, site_map())) for name in ("a.png", "b.png")])
    [block] = fest.all("info-blocks")
    organiser.post(f"{fest.pages}/information/{block['id']}/edit", removed_file_ids=block["files"][0]["id"])
    assert [each["name"] for each in fest.get(f"info-blocks/{block['id']}")["files"]] == ["b.png"]
    assert "Map Everyone Published" in organiser.get(f"{fest.pages}/information").words


@pytest.mark.sqlite_only
def test_deleting_its_group_cannot_show_it_to_everyone(fest, outsider):
    bar = fest.group()
    add_information(fest, "Safe code", group_ids=[bar["id"]])
    assert "Safe code" in fest.delete(f"groups/{bar['id']}", 409)["detail"]
    outsider.festival().post("info-blocks", 422, title="Theirs", group_ids=[bar["id"]])


@pytest.mark.sqlite_only
def test_copy_of_the_festival_has_it_unpublished_with_its_own_files(fest):
    block = add_information(fest, group_ids=[fest.group("Apex", "company")["id"]])
    add_file(fest, f"info-blocks/{block['id']}")
    copy = fest.owner.festival(copy_of=fest.id)
    fest.delete(f"info-blocks/{block['id']}")
    [copied] = copy.all("info-blocks")
    assert (copied["is_published"], copied["group_ids"]) == (False, [copy.all("groups")[0]["id"]])
    assert copy.get(f"info-blocks/{copied['id']}/files/{copied['files'][0]['id']}").content == site_map()


@pytest.mark.sqlite_only
def test_groups_link_shows_that_of_the_crowd_type_which_it_gives(fest):
    band, press = Band(fest), fest.group("Media", "crowd_type")
    add_information(fest, "Press", group_ids=[press["id"]])
    fest.patch(f"groups/{band.group['id']}", link_crowd_type_id=press["id"])
    assert titles_on(fest, band.link()["url"]) == {"Press"}
