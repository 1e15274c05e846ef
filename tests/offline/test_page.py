"""The scan page on a network that is gone, slow or lying."""

import json
from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from portal.core.http.static_files import stamp
from portal.web.offline import scan_worker
from tests.support.browser import PHONE, faults_of, sign_in
from tests.support.offline import pair, scan, wake
from tests.support.portraits import give_photo
from tests.support.waiting import wait_until

PHOTOS_KEPT = """async (stamp) => {
  const { transact } = await import(`/static/${stamp}/js/offline/database.js`);
  const keys = await transact("bundles", "readonly", (store) => store.getAllKeys());
  return keys.filter(([shelf]) => shelf.endsWith("photos")).map(([, uuid]) => uuid);
}"""
# Fetches them anew under a lower cap, and returns whose it kept.
WITH_ROOM_FOR_ONE = """async ([stamp, page]) => {
  const load = (name) => import(`/static/${stamp}/js/${name}.js`);
  const [{ Photos }, { KeptBundle }, { Server }] = await Promise.all(
    ["offline/photos", "offline/kept-bundle", "scanning/server"].map(load),
  );
  const [server, bundle] = [new Server(page, {}), new KeptBundle(page)];
  const photos = new Photos(server, bundle);
  await photos.load();
  photos.mostBytes = photos.bytes * 0.75;
  await photos.prune();
  await bundle.load();
  await photos.fetchLacking();
  return (await (PHOTOS_KEPT)(stamp));
}""".replace("PHOTOS_KEPT", PHOTOS_KEPT)


@pytest.fixture
def fest(owner, network):
    return owner.running_festival()


@pytest.fixture
def catering(fest):
    lunch = fest.item(per_day=True)
    fest.rule(lunch, quantity=3)
    return fest.dispenser(lunch)


@pytest.fixture
def page(new_page, network):
    return new_page(base_url=network.url, **PHONE)


def without_the_time(verdict):
    return verdict.inner_text().split()[1:]


def bundles_kept(page):
    return page.evaluate(
        """async (stamp) => {
          const { transact } = await import(`/static/${stamp}/js/offline/database.js`);
          return transact("bundles", "readonly", (store) => store.count());
        }""",
        stamp(),
    )


@pytest.mark.parametrize("trouble", ["slow", "captive portal"])
def test_page_falls_back_and_recovers_by_itself_and_the_scan_counts_once(page, network, fest, catering, trouble):
    ada = fest.person()
    pair(page, fest, catering)
    network.trouble = trouble
    expect(scan(page, ada)).to_contain_text("2 of 3 left today")
    page.reload()
    expect(scan(page, ada)).to_contain_text("1 of 3 left today")
    expect(page.locator("#pill")).to_contain_text("2 waiting")
    network.mend()
    expect(page.locator("#pill")).to_have_text("Online")
    expect(scan(page, ada)).to_contain_text("0 of 3 left today")
    assert [each["offline"] for each in fest.all("scans", sort="id")] == [trouble != "slow", True, False]
    assert fest.all("conflicts") == []


def test_gear_undo_and_search_by_name_work_offline(page, network, fest):
    radio, eli = fest.item("Radio", "returnable", total_inventory=5), fest.person("Eli <b>Ødegård</b>", role="Rigger")
    fest.give(eli, radio)
    pair(page, fest, fest.dispenser(radio))
    scan(page, eli).get_by_role("button", name="Give").click()
    online = without_the_time(page.locator(".verdict-green"))
    network.trouble = "down"
    page.get_by_role("button", name="Undo").click()
    page.get_by_role("button", name="Yes, undo").click()
    expect(page.get_by_text("That scan no longer counts")).to_be_visible()
    page.get_by_role("button", name="Search by name").click()
    page.get_by_label("Their name").fill("odegard")
    page.get_by_role("button", name="Eli <b>Ødegård</b>").click()
    page.get_by_role("button", name="Yes, scan them").click()
    page.get_by_label("Number or note for Radio").fill("R-17")
    page.get_by_role("button", name="Give").click()
    assert without_the_time(page.locator(".verdict-green")) == online
    expect(scan(page, eli).get_by_role("button", name="Take back")).to_be_visible()
    page.locator("#pill").click()
    assert faults_of(page) == []
    network.mend()
    wake(page)
    expect(page.locator("#pill")).to_have_text("Online")
    assert [loan["notes"] for loan in fest.all("loans")] == ["R-17"]
    assert fest.all("conflicts") == []


def test_label_of_a_unit_says_who_has_it(page, network, fest):
    radio, ada = fest.item("Radio", "returnable"), fest.person()
    fest.post(f"entitlement-items/{radio['id']}/units", number="R-21")
    fest.give(ada, radio)
    pair(page, fest, fest.dispenser(radio))
    expect(scan(page, {"code": "R-21"})).to_contain_text("Radio R-21 In stock")
    network.trouble = "down"
    scan(page, ada).get_by_label("Number of the Radio").fill("R-21")
    page.get_by_role("button", name="Give").click()
    expect(page.locator(".verdict-green")).to_be_visible()
    expect(scan(page, {"code": "R-21"})).to_contain_text("Radio R-21 Lent · Ada Quill")
    assert faults_of(page) == []


def test_revoked_phone_loses_its_bundle_and_keeps_its_queue(page, network, fest, catering, organiser):
    ada = fest.person()
    device = pair(page, fest, catering)
    network.trouble = "down"
    expect(scan(page, ada)).to_have_attribute("data-kind", "give")
    fest.delete(f"devices/{device['id']}")
    network.mend()
    page.reload()
    expect(page.get_by_text("get a new pairing code")).to_be_visible()
    assert (bundles_kept(page), fest.all("scans")) == (0, [])
    with page.expect_download() as download:
        page.get_by_role("button", name="Save them as a file").click()
    saved = download.value.path().read_bytes()
    assert "New scans: 1" in organiser.post(f"{fest.pages}/conflicts/hand-in", files={"file": ("f", saved)}).words
    pair(page, fest, catering, "Phone A again")
    expect(page.locator("#pill")).to_have_text("Online")
    assert [each["nonce"] for each in fest.all("scans")] == [json.loads(saved)["scans"][0]["nonce"]]


def test_ended_sign_in_keeps_the_queue_until_the_next(page, network, fest, catering):
    ada = fest.person()
    sign_in(page, fest.owner.email).goto(catering["scan_url"])
    page.wait_for_selector("#pill[data-ready]")
    network.trouble = "down"
    expect(scan(page, ada)).to_have_attribute("data-kind", "give")
    page.context.clear_cookies()
    network.mend()
    wake(page)
    expect(page.get_by_text("sign in again on this phone")).to_be_visible()
    assert bundles_kept(page) == 0
    sign_in(page, fest.owner.email).goto(catering["scan_url"])
    page.wait_for_selector("#pill[data-ready]")
    assert len(fest.all("scans")) == 1
    page.goto(fest.pages)
    page.context.clear_cookies()
    page.goto("/login")
    wait_until(lambda: bundles_kept(page) == 0)


def test_new_release_keeps_the_queue_and_a_long_queue_goes_in_batches(page, network, fest, catering, monkeypatch):
    ada = fest.person()
    pair(page, fest, catering)
    page.route("**/sync", lambda route: route.abort())
    network.trouble = "down"
    expect(scan(page, ada)).to_have_attribute("data-kind", "give")
    page.evaluate(
        """async (stamp) => {
          const journal = new (await import(`/static/${stamp}/js/offline/journal.js`)).Journal();
          await journal.load();
          const [first] = journal.all;
          const row = (n) => ({ identifier: "x", nonce: `n${n}`, result: "denied" });
          const copy = (_, n) => ({ ...first, nonce: `n${n}`, effect: undefined, row: row(n) });
          await journal.write(Array.from({ length: 1100 }, copy));
        }""",
        stamp(),
    )
    newer = scan_worker.release()._replace(name="newer")
    monkeypatch.setattr(scan_worker, "release", lambda: newer)
    network.mend()
    page.evaluate(
        """async () => {
          const changed = new Promise((done) => navigator.serviceWorker.addEventListener("controllerchange", done));
          await (await navigator.serviceWorker.ready).update();
          await changed;
        }"""
    )
    network.trouble = "down"
    page.reload()
    expect(page.locator("#pill")).to_contain_text("1101 waiting")
    assert [name.split()[-1] for name in page.evaluate("() => caches.keys()")] == ["newer"]
    page.unroute("**/sync")
    network.mend()
    wake(page)
    expect(page.locator("#pill")).to_have_text("Online")
    assert fest.get("scans")["meta"]["total"] == 1101


def test_wrong_clock_is_allowed_for_and_old_data_is_warned_of(page, network, fest, catering):
    ada, wrong = fest.person(), datetime.now(UTC) - timedelta(days=30)
    page.clock.set_system_time(wrong)
    pair(page, fest, catering)
    network.trouble = "down"
    expect(scan(page, ada)).to_contain_text("2 of 3 left today")
    network.mend()
    wake(page)
    expect(page.locator("#pill")).to_have_text("Online")
    assert abs(datetime.fromisoformat(fest.all("scans")[0]["scanned_at"]) - datetime.now(UTC)) < timedelta(minutes=5)
    network.trouble = "down"
    page.clock.set_system_time(wrong + timedelta(days=2, hours=1))
    expect(scan(page, ada)).to_contain_text("2 of 3 left today")
    expect(page.get_by_text("data has run out")).to_be_visible()
    expect(page.locator("#pill")).to_contain_text("data 2 days old")


@pytest.mark.parametrize("broken", ["IDBFactory.prototype.open", "IDBObjectStore.prototype.put"])
def test_storage_that_is_off_or_full_is_warned_of_while_still_online(page, network, fest, catering, broken):
    ada = fest.person()
    page.add_init_script(f"{broken} = () => {{ throw new DOMException('', 'QuotaExceededError'); }}")
    sign_in(page, fest.owner.email).goto(catering["scan_url"])
    expect(page.get_by_text("storage is full or switched off")).to_be_visible()
    expect(page.locator("#pill")).to_have_text("Online")
    network.trouble = "down"
    expect(scan(page, ada)).to_contain_text("2 of 3 left today")


def test_meal_served_on_a_slow_clock_counts_for_today_after_the_clock_is_corrected(page, network, fest, catering):
    ada = fest.person()
    page.clock.set_system_time(datetime.now(UTC) - timedelta(days=1))
    pair(page, fest, catering)
    network.trouble = "down"
    expect(scan(page, ada)).to_contain_text("2 of 3 left today")
    page.clock.set_system_time(datetime.now(UTC))
    network.mend()
    page.reload()
    wait_until(lambda: fest.all("scans"))
    assert fest.scan(catering, ada)["message"] == "1 of 3 left today"


def test_undo_outlasts_a_reload_and_the_queue_outlasts_its_checkpoint(page, network, fest, catering):
    ada, bo = fest.person(), fest.person("Bo Tarn")
    pair(page, fest, catering)
    network.trouble = "down"
    for person in (ada, bo):
        expect(scan(page, person)).to_contain_text(person["name"])
    page.reload()
    page.get_by_role("button", name="Undo").click()
    expect(page.locator(".verdict")).to_contain_text("Bo Tarn")
    page.get_by_role("button", name="Yes, undo").click()
    expect(page.get_by_text("That scan no longer counts")).to_be_visible()
    fest.delete(f"checkpoints/{catering['id']}")
    network.mend()
    wake(page)
    expect(page.get_by_text("This checkpoint has been deleted")).to_be_visible()
    scans = [
        (each["participant_id"], each["conflict"], bool(each["undone_at"])) for each in fest.all("scans", sort="id")
    ]
    assert (scans, bundles_kept(page)) == ([(ada["id"], True, False), (bo["id"], False, True)], 0)


def test_start_page_leads_back_and_sends_what_the_release_before_left_waiting(page, fest, catering):
    """That release noted a scan's corrected time only in its effect, and this clock was a day slow."""
    ada, now = fest.person(), datetime.now(UTC).timestamp() * 1000
    [lunch_id] = catering["entitlement_item_ids"]
    device = pair(page, fest, catering)
    page.goto("/")
    entry = {"nonce": "old", "order": 1, "checkpoint": catering["id"], "page": f"/device/{catering['id']}"}
    entry |= {"at": now - 86_400_000, "waiting": True, "effect": {"personId": ada["id"], "at": now}}
    entry["row"] = {"identifier": ada["code"], "nonce": "old", "action": "dispense", "result": "granted"}
    entry["row"]["given"] = [lunch_id]
    page.evaluate(
        """async ([stamp, entry]) => {
          const { transact } = await import(`/static/${stamp}/js/offline/database.js`);
          await transact("scans", "readwrite", (store) => store.put(entry));
        }""",
        [stamp(), entry],
    )
    fest.delete(f"checkpoints/{catering['id']}")
    page.get_by_role("link", name="Back to scanning").click()
    expect(page.get_by_text("This phone has no checkpoint")).to_be_visible()
    [booked] = wait_until(lambda: fest.all("scans"))
    assert abs(datetime.fromisoformat(booked["scanned_at"]).timestamp() * 1000 - now) < 1000
    assert bundles_kept(page)
    fest.delete(f"devices/{device['id']}")
    page.reload()
    wait_until(lambda: bundles_kept(page) == 0)


def test_meal_served_offline_counts_at_the_phones_other_checkpoint(page, network, fest, catering):
    ada, tent = fest.person(), fest.dispenser({"id": catering["entitlement_item_ids"][0]}, name="Tent")
    device = pair(page, fest, catering)
    fest.patch(f"devices/{device['id']}", checkpoint_ids=[catering["id"], tent["id"]])
    wake(page)
    page.wait_for_function("() => JSON.parse(localStorage.checkpoints).filter(({ isReady }) => isReady).length === 2")
    network.unplug()
    expect(scan(page, ada)).to_contain_text("2 of 3 left today")
    page.get_by_role("link", name="Back to the checkpoints").click()
    page.get_by_role("link", name="Tent").click()
    expect(page.locator("#pill")).to_contain_text("1 waiting")
    expect(scan(page, ada)).to_contain_text("1 of 3 left today")
    page.goto("/device/")
    expect(page.get_by_role("heading", name="Tent")).to_be_visible()
    fest.delete(f"devices/{device['id']}")
    network.plug_in()
    wait_until(lambda: bundles_kept(page) == 0)


def test_photos_are_kept_within_the_cap_and_go_when_they_are_no_longer_allowed(page, network, fest, catering):
    def photos_kept(count, of):
        expect(page.locator("[data-when=photos]")).to_contain_text(f"{count} of {of}")

    people = [fest.person("Gus", participant_type="guest"), fest.person(), fest.person("Bo Tarn")]
    for person in people:
        give_photo(fest.app, fest, person)
    pair(page, fest, catering)
    photos_kept(3, of=3)
    fest.delete(f"participants/{people[2]['id']}")
    wake(page)
    photos_kept(2, of=2)
    network.trouble = "down"
    expect(scan(page, people[1]).get_by_alt_text("Their photo")).to_have_js_property("naturalWidth", 240)
    network.mend()
    page.goto("/login")  # So that the page itself fetches none meanwhile.
    assert page.evaluate(WITH_ROOM_FOR_ONE, [stamp(), f"/device/{catering['id']}"]) == [people[1]["uuid"]]
    fest.patch("", settings={"pii_level": "masked"})
    page.goto("/device/")
    wait_until(lambda: page.evaluate(PHOTOS_KEPT, stamp()) == [])


def test_supervisor_who_is_signed_in_overrides_with_a_reason_alone(page, fest, catering):
    gus, dinner = fest.person("Gus", participant_type="guest"), fest.item("Dinner")
    fest.give(gus, dinner, valid_to=(datetime.now(UTC) - timedelta(hours=1)).isoformat())
    ids = [*catering["entitlement_item_ids"], dinner["id"]]
    fest.patch(f"checkpoints/{catering['id']}", entitlement_item_ids=ids)
    sign_in(page, fest.owner.email).goto(catering["scan_url"])
    scan(page, gus).get_by_role("button", name="Override").click()
    page.get_by_label("Item").select_option(label="Lunch")
    page.get_by_label("Reason").fill("Driver, here all day")
    assert faults_of(page) == []
    page.get_by_role("button", name="Confirm").click()
    expect(page.locator(".verdict-yellow .verdict-word")).to_have_text("Lunch")
    assert [each["result"] for each in fest.all("scans", sort="id")] == ["denied", "granted"]
