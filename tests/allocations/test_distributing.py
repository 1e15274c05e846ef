"""Allocations and what is handed out from them, through the API and the organiser's pages."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor

from tests.support.allocations import Band


def test_thirty_requests_at_once_for_the_last_four_passes_give_four(live):
    band = Band(live, passes=4)
    url = f"{live.prefix}/allocations/{band.passes['id']}/distribute"
    with ThreadPoolExecutor(30) as clients:
        answers = list(clients.map(lambda n: live.client.post(url, json={"participant": {"name": f"N{n}"}}), range(30)))
    assert Counter((each.status_code, each.json().get("code")) for each in answers) == {
        (201, None): 4,
        (409, "allocation_exhausted"): 26,
    }
    assert (band.left(band.passes), len(live.all("participants"))) == (0, 4)


def test_same_pass_twice_uses_one_and_a_daily_unit_is_one_a_day(fest):
    band = Band(fest)
    first = band.distribute(band.passes, "Ada Quill")
    ada = fest.named("Ada Quill")
    assert (ada["participant_type"], ada["group_ids"]) == ("travel_party", [band.group["id"]])
    assert band.distribute(band.passes, ada, quantity=3)["id"] == first["id"]
    band.distribute(band.dinners, ada, quantity=2)
    dinners = band.distribute(band.dinners, ada)
    assert (dinners["quantity"], dinners["per_day"], band.left(band.passes), band.left(band.dinners)) == (3, True, 9, 5)


def test_allocation_is_one_for_a_group_and_item_and_never_below_what_is_given(fest, owner):
    band = Band(fest)
    band.distribute(band.dinners, "Ada", quantity=5)
    url = f"allocations/{band.dinners['id']}"
    assert fest.patch(url, 409, quantity=4)["code"] == "below_distributed"
    fest.delete(url, 409)
    fest.delete(f"groups/{band.group['id']}", 409)
    assert fest.patch(url, quantity=5)["remaining"] == 0
    band.allocate(band.dinner_item, 1, expect=409)
    band.allocate(owner.festival().item(), 1, expect=422)
    fest.post(f"{url}/distribute", 422)
    fest.post("allocation-links", 422, group_id=fest.group("Minor", "tag")["id"])


def test_unused_gifts_return_by_any_route_and_used_ones_do_not(fest):
    band = Band(fest)
    gifts = {name: band.distribute(band.passes, name) for name in ("Revoked", "Deleted", "Left", "Entered")}
    fest.scan(fest.gate(band.zone), fest.named("Entered"))
    fest.delete(f"entitlements/{gifts['Revoked']['id']}")
    fest.delete(f"participants/{gifts['Deleted']['participant_id']}")
    fest.patch(f"participants/{gifts['Left']['participant_id']}", group_ids=[])
    fest.delete(f"entitlements/{gifts['Entered']['id']}")
    assert (band.left(band.passes), fest.held(fest.named("Left"))) == (9, [])


def test_new_schedule_reaches_what_is_already_given(fest):
    band = Band(fest)
    gift, evening = band.distribute(band.dinners, "Ada"), fest.schedule(valid_time_from="17:00", valid_time_to="21:00")
    fest.patch(f"allocations/{band.dinners['id']}", entitlement_schedule_id=evening["id"])
    assert fest.get(f"entitlements/{gift['id']}")["entitlement_schedule_id"] == evening["id"]
    fest.delete(f"entitlement-schedules/{evening['id']}", 409)


def test_package_is_all_or_nothing_and_the_grid_warns_of_the_stock(fest, organiser):
    band, other = Band(fest), fest.group("Kiosk", "company")
    fest.patch(f"entitlement-items/{band.dinner_item['id']}", total_inventory=39)
    band.distribute(band.dinners, "Ada", quantity=3)
    package = {"group_ids[]": [other["id"], band.group["id"]], "shares.0.entitlement_item_id": band.dinner_item["id"]}
    refused = organiser.post(f"{fest.pages}/allocations/package", package | {"shares.0.quantity": 2}, 409)
    assert "Moth Parade has already handed out 3 of Dinner" in refused.words
    assert fest.all("allocations", group_id=other["id"]) == []
    grid = organiser.post(f"{fest.pages}/allocations/package", package | {"shares.0.quantity": 5}).words
    assert "3 given · 2 left" in grid
    assert "Needs 40, stock is 39" in grid
