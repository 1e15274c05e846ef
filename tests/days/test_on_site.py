"""Whose days are which, as the API tells it."""

from tests.support.days import EVERY_DAY, FRI, SUN, THU


def test_own_days_go_before_those_of_the_groups(fest):
    apex = fest.post("groups", name="Apex Power", kind="company", days=[FRI, THU, THU])
    staff, driver = fest.person(group_ids=[apex["id"]]), fest.person("Bo", group_ids=[apex["id"]], days=[SUN])

    assert apex["days"] == [THU, FRI]
    assert (staff["days"], staff["days_on_site"]) == (None, [THU, FRI])
    assert (driver["days"], driver["days_on_site"]) == ([SUN], [SUN])
    assert fest.person("Cy")["days_on_site"] == EVERY_DAY


def test_a_day_outside_the_festival_is_refused(fest):
    for path, more in (("participants", {}), ("groups", {"kind": "tag"})):
        refusal = fest.post(path, 422, name="Late", days=[SUN, "2027-07-19"], **more)

        assert refusal["errors"]["days"][0].startswith("2027-07-19 lies outside the festival, which is 15")
