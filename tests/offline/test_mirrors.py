"""What the phone works out by itself besides the decision: names, keyboard layouts, and the time."""

import re

import pytest

from portal.engine.keyboards import other_readings
from tests.support.offline import bundle, with_the_decision

NAMES = ["Jörg Müller", "Anna Schaefer", "Sean O'Neill", "李 明", "Eli Ødegård", "Piet van der Berg", "Stefan Nilsen"]
NAMES += ["Tom Oakfield", "Tim Oakfeild", "Ann-Marie Groß", "Łukasz Nowak", "Иван Петров"]
SEARCHES = ["mueller", "muller", "MÜLLER", "schäfer", "oneill", "o’neill", "李明", "li ming", "odegard", "oedegaard"]
SEARCHES += ["vanderberg", "berg, piet", "ann", "oakfeild", "annmarie gross", "lukasz", "łukasz", "петров", "petrov"]
SEARCHES += ["nilsne", "secret", "an"]
HOUR = 3600 * 1000


@pytest.fixture
def page(new_page):
    return with_the_decision(new_page())


def test_search_by_name_finds_what_the_server_finds(page, fest, organiser):
    fest.import_list("Name;Email\n" + "".join(f"{name};secret{n}@example.org\n" for n, name in enumerate(NAMES)))
    gate = fest.gate(None)
    found = page.evaluate(
        """async ([sent, searches]) => {
          const [{ searchNames }, bundle] = [await import("/js/offline/names.js"), new offline.Bundle()];
          bundle.take(sent);
          const uuids = (people = []) => people.map(({ uuid }) => uuid);
          return searches.map((text) => searchNames(bundle, text)).map((each) => [each?.people, each?.near].map(uuids));
        }""",
        [bundle(fest, gate), SEARCHES],
    )
    for text, offline in zip(SEARCHES, found, strict=True):
        parts = organiser.get(f"{gate['scan_url']}/search", q=text).text.partition("data-near")[::2]
        assert offline == [re.findall(r'data-person="([^"]+)"', part) for part in parts], text
    missed = [text for text, offline in zip(SEARCHES, found, strict=True) if offline == [[], []]]
    assert missed == ["secret", "an"]


def test_code_from_a_reader_with_another_layout_is_read_as_by_the_server(page, fest, site):
    typed = ["àà&é\"'(-è_", "Q§!", " yßz ", "BCDF", "qzerty,;:!", "ä€", ""]
    offline = page.evaluate("async (typed) => typed.map((await import('/js/offline/keyboards.js')).readings)", typed)
    assert offline == [[each, *other_readings(each)] for each in typed]
    fest.post("credentials", participant_id=fest.person()["id"], identifier="0012345678")
    gate = fest.gate(site)
    result = page.evaluate(
        """async ([sent, identifier]) => {
          const bundle = new offline.Bundle();
          bundle.take(sent);
          return (await offline.decide(bundle, [], { identifier }, Date.parse(sent.generated_at))).answer.result;
        }""",
        [bundle(fest, gate), typed[0]],
    )
    assert (result, fest.scan(gate, typed[0])["result"]) == ("granted", "granted")


def test_clock_follows_the_true_time_when_the_devices_own_is_set(page):
    """Each step is what happens and how many hours, and after each the device tells the true time in hours."""
    stories = {
        "slow, then put right": [("set", -24), ("contact", 0), ("pass", 1), ("set", 24), ("pass", 1)],
        "fast, then put right": [("set", 24), ("contact", 0), ("set", -24), ("reload", 0), ("pass", 1)],
        "asleep": [("set", -24), ("contact", 0), ("sleep", 3), ("pass", 1)],
        "reset while closed": [("contact", 0), ("pass", 1), ("close and set", -9000), ("pass", 1)],
    }
    errors = page.evaluate(
        """async ([stories, hour]) => {
          const { Clock } = await import("/js/offline/clock.js");
          return stories.map((steps) => {
            localStorage.clear();
            let [truth, device, steady] = [2e12, 2e12, 0];
            [Date.now, performance.now] = [() => device, () => steady];
            let clock = new Clock();
            return steps.map(([what, hours]) => {
              device += hours * hour;
              if (what === "pass" || what === "sleep") truth += hours * hour;
              if (what === "pass") steady += hours * hour;
              if (what === "contact") clock.set(truth, device);
              if (what === "reload" || what === "close and set") clock = new Clock();
              return (clock.now - truth) / hour;
            });
          });
        }""",
        [list(stories.values()), HOUR],
    )
    for (name, steps), error in zip(stories.items(), errors, strict=True):
        assert set(error[steps.index(("contact", 0)) :]) == {0}, name
