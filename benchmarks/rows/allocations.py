"""The grid of allocations with every cell filled, and a tour manager's page."""

from collections.abc import Iterator

from flask.sessions import SecureCookieSessionInterface
from sqlalchemy import select

from benchmarks.measuring import Bench, Row, median_seconds
from portal.accounts.models import Membership, User
from portal.allocations import allocations
from portal.core import work
from portal.core.database import db
from portal.festivals.models import Festival


def measure(bench: Bench) -> Iterator[Row]:
    api, app = bench.api, bench.server.app
    bands = [group["id"] for group in api.get("groups", kind="performance", per_page=500)["data"]]
    shares = [allocations.Share(entitlement_item_id=item_id, quantity=20) for item_id in bench.workload.items.values()]
    with app.app_context(), work.unit_of_work():
        festival = db.session.get_one(Festival, bench.workload.festival_id)
        allocations.give_package(festival, allocations.PackageFields(group_ids=bands, shares=shares))
        owners = select(User).join(Membership).where(Membership.organisation_id == festival.organisation_id)
        session = {"_user_id": db.session.scalars(owners).first().get_id()}
    signed_in = {"Cookie": f"stagedoor={SecureCookieSessionInterface().get_signing_serializer(app).dumps(session)}"}
    people = api.get("participants", group_id=bands[0])["data"]
    for allocation in api.get("allocations", group_id=bands[0])["data"]:
        for person in people[:10]:
            api.post(f"allocations/{allocation['id']}/distribute", participant_id=person["id"])

    def load(page: tuple[str, bytes]) -> None:
        assert page[1] in api.send("GET", page[0], headers=signed_in)

    grid = f"/festivals/{festival.id}/allocations", b"data-grid"
    yield bench.in_p(f"Page: allocations, {len(bands)} bands", median_seconds(load, [grid] * 15), 2, 0.5)
    roster = api.post("allocation-links", group_id=bands[0])["url"], b"Your people"
    yield bench.in_p(f"Page: tour manager, {len(people)} people", median_seconds(load, [roster] * 15), 2, 0.5)
