def test_zones_are_listed_as_a_tree_and_cannot_lie_inside_themselves(fest):
    site = fest.zone("Site")
    inner = fest.zone("Backstage", parent_zone_id=site["id"])
    [root] = fest.all("zones")
    assert [child["name"] for child in root["children"]] == ["Backstage"]
    assert "itself" in fest.patch(f"zones/{site['id']}", 422, parent_zone_id=inner["id"])["detail"]


def test_zones_nest_at_most_twenty_deep(fest):
    parent = None
    for _ in range(20):
        parent = fest.zone(parent_zone_id=parent)["id"]
    assert "20 deep" in fest.zone(expect=422, parent_zone_id=parent)["detail"]
