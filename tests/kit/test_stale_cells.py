"""Two pages save one value at a time, and not through a `Form`."""

from tests.support.allocations import Band
from tests.support.shifts import add_shift, assign


def test_cell_of_the_grid_does_not_overwrite_a_newer_number(fest, organiser):
    band = Band(fest, passes=10)
    fest.patch(f"allocations/{band.passes['id']}", quantity=12)

    def save(quantity, shown):
        cell = {"group_id": band.group["id"], "entitlement_item_id": band.pass_item["id"]}
        headers = {"X-CSRFToken": organiser.csrf_token(), "HX-Request": "true"}
        cells = [cell | {"quantity": quantity, "shown": shown}]
        return organiser.client.post(f"{fest.pages}/allocations/cells", json={"cells": cells}, headers=headers)

    assert "All areas for Moth Parade to 12" in save(4, shown=10).text
    assert band.left(band.passes) == 12
    assert (save(4, shown=12).status_code, band.left(band.passes)) == (200, 4)


def test_hours_do_not_overwrite_those_recorded_meanwhile(fest, organiser):
    ada, shift = fest.person(), add_shift(fest, "Fri 08:00")
    assign(fest, shift, ada)
    url = f"{fest.pages}/shifts/{shift['id']}/attendance/{ada['id']}"
    organiser.post(url, hours_worked=3, hours_shown="")
    assert "someone has just recorded 3 hours" in organiser.post(url, hours_worked=5, hours_shown="").words
    assert "Saved." in organiser.post(url, hours_worked=5, hours_shown="3").words
