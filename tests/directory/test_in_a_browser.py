from playwright.sync_api import expect


def test_search_as_you_type_lives_in_the_url_and_the_selection_prints(laptop, live):
    live.import_list("hard-names.csv")
    laptop.goto(f"{live.pages}/people")
    laptop.get_by_label("Search").press_sequentially("odegard")
    expect(laptop.locator("tbody tr")).to_have_count(1)
    laptop.wait_for_url("**q=odegard**")
    laptop.reload()
    laptop.get_by_label("Select everyone on this page").check()
    expect(laptop.get_by_text("1 selected")).to_be_visible()
    laptop.get_by_role("button", name="Print badges").click()
    expect(laptop.get_by_text("1 badge is ready")).to_be_visible()


def test_ended_sign_in_is_shown_not_swallowed(laptop, live):
    laptop.goto(f"{live.pages}/people")
    laptop.context.clear_cookies()
    laptop.get_by_label("Search").fill("ada")
    expect(laptop.get_by_role("alert")).to_contain_text("no longer signed in")


def test_deleting_asks_first_and_says_what_it_affects(laptop, live):
    laptop.goto(f"{live.pages}/people/{live.person()['id']}/edit")
    for answer, people in [("Cancel", 1), ("Delete", 0)]:
        laptop.get_by_role("main").get_by_role("button", name="Delete").click()
        expect(laptop.get_by_role("dialog")).to_contain_text("Their badge stops working")
        laptop.get_by_role("dialog").get_by_role("button", name=answer).click()
        expect(laptop.get_by_text("Deleted.")).to_have_count(1 - people)
        assert len(live.all("participants")) == people


def test_pasted_cells_get_their_columns_and_an_unknown_type_corrected(laptop, live):
    laptop.goto(f"{live.pages}/import")
    laptop.get_by_label("Or paste cells").fill("Kuka\tType\nAda Quill\tWizard\nBo Tarn\tWizard\n")
    laptop.get_by_role("button", name="Continue").click()
    expect(laptop.get_by_text("Choose which column holds the names")).to_be_visible()
    laptop.get_by_label("Kuka").select_option("name")
    laptop.get_by_label("The type “wizard” means").select_option("guest")
    expect(laptop.locator(".figures dd").first).to_have_text("2")
    laptop.get_by_role("button", name="Import", exact=True).click()
    expect(laptop.get_by_text("The import is finished")).to_be_visible()
    assert [each["participant_type"] for each in live.all("participants")] == ["guest", "guest"]


def test_list_is_filtered_given_a_column_and_changed_with_a_live_count(laptop, live):
    live.post("participant-fields", label="Camp", options=["North", "South"])
    for name, diet, camp in (("Ada", "Vegan", None), ("Bo", "vegan", "North"), ("Cy", "Meat", None)):
        live.person(name, fields={"Diet": diet, "Camp": camp})
    laptop.goto(f"{live.pages}/people")
    laptop.get_by_role("link", name="Add a filter").click()
    laptop.get_by_label("Filter by").select_option("field.Diet")
    laptop.get_by_label("Value").fill("vegan")
    laptop.get_by_role("button", name="Add the filter").click()
    expect(laptop.locator("tbody tr")).to_have_count(2)
    laptop.get_by_role("link", name="Columns").click()
    laptop.get_by_label("Camp").check()
    laptop.get_by_role("button", name="Keep these columns").click()
    laptop.get_by_label("Select everyone on this page").check()
    laptop.locator("summary", has_text="More").click()
    laptop.get_by_role("button", name="Change a field").click()
    laptop.get_by_label("Field", exact=True).select_option("field.Camp")
    laptop.locator("select[name=value]").select_option("North")
    expect(laptop.locator("#touched")).to_contain_text("This will change 1 person.")
    laptop.get_by_role("button", name="Change the field").click()
    expect(laptop.get_by_role("cell", name="North")).to_have_count(2)
    assert "Camp" not in live.named("Cy")["fields"]
