"""The benchmark's festival, with gates both ways and counters whose limits are known and get reached."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from flask import Flask
from sqlalchemy import select

from benchmarks.client import Client
from benchmarks.workload import Workload
from portal.core.db import work
from portal.core.db.database import db
from portal.engine.zones import Place
from portal.scanning.models import Scan
from portal.zones import presence

SUPPERS_AT_FIRST, SUPPERS_LATER = 1, 2


class Post(NamedTuple):
    id: int
    item_id: int | None = None
    is_returnable: bool = False
    is_exit: bool = False


@dataclass
class Site:
    workload: Workload
    posts: list[Post] = field(default_factory=list)
    allowed: dict[int, int] = field(default_factory=dict)  # For each item, what one person may have at first.
    stock: dict[int, int] = field(default_factory=dict)
    supper_rule: dict[str, Any] = field(default_factory=dict)


def place_people(app: Flask) -> None:
    """The workload logs entries but moves nobody, and the recount needs a log and counters that agree at the start."""
    entries = select(Scan.participant_id, Scan.zone_id, Scan.day, Scan.scanned_at).order_by(Scan.scanned_at)
    with app.app_context(), work.unit_of_work():
        rows = db.session.execute(entries.filter_by(scan_type="access_in", result="granted"))
        for person, place in {person: Place(*place) for person, *place in rows}.items():
            presence.move(person, presence.find_place(person), place)


def build_site(api: Client, workload: Workload, minutes: float) -> Site:
    site = Site(workload)
    for zone in (0, 1, 4):
        for direction in ("in", "out"):
            fields = {"checkpoint_type": "gate", "zone_id": workload.zones[zone], "config": {"direction": direction}}
            gate = api.post("checkpoints", name=f"Zone {zone} {direction}", **fields)
            site.posts += [Post(gate["id"], is_exit=direction == "out")] * (2 if direction == "in" and zone < 4 else 1)
    for name, item_type, allowed, stock in [
        ("Water", "consumable", 3, None),
        ("Cap", "one_time", 1, 5 + round(40 * minutes)),
        ("Torch", "returnable", 1, 15),
        ("Supper", "consumable", SUPPERS_AT_FIRST, None),
    ]:
        item = api.post("entitlement-items", name=name, item_type=item_type, total_inventory=stock)["id"]
        everyone = [{"criteria_type": "all_participants"}]
        rule = api.post("entitlement-rules", name=name, entitlement_item_id=item, criteria=everyone, quantity=allowed)
        api.finish(rule)
        counter = api.post("checkpoints", name=name, checkpoint_type="dispenser", entitlement_item_ids=[item])
        site.posts.append(Post(counter["id"], item, item_type == "returnable"))
        site.allowed[item] = allowed
        if stock:
            site.stock[item] = stock
        if name == "Supper":
            site.supper_rule = rule
    return site
