"""Bulk work that commits on the way, or logs by hand, ends as the same work on one person does."""

from sqlalchemy import select

from portal.core.audit import AuditChange, AuditEntry
from portal.core.db.database import db
from portal.participants import members
from portal.scanning import desk_parties
from tests.support.allocations import Band


def band_of_three(fest):
    band = Band(fest)
    gifts = [band.distribute(band.passes, name) for name in ("Ada Quill", "Bo Marsh", "Cy Thorne")]
    return band, gifts, [gift["participant_id"] for gift in gifts]


def test_leavers_of_every_turn_give_back_what_they_had(fest, monkeypatch):
    monkeypatch.setattr(members, "_LEAVING_AT_A_TIME", 2)
    band, _gifts, ids = band_of_three(fest)
    assert band.left(band.passes) == 7
    fest.post(f"groups/{band.group['id']}/members", remove=ids)
    assert band.left(band.passes) == 10
    assert [person["group_ids"] for person in fest.all("participants")] == [[], [], []]


def test_a_group_is_checked_in_once_over_several_turns(fest, monkeypatch):
    monkeypatch.setattr(desk_parties, "_CHECKED_IN_AT_A_TIME", 2)
    band, _gifts, (ada, bo, cy) = band_of_three(fest)
    fest.post(f"participants/{ada}/block", reason="Barred")
    url = f"groups/{band.group['id']}/check-in"
    answer = fest.post(url)
    assert (answer["participant_ids"], answer["left_out"]) == ([bo, cy], [{"participant_id": ada, "name": "Ada Quill"}])
    assert fest.post(url)["participant_ids"] == []


def test_deleting_an_item_logs_each_revocation_as_leaving_does(app, fest):
    band, gifts, ids = band_of_three(fest)
    item_id = gifts[0]["entitlement_item_id"]
    fest.post(f"groups/{band.group['id']}/members", remove=ids[:1])
    fest.delete(f"entitlement-items/{item_id}")
    entries = select(AuditEntry.id).filter_by(festival_id=fest.id, kind="entitlements", action="revoked")
    with app.app_context():
        changes = db.session.scalars(select(AuditChange).where(AuditChange.entry_id.in_(entries))).all()
    assert sorted((each.subject_id, each.participant_id) for each in changes) == [
        (gift["id"], gift["participant_id"]) for gift in gifts
    ]
    for change in changes:
        assert change.before == {"entitlement_item_id": item_id, "revoked_at": None}
        assert change.after["revoked_at"]
        assert change.after.keys() == change.before.keys()
