from concurrent.futures import ThreadPoolExecutor

import httpx
from playwright.sync_api import expect

from tests.support.cast import PASSWORD
from tests.support.html_forms import form_on


def test_double_click_and_back_add_one_person(live, laptop):
    laptop.goto(f"{live.pages}/people/new")
    laptop.get_by_label("Name", exact=True).fill("Ada Quill")
    laptop.get_by_role("button", name="Save").dblclick()
    expect(laptop.get_by_role("heading", name="Ada Quill")).to_be_visible()
    first = laptop.url
    laptop.go_back()
    laptop.get_by_label("Name", exact=True).fill("Ada Quill")
    laptop.get_by_role("button", name="Save").click()
    laptop.wait_for_url(first)
    assert len(live.all("participants")) == 1


def test_stepper_that_stays_on_the_page_goes_up_down_and_up_again(live, phone):
    band = live.group("Band", "performance")
    live.person(group_ids=[band["id"]])
    pool = live.post("allocations", group_id=band["id"], entitlement_item_id=live.item()["id"], quantity=5)
    phone.goto(live.post("allocation-links", group_id=band["id"])["url"])
    for button, units in (("One more", "1"), ("One less", "0"), ("One more", "1")):
        phone.get_by_role("button", name=button).click()
        expect(phone.locator("output")).to_have_text(units)
    assert live.get(f"allocations/{pool['id']}")["distributed"] == 1


def test_form_that_stays_is_the_same_after_a_lost_answer_and_new_after_an_answer(live, laptop):
    laptop.goto(f"{live.pages}/attendance")
    box = laptop.get_by_label("Scan a badge")

    def scan():
        box.fill("A badge")
        with laptop.expect_request(lambda request: request.method == "POST") as sent:
            box.press("Enter")
        sent.value.response()
        return sent.value.post_data_json["form_key"]

    laptop.route("**/attendance/*", lambda route: route.abort(), times=1)
    lost = scan()
    expect(laptop.locator("#failure")).to_be_visible()
    retried = scan()
    expect(laptop.locator("#failure")).to_be_hidden()
    assert lost == retried != scan()


def test_twins_in_two_processes_make_one_rule(server, live):
    with httpx.Client(base_url=server.url, timeout=60) as client:
        login = form_on(client.get("/login"))
        client.post("/login", data=login.filled(email=live.owner.email, password=PASSWORD))
        form = form_on(client.get(f"{live.pages}/rules/new"))
        data = form.filled(entitlement_item_id=live.item()["id"])
        with ThreadPoolExecutor(8) as pool:
            answers = list(pool.map(lambda _: client.post(form.url, data=data), range(8)))
    assert {answer.status_code for answer in answers} == {302}
    assert len(live.all("entitlement-rules")) == 1
