"""Evaluating and previewing rules."""

from collections.abc import Iterator
from typing import Any

from benchmarks import workload
from benchmarks.client import Client
from benchmarks.history import add_assignments
from benchmarks.measuring import Bench, Row, median_seconds, seconds
from portal.core import work
from portal.entitlements.models import Rule


def measure(bench: Bench) -> Iterator[Row]:
    api, rules = bench.api, bench.workload.rules
    everyones_lunch, dinner_tier = rules[7], rules[10]

    def preview(quantity: int) -> None:
        assert api.post("entitlement-rules/preview", **dinner_tier | {"quantity": quantity})["changed"]

    def change(quantity: int) -> dict[str, Any]:
        started: dict[str, Any] = api.patch(f"entitlement-rules/{everyones_lunch['id']}", quantity=quantity)
        return started

    yield bench.in_p("Preview of a rule", median_seconds(preview, range(3, 8)), 20, 4)
    yield bench.in_p("Evaluation: one rule changed for everyone", seconds(lambda: api.finish(change(4))), 60, 20)
    started = change(everyones_lunch["quantity"])
    yield bench.in_p("Scan p95 during an evaluation", bench.scans_during(started), 2, 0.5)
    api.finish(started)
    yield bench.in_p("Evaluation: all 20 rules for everyone, from nothing", _from_nothing(bench), 200, 50)


def _from_nothing(bench: Bench) -> float:
    """In a second festival of the same people and shifts, whose rules have been off."""
    api = Client(bench.api.url, bench.api.token)
    twin = workload.build(api, bench.workload.people, rules_on=False)
    add_assignments(bench.server.app, twin.festival_id)
    with bench.server.app.app_context(), work.unit_of_work():
        for rule in Rule.all_of(twin.festival_id):
            rule.is_active = True

    def evaluate() -> None:
        result = api.finish(api.post(f"entitlement-rules/{twin.rules[0]['id']}/evaluate"))
        assert result is None or result["changed"] == len(twin.people)

    return seconds(evaluate)
