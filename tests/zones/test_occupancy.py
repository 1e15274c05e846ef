from tests.support.occupancy import count, undo


def test_corrected_count_goes_on_rightly_as_people_come_and_go(fest, site, at, organiser):
    gate, ada, bo = fest.gate(site, direction="both"), fest.person(), fest.person("Bo Tarn")
    fest.scan(gate, ada)
    at("Fri 12:01")
    fest.scan(gate, bo)
    organiser.post(f"{fest.pages}/zones/{site['id']}/count", count=10)
    assert count(fest, site) == 10
    fest.post(f"zones/{site['id']}/occupancy", count=1)
    at("Fri 12:02")
    fest.scan(gate, ada, action="access_out")
    assert count(fest, site) == 1
    entry = fest.scan(gate, ada)
    assert count(fest, site) == 2
    fest.post(f"zones/{site['id']}/occupancy", count=0)
    at("Fri 12:03")
    undo(fest, fest.scan(gate, bo))
    undo(fest, entry)
    assert count(fest, site) == 0
    fest.post(f"zones/{site['id']}/occupancy", 422, count=-1)


def test_people_in_a_deleted_zone_stay_in_its_parent(fest, site):
    pit, ada = fest.zone("Pit", parent_zone_id=site["id"]), fest.person()
    gate = fest.gate(pit)
    fest.scan(gate, ada)
    fest.delete(f"checkpoints/{gate['id']}")
    fest.delete(f"zones/{pit['id']}")
    assert count(fest, site) == 1
    fest.scan(fest.gate(site, direction="out"), ada)
    assert count(fest, site) == 0
