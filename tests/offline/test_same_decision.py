"""The Python engine and the scan page's JavaScript answer alike."""

from random import Random

from portal.engine.enums import Reason
from portal.engine.scans.verdicts import Remark
from portal.offline import encoding
from portal.scanning.wordings import WORDINGS
from tests.support.clock import CALENDAR, oslo
from tests.support.offline import bundle, with_the_decision
from tests.support.offline_cases import HEAD, World, lines_of, read_cases

RUN_CASE = """async ({ sent, steps }) => {
  const [bundle, ownScans, answers] = [new offline.Bundle(), [], []];
  bundle.take(sent);
  for (const step of steps) {
    if (step.undo) {
      ownScans.findLast(({ effect, undoneAt }) => effect && !undoneAt).undoneAt = 1;
      answers.push(null);
      continue;
    }
    const { answer, effect } = await offline.decide(bundle, ownScans, step, step.now);
    ownScans.push({ effect });
    answers.push(answer);
  }
  return answers;
}"""
TAKE = "(sent) => { bundle.take(sent); ownScans = ownScans.filter(({ undoneAt }) => !undoneAt); }"


def test_python_gives_every_answer_of_the_shared_cases(app):
    with app.app_context():
        for case in read_cases():
            world = World(case["bundle"])
            assert [world.answer(step) for step in case["steps"]] == [step["answer"] for step in case["steps"]], case[
                "name"
            ]


def test_javascript_gives_every_answer_of_the_shared_cases(new_page):
    page = with_the_decision(new_page(timezone_id="Pacific/Auckland"))
    head = HEAD | {"tallies": [], "day_starts": encoding.day_starts(CALENDAR, oslo("Wed 12:00"))}
    head["wordings"] = {str(code): list(wordings) for code, wordings in WORDINGS.items()}
    for case in read_cases():
        steps = [step | {"now": "at" in step and encoding.ms(oslo(step["at"]))} for step in case["steps"]]
        answers = page.evaluate(RUN_CASE, {"sent": head | case["bundle"], "steps": steps})
        lines = [lines_of(answer) if answer else ["undone"] for answer in answers]
        assert lines == [step["answer"] for step in steps], case["name"]


def test_shared_cases_reach_every_reason_and_wording():
    lines = [line for case in read_cases() for step in case["steps"] for line in step["answer"]]
    assert {line.split("|")[2] for line in lines if "|" in line} == {"", *Reason} - {Reason.NOT_IN_EVENT}
    for remark in set(Remark) - {Remark.GRANTED_OFFLINE, Remark.REFUSED_OFFLINE}:
        words = max(WORDINGS[remark][-1].replace(")s", "%(").split("%(")[::2], key=len)
        assert any(words in line for line in lines), remark


def test_phone_that_follows_the_changes_predicts_each_answer_of_the_server(fest, at, new_page):
    """With a refresh only now and then, so that both the bundle and the phone's own count are put to the test."""
    page, chance = with_the_decision(new_page()), Random(5)
    fest.patch("", settings={"scans_per_minute_per_user": 0})
    zone = fest.zone(capacity=2)
    items = [fest.item(per_day=True), fest.item("Radio", "returnable", total_inventory=2), fest.item("Bag", "one_time")]
    for item in (*items, fest.pass_for(zone)):
        fest.rule(item, quantity=2)
    people = [fest.person(name) for name in ("Ada Quill", "Bo Tarn", "Cy Vale")]
    posts = [
        (fest.gate(zone, direction="both", reentry="after_exit"), ["auto", "access_in"]),
        (fest.dispenser(*items), ["auto", "dispense", "return"]),
    ]
    for checkpoint, actions in posts:
        page.evaluate("() => { window.bundle = new offline.Bundle(); window.ownScans = []; }")
        last = None
        for turn in range(48):
            when = f"{'Fri' if turn < 24 else 'Sat'} {turn % 24:02}:00"
            at(when)
            if last is None or chance.random() < 0.4:
                last = bundle(fest, checkpoint, last)
                page.evaluate(TAKE, last)
            scan = {"identifier": chance.choice(people)["code"], "action": chance.choice(actions)}
            real = fest.post(f"checkpoints/{checkpoint['id']}/scan", **scan)
            predicted = page.evaluate(
                """async ([scan, now, scanId]) => {
                  const { answer, effect } = await offline.decide(bundle, ownScans, scan, now);
                  ownScans.push({ effect, scanId });
                  return answer;
                }""",
                [scan, encoding.ms(oslo(when)), real["scan_id"]],
            )
            for answer in (real, predicted):
                answer["items"] = [{k: v for k, v in item.items() if k != "transaction_id"} for item in answer["items"]]
            same = ("result", "reason", "colour", "message", "scan_type", "items", "kind", "headline", "time")
            assert [predicted[name] for name in same] == [real[name] for name in same], turn
            if real["colour"] in ("green", "yellow") and chance.random() < 0.25:
                # The bundle holds the scan by now, and the undo is known to the phone alone.
                last = bundle(fest, checkpoint, last)
                page.evaluate(TAKE, last)
                page.evaluate("() => { ownScans.at(-1).undoneAt = 1; }")
                fest.post(f"scans/{real['scan_id']}/undo")
