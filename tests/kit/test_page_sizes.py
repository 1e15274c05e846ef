"""No page passes 300 kB in a festival of 300 acts and 60 items."""

import html
import re
from urllib.parse import urlsplit

import pytest

from portal.allocations.models import Allocation
from portal.core.db import work
from portal.festivals.records import add_many
from tests.support import tour

pytestmark = [pytest.mark.sqlite_only, pytest.mark.slow]
ACTS, ITEMS, MOST_BYTES = 300, 60, 300_000


def fill(app, fest):
    """Each act has a member and six allocations, and each item a rule. Returns addresses that no page links to."""
    rows = "".join(f"Ada Quill {n},ada{n}@example.org,The Harbour Examples {n}\n" for n in range(ACTS))
    fest.import_list(f"Name,Email,Act\n{rows}")
    acts, zone = fest.all("groups", kind="performance"), fest.zone()
    kinds = ("consumable", "returnable", "one_time")
    items = [fest.item(f"Hospitality item {n}", kinds[n % 3], per_day=n % 3 == 0) for n in range(ITEMS - 1)]
    items.append(fest.pass_for(zone))
    assert (len(acts), len(items)) == (ACTS, ITEMS)
    shares = [
        {
            "festival_id": fest.id,
            "group_id": act["id"],
            "entitlement_item_id": items[(n + k) % ITEMS]["id"],
            "quantity": 8,
        }
        for n, act in enumerate(acts)
        for k in range(6 if n else ITEMS)
    ]
    with app.app_context(), work.unit_of_work():
        add_many(Allocation, shares)
    widest = fest.rule(items[0], *acts[:5])
    for item, act in zip(items, acts, strict=False):
        fest.rule(item, act, name=item["name"])
    fest.gate(zone)
    fest.dispenser(*items[:-1])
    fest.post("forms", name="Press")
    template = fest.post("badge-templates", name="Laminate", preset="a6")
    own = [f"rules/{widest['id']}/edit", f"allocations/groups/{acts[0]['id']}", f"badges/templates/{template['id']}"]
    return [fest.post("allocation-links", group_id=acts[0]["id"])["url"], *(f"{fest.pages}/{path}" for path in own)]


def sizes_from(app, visitor, starts):
    """Follows links, and opens one address of each page."""
    routes, wanted, sizes, waiting = app.url_map.bind(""), set(tour.page_rules(app)), {}, list(starts)
    for url in waiting:
        if not routes.test(path := urlsplit(url).path):
            continue
        rule, arguments = routes.match(path, return_rule=True)
        name = rule.rule.replace("<name>", arguments.get("name", ""))
        if rule.rule in wanted and name not in sizes:
            response = visitor.client.get(url)
            assert response.status_code < 500, url
            sizes[name] = len(response.content)
            waiting += map(html.unescape, re.findall(r'href="(/[^"#]*)', response.text))
    return sizes


def test_no_page_passes_300_kb(app, fest, organiser):
    sizes = sizes_from(app, organiser, [*fill(app, fest), *tour.without_ids(app, fest)])
    assert len(sizes) > 80
    assert {name: size for name, size in sizes.items() if size > MOST_BYTES} == {}
