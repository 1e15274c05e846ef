"""Each kind of answer on a small phone: the same with and without the server, and all of it on the screen."""

from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.support.browser import PHONE, faults_of
from tests.support.offline import scan, wake
from tests.support.portraits import give_photo
from tests.support.shifts import add_shift, assign

SCREENS = [(320, 568), (740, 360)]
# It notes the tones that are played. With no camera, the page does no work between scans.
LISTENING = """
window.tones = [];
window.AudioContext = class { state = "running"; currentTime = 0; async resume() {} };
window.OscillatorNode = class {
  constructor(_audio, { frequency }) { tones.push(frequency); }
  connect() {} start() {} stop() {}
};
delete Navigator.prototype.mediaDevices;
"""
SEEN = """(verdict) => {
  const copy = verdict.cloneNode(true);
  copy.querySelector("img")?.removeAttribute("src");
  const html = copy.outerHTML.replace(/ style="[^"]*"/g, "").replace(/\\d\\d:\\d\\d/g, "12:41").replace(/\\s+/g, " ");
  const [{ kind, colour }, { backgroundColor }] = [verdict.dataset, getComputedStyle(verdict)];
  const look = [backgroundColor, verdict.querySelector("svg").innerHTML];
  return { html: html.replace(/ ?([<>]) ?/g, "$1"), kind: `${colour} ${kind}`, look, tones: tones.splice(0) };
}"""
OFF_THE_SCREEN = """async () => {
  for (const _frame of [1, 2]) await new Promise(requestAnimationFrame);
  const parts = document.querySelectorAll(".verdict, .verdict-word, .scan-controls, .scan-row, .scan-button");
  const sticksOut = (part) => part.getBoundingClientRect().right > innerWidth;
  const overflows = (part) => part.scrollWidth > part.clientWidth + 1 || sticksOut(part);
  const scrolls = (part) => part.matches(".verdict, .scan-controls") && part.scrollHeight > part.clientHeight + 1;
  return [...parts].filter((part) => overflows(part) || scrolls(part)).map((part) => part.className);
}"""


class Show:
    """A phone with a gate, a catering point and a gear store."""

    def __init__(self, fest, page):
        self.fest, self.page, self.seen = fest, page, {}
        self.zone, self.band = fest.zone("Backstage", capacity=50), fest.item("Wristband", "one_time")
        self.lunch, coffee = fest.item("Lunch", per_day=True), fest.item("Coffee", per_day=True)
        self.radio, self.crew_pass = fest.item("Radio", "returnable", deposit=20), fest.pass_for(self.zone)
        for item in (self.crew_pass, self.band, self.radio):
            fest.rule(item)
        fest.rule(self.lunch, quantity=2)
        fest.rule(coffee, quantity=3)
        fest.post(f"entitlement-items/{self.radio['id']}/units", number="R-21")
        self.gate = fest.gate(self.zone, direction="both", show_shifts=True, show_count=True)
        fest.patch(f"checkpoints/{self.gate['id']}", entitlement_item_ids=[self.band["id"]])
        self.checkpoints = self.gate, fest.dispenser(self.lunch, coffee), fest.dispenser(self.radio, name="Gear store")
        self.coffee, self.sue = coffee, fest.person("Sue Pervisor")
        fest.request("PUT", f"participants/{self.sue['id']}/supervisor")

    def people(self):
        """Each call gives new people with the same names."""
        ada = self.fest.person("Adelheid Quill-Oberhauser", affiliation="Apex Power", role="Rigger")
        give_photo(self.fest.app, self.fest, ada)
        now = datetime.now(UTC)
        hours = {"starts_at": now.isoformat(), "ends_at": (now + timedelta(hours=1)).isoformat()}
        assign(self.fest, add_shift(self.fest, title="Main bar", **hours), ada)
        return ada, self.fest.person("Gus Tarn", participant_type="guest"), self.fest.person("Bo Vale")

    def pair(self):
        device = self.fest.post("devices", name="Phone A", checkpoint_ids=[each["id"] for each in self.checkpoints])
        self.page.goto(device["pairing_url"])
        self.page.locator("button.btn-primary").click()
        self.page.get_by_role("link", name="Stage door").click()

    def change_to(self, name):
        self.page.locator("#back").click()
        self.page.get_by_role("link", name=name).click()
        expect(self.page.locator("h1")).to_have_text(name)
        self.page.wait_for_selector("#pill[data-ready]")

    def note(self, name, kind):
        verdict = self.page.locator(f".verdict[data-kind={kind}]" if kind else ".verdict-grey:has(button)")
        self.seen[name] = verdict.evaluate(SEEN)
        for width, height in SCREENS:
            self.page.set_viewport_size({"width": width, "height": height})
            assert self.page.evaluate(OFF_THE_SCREEN) == [], (name, width)
            self.look(name, width)

    def look(self, name, width):
        pass

    def run(self, ada, gus, bo):
        page, self.seen = self.page, {}
        for name, person, kind in [("in with a hand-out", ada, "in"), ("out", ada, "out"), ("refused", gus, "no")]:
            scan(page, person)
            self.note(name, kind)
        page.locator("[data-override]").click()
        page.locator("[name=reason]").fill("With the band")
        self.note("reason", None)
        page.keyboard.press("Enter")
        self.show_badge(bo)
        expect(page.locator(".verdict-grey")).not_to_contain_text(self.prompt)
        self.note("wrong supervisor", None)
        self.show_badge(self.sue)
        self.note("overridden", "in")
        scan(page, gus)
        self.note("out again", "out")

        self.change_to("Crew Catering")
        page.locator("[data-step='1']").click()
        for name, kind in [("two of each", "give"), ("partial", "give_some"), ("none left", "no")]:
            scan(page, ada)
            self.note(name, kind)

        self.change_to("Gear store")
        scan(page, ada)
        self.note("shown only", "info")
        self.type("r-21")
        self.note("lent", "give")
        scan(page, ada).locator("[data-unit='R-21']").click()
        self.note("taken back", "take_back")
        self.change_to("Stage door")
        return self.seen

    def show_badge(self, person):
        if person is not self.sue:
            self.prompt = self.page.locator(".verdict-grey:has([data-dismiss]):not(:has(form)) p").inner_text()
        self.type(person["code"])

    def type(self, code):
        self.page.locator("#code").fill(code)
        self.page.keyboard.press("Enter")


@pytest.fixture
def fest(owner, network):
    return owner.running_festival()


def test_answers_differ_fit_the_screen_in_german_and_are_the_same_offline(new_page, network, fest):
    page = new_page(base_url=network.url, locale="de", reduced_motion="reduce", **PHONE)
    page.add_init_script(LISTENING)
    show = Show(fest, page)
    first, second = show.people(), show.people()
    show.pair()
    page.wait_for_selector("#pill[data-ready]")
    online = show.run(*first)
    page.wait_for_function("() => JSON.parse(localStorage.checkpoints).every(({ isReady }) => isReady)")
    expect(page.locator("[data-when=photos]")).to_contain_text("2 von 2" if "Fotos" in page.content() else "2 of 2")
    before = len(fest.all("scans"))

    network.trouble = "down"
    offline = show.run(*second)
    assert len(fest.all("scans")) == before
    for name, seen in online.items():
        assert offline[name]["html"] == seen["html"]
    kinds = {seen["kind"]: seen for name, seen in online.items() if name not in ("reason", "wrong supervisor")}
    for sign in ("look", "tones"):
        assert len({str(seen[sign]) for seen in kinds.values()}) == len(kinds) >= 8
    for name, words in [
        ("in with a hand-out", ("12:41", "Main bar", "+ Wristband", "<img")),
        ("two of each", ("2 × Lunch + 2 × Coffee", "Lunch: ")),
        ("lent", ("Radio<span>R-21", "20,00")),
    ]:
        assert all(each in offline[name]["html"] for each in words), name
    scan(page, second[1]).wait_for()
    assert faults_of(page) == []

    network.mend()
    wake(page)
    expect(page.locator("#pill")).to_have_text("Online")
    assert fest.all("conflicts") == []
    assert [scan["offline"] for scan in fest.all("scans", override=True, sort="id")] == [False, True]
