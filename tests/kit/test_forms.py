import pytest

from tests.support.cast import SAMPLES

pytestmark = pytest.mark.sqlite_only

MARKUP = '<img src=x onerror="alert(1)">{{7*7}}'


def test_form_keeps_what_was_typed_and_shows_the_error_at_the_field(fest, organiser):
    page = organiser.post(f"{fest.pages}/people/new", expect=422, name="Ada Quill", email="ada at home")
    assert 'value="Ada Quill"' in page.text
    assert 'id="email-note" class="invalid-feedback d-block">This is not an email address.' in page.text


def test_person_is_added_edited_blocked_and_deleted(fest, organiser):
    bar = fest.group()
    url = organiser.post(f"{fest.pages}/people/new", {"group_ids[]": ["", bar["id"]]}, name="Ada").url.path
    fest.patch(f"participants/{fest.named('Ada')['id']}", fields={"Age": 30, "Diet": "Vegan"})
    extras = {"extras.0.title": "Age", "extras.0.value": "30", "extras.1.title": "Shirt", "extras.1.value": "M"}
    organiser.post(f"{url}/edit", extras, role="Runner")
    assert "Blocked" in organiser.post(f"{url}/block", blocked="true").words
    ada = fest.named("Ada")
    assert (ada["role"], ada["group_ids"], ada["fields"]) == ("Runner", [bar["id"]], {"Age": 30, "Shirt": "M"})
    assert "Nobody is on the list yet" in organiser.post(f"{url}/delete").words


def test_deleting_what_is_in_use_says_why_not(fest, organiser):
    bar = fest.group()
    fest.rule(fest.item(), bar, name="Bar lunch")
    assert (
        "Not deleted. These rules use it: Bar lunch." in organiser.post(f"{fest.pages}/groups/{bar['id']}/delete").words
    )


def test_selection_of_all_matches_follows_the_filters(fest, organiser):
    bar, lunch, ada = fest.group(), fest.item(), fest.person()
    guest = fest.person("Cy", participant_type="guest")
    url = f"{fest.pages}/people/selected"
    organiser.post(
        f"{url}/give?participant_type=guest", everyone="1", confirmed="true", entitlement_item_id=lunch["id"]
    )
    organiser.post(f"{url}/group", ids=[ada["id"]], confirmed="true", group_id=bar["id"])
    assert [each["participant_id"] for each in fest.all("entitlements")] == [guest["id"]]
    assert [each["id"] for each in fest.all("participants", group_id=bar["id"])] == [ada["id"]]


def test_item_is_given_revoked_and_handed_back_on_the_persons_page(fest, organiser):
    lunch, ada = fest.item(), fest.person()
    fest.rule(lunch)
    url = f"{fest.pages}/entitlements/{fest.held(ada)[0]['id']}"
    assert "By hand" in organiser.post(f"{fest.pages}/people/{ada['id']}/give", entitlement_item_id=lunch["id"]).words
    assert "Pinned" in organiser.post(f"{url}/revoke").words
    assert "Pinned" not in organiser.post(f"{url}/hand-back").words
    assert len(fest.held(ada)) == 2


def test_import_page_names_a_bad_file_and_previews_a_good_one(fest, organiser):
    assert (
        "This is a PDF"
        in organiser.post(f"{fest.pages}/import", expect=422, files={"file": ("a.csv", b"%PDF-1")}).words
    )
    page = organiser.post(f"{fest.pages}/import", files={"file": ("p.csv", (SAMPLES / "problems.csv").read_bytes())})
    assert "New 2 Updated 0 Unchanged 0 Cancelled 0 Refused 3" in page.words
    assert fest.all("participants") == []


def test_missing_worker_is_pointed_out(fest, organiser):
    assert "No background worker is running" in organiser.get(fest.pages).words


def test_what_users_typed_stays_text_on_every_page(fest, organiser):
    fest.patch("", name=MARKUP)
    zone, group = fest.zone(MARKUP), fest.group(MARKUP)
    item, gate = fest.pass_for(zone, MARKUP), fest.gate(zone, MARKUP)
    rule = fest.rule(item, group, name=MARKUP)
    person = fest.person(MARKUP, affiliation=MARKUP, role=MARKUP, group_ids=[group["id"]], fields={MARKUP: MARKUP})
    pages = [organiser.post(f"{fest.pages}/scan/{gate['id']}", identifier=person["code"])]
    edits = {"people": person, "rules": rule, "zones": zone, "items": item, "groups": group, "checkpoints": gate}
    paths = ["", "/badges", "/scans", "/settings", f"/people/{person['id']}", *(f"/{name}" for name in edits)]
    pages += [
        organiser.get(fest.pages + path)
        for path in paths + [f"/{name}/{each['id']}/edit" for name, each in edits.items()]
    ]
    for page in pages:
        assert "<img src=x" not in page.text, page.url
        assert MARKUP in page.words, page.url
