from contextlib import contextmanager

import pytest
from sqlalchemy import event

from portal.core.db.database import db
from portal.reports import shared_figures
from portal.reports.registry import REPORTS

pytestmark = pytest.mark.sqlite_only

LISTS = ["", "/live", "/people", "/scans", "/gear", "/groups", "/items", "/rules", "/zones", "/checkpoints", "/devices"]
LISTS += ["/shifts", "/allocations", "/mail"]


@contextmanager
def counting(app):
    statements = []

    def note(connection, cursor, statement, *rest):
        statements.append(statement)

    with app.app_context():
        engine = db.engine
    event.listen(engine, "before_cursor_execute", note)
    yield statements
    event.remove(engine, "before_cursor_execute", note)


def add_a_corner(fest, number, people):
    """A zone with all that can belong to it, and its people's scans."""
    zone, group = fest.zone(f"Zone {number}"), fest.group(f"Group {number}")
    meal, radio = fest.item(f"Meal {number}", per_day=True, price=2), fest.item(f"Radio {number}", "returnable")
    for item in (fest.pass_for(zone, f"Pass {number}"), meal, radio):
        fest.rule(item, group)
    fest.rule(meal, "all_guests")
    fest.post("allocations", group_id=group["id"], entitlement_item_id=meal["id"], quantity=5)
    gate, desk = fest.gate(zone, f"Gate {number}"), fest.dispenser(meal, radio, name=f"Desk {number}")
    fest.post("devices", name=f"Phone {number}", checkpoint_ids=[gate["id"]])
    for each in range(people):
        person = fest.person(f"<i>{number}.{each}</i>", group_ids=[group["id"]], fields={"Diet": f"Diet {each}"})
        fest.scan(gate, person)
        fest.scan(desk, person, action="dispense")
    fest.scan(gate, "unknown")
    return person


def test_no_page_asks_more_of_the_database_as_the_rows_grow(app, fest, organiser, at):
    def queries():
        counts = {}
        for path in [*LISTS, f"/people/{person['id']}", *(f"/reports/{name}" for name in REPORTS)]:
            organiser.get(fest.pages + path)  # Fills the set-up cache.
            at(next(minutes))  # Outdates the shared figures.
            with counting(app) as statements:
                page = organiser.get(fest.pages + path)
            assert page.url.path == fest.pages + path
            assert "<i>" not in page.text
            counts[path] = len(statements)
        return counts

    minutes = (f"Fri 12:{minute:02}" for minute in range(1, 60))
    person = add_a_corner(fest, 0, 2)
    few = queries()
    for number in (1, 2):
        add_a_corner(fest, number, 4)
    assert queries() == few


def test_screens_share_the_dashboards_figures(app, fest, organiser, monkeypatch):
    monkeypatch.setattr(shared_figures, "_KEPT_FOR_ITS_COST_TIMES", 10**6)
    add_a_corner(fest, 0, 1)
    first = fest.get("dashboard")
    with counting(app) as statements:
        assert fest.get("dashboard") == first
    assert not [statement for statement in statements if "scans" in statement or "entitlements" in statement]


def test_report_with_no_data_says_so(fest, organiser):
    for name in REPORTS:
        assert "Nothing to show" in organiser.get(f"{fest.pages}/reports/{name}").words, name
    organiser.get(f"{fest.pages}/reports/unknown", 404)


@pytest.mark.parametrize(
    ("name", "filters", "message"),
    [
        ("gates", {"day": "Friday"}, "Enter a date like"),
        ("gates", {"checkpoint_id": 2**40}, "no checkpoint with that id"),
        ("catering", {"split": "shoe"}, "Split by type"),
        ("consumption", {"entitlement_item_id": 2**40}, "no item with that id"),
        ("arrivals", {"group_id": "x"}, "Enter a whole number"),
        ("occupancy", {"zone_id": 2**40}, "nothing of this kind"),
    ],
)
def test_bad_filter_gets_a_message_beside_the_filters(fest, organiser, name, filters, message):
    words = organiser.get(f"{fest.pages}/reports/{name}", 422, **filters).words
    assert message in words
    assert "Clear the filters" in words


def test_long_table_shows_its_first_rows_until_asked_for_all(fest, organiser):
    fest.import_list("Name\n" + "".join(f"Person {number:02}\n" for number in range(60)))
    page = f"{fest.pages}/reports/arrivals"
    assert "first 50 of 60 rows" in organiser.get(page).words
    assert "Person 59" in organiser.get(page, all="true").words


def test_overview_turns_from_a_checklist_into_the_dashboard_and_back(fest, organiser, at):
    def shown():
        words = organiser.get(fest.pages).words
        return "Print badges" in words, "people in any zone" in words

    assert shown() == (True, False)
    gate = fest.gate(None)
    assert shown() == (True, True)
    fest.scan(gate, "unknown")
    assert shown() == (False, True)
    at("Mon 06:00")
    assert shown() == (True, False)
