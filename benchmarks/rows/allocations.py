"""The grid of allocations with every cell filled, and a tour manager's page."""

from collections.abc import Iterator

from benchmarks.measuring import Bench, Row, median_seconds
from portal.allocations import allocations
from portal.core.db import work
from portal.core.db.database import db
from portal.festivals.models import Festival


def measure(bench: Bench) -> Iterator[Row]:
    api, app = bench.api, bench.server.app
    bands = [group["id"] for group in api.get("groups", kind="performance", per_page=500)["data"]]
    shares = [allocations.Share(entitlement_item_id=item_id, quantity=20) for item_id in bench.workload.items.values()]
    with app.app_context(), work.unit_of_work():
        festival = db.session.get_one(Festival, bench.workload.festival_id)
        allocations.give_package(festival, allocations.PackageFields(group_ids=bands, shares=shares))
    people = api.get("participants", group_id=bands[0])["data"]
    for allocation in api.get("allocations", group_id=bands[0])["data"]:
        for person in people[:10]:
            api.post(f"allocations/{allocation['id']}/distribute", participant_id=person["id"])

    grid = median_seconds(lambda path: bench.visit(path, b"data-grid"), ["allocations"] * 15)
    yield bench.in_p(f"Page: allocations, {len(bands)} bands", grid, 2, 0.5)
    link = api.post("allocation-links", group_id=bands[0])["url"]
    roster = median_seconds(lambda url: bench.visit(url, b"Your people"), [link] * 15)
    yield bench.in_p(f"Page: tour manager, {len(people)} people", roster, 2, 0.5)
