"""The outlook and the overview, with days, a requirement and locations in zones in use. It takes them out again."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from sqlalchemy import update

from benchmarks.measuring import Bench, Row, median_seconds
from portal.core.db import work
from portal.core.db.database import db
from portal.shifts.models import Shift

SECTIONS_WITH_DAYS = 5


def measure(bench: Bench) -> Iterator[Row]:
    day = bench.api.get(bench.api.prefix)["end_date"]

    def look(_round: int) -> None:
        kinds = {each["kind"] for each in bench.api.get("outlook", day=day)["data"]}
        assert kinds >= {"shift_zone", "requirement_missing"}, kinds

    with _all_in_use(bench, day):
        yield bench.in_p("Outlook for one day", median_seconds(look, range(5)), 20, 4)
        for title, (path, expected) in {
            "Outlook for one day, as a page": (f"outlook?day={day}", b"</html>"),
            "Outlook's strip of all days": ("outlook/days", b"to fix"),
            "The overview's checks that read everyone": ("to-dos", b"in the outlook"),
        }.items():
            yield bench.in_p(title, median_seconds(partial(bench.visit, expected=expected), [path] * 5), 20, 4)
        overview = f"{bench.server.url}/festivals/{bench.workload.festival_id}"
        yield bench.in_p("Page: the overview", median_seconds(bench.visit, [overview] * 15), 2, 0.5)


@contextmanager
def _all_in_use(bench: Bench, day: str) -> Iterator[None]:
    api, zones = bench.api, bench.workload.zones
    locations = [api.post("locations", name=f"Place {n}", zone_id=zone)["id"] for n, zone in enumerate(zones)]
    sections = api.get("groups", kind="section", per_page=SECTIONS_WITH_DAYS)["data"]

    def set_up(location_ids: list[int] | list[None], days: list[str] | None) -> None:
        with bench.server.app.app_context(), work.unit_of_work():
            for n, location_id in enumerate(location_ids):
                some = Shift.festival_id == bench.workload.festival_id, Shift.id % len(location_ids) == n
                db.session.execute(update(Shift).where(*some).values(location_id=location_id))
        api.patch(f"zones/{zones[4]}", restricted=days is not None)
        for section in sections:
            api.patch(f"groups/{section['id']}", days=days)
        api.finish(api.post(f"entitlement-rules/{bench.workload.rules[0]['id']}/evaluate"))

    criteria = [{"criteria_type": "all_crew"}]
    requirement = api.post("requirements", name="Safety", criteria=criteria, zone_ids=zones[4:5])
    set_up(locations, [day])
    try:
        yield
    finally:
        set_up([None], None)
        for path in (f"requirements/{requirement['id']}", *(f"locations/{each}" for each in locations)):
            api.send("DELETE", path)
