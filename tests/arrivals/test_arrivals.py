"""When someone counts as arrived."""

from tests.support.arrivals import come, names
from tests.support.reports import exported


def test_check_in_records_the_first_arrival_and_can_be_undone(fest, at):
    ada, bo = fest.person(), fest.person("Bo Tarn")
    assert ada["arrived_at"] is None
    url = f"participants/{ada['id']}/check-in"
    assert fest.post(url, collected_by_id=bo["id"])["arrived_at"] == "2027-07-16T10:00:00Z"
    at("Fri 13:00")
    again = fest.post(url)
    assert (again["arrived_at"], again["collected_by_id"]) == ("2027-07-16T10:00:00Z", bo["id"])
    assert (names(fest, arrived=True), names(fest, arrived=False)) == (["Ada Quill"], ["Bo Tarn"])
    [row] = exported(fest, "arrivals", table="come")
    assert (row["Where"], row["Collected by"]) == ("Accreditation desk", "Bo Tarn")
    assert (come(fest, day="2027-07-16"), come(fest, day="2027-07-17")) == (["Ada Quill"], [])
    fest.delete(url)
    assert (names(fest, arrived=True), come(fest)) == ([], [])


def test_first_scan_is_an_arrival_too_and_both_outlast_a_merge(fest, site, at):
    ada, twin, bo, other = (fest.person(name) for name in ("Ada", "Ada Q", "Bo", "Bo T"))
    fest.scan(fest.gate(site), twin)
    at("Fri 13:00")
    for person in (other, bo):
        fest.post(f"participants/{person['id']}/check-in", collected_by_id=twin["id"])
        at("Fri 14:00")
    for survivor, duplicate in ((ada, twin), (bo, other)):
        fest.post(f"participants/{survivor['id']}/merge", duplicate_id=duplicate["id"])
    found = [
        (each["name"], each["arrived_at"][11:16], each["collected_by_id"])
        for each in fest.all("participants", arrived=True)
    ]
    assert found == [("Ada", "10:00", None), ("Bo", "11:00", ada["id"])]
    assert come(fest) == ["Ada", "Bo"]
