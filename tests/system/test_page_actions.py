"""What an organiser does on the pages for the desk, approvals and mail, done by a script."""

from portal.allocations.models import Applicant
from portal.core.db import work
from portal.core.db.database import db


def test_applicants_are_approved_or_turned_down_and_duplicates_merged_or_kept(app, fest):
    band, listed = fest.group("The Tides", "performance"), [fest.person(name) for name in ("Ada Quill", "Bo Lind")]
    with app.app_context(), work.unit_of_work():
        for name in ("Ada Quill", "Bo Lind", "Cy Vance"):
            db.session.add(
                Applicant(festival_id=fest.id, group_id=band["id"], name=name, details={"name": name}, wishes={})
            )
    *wanted, unwanted = (each["id"] for each in fest.all("allocation-applicants", group_id=band["id"]))
    fest.delete(f"allocation-applicants/{unwanted}")
    assert fest.post("allocation-applicants/approve", applicant_ids=wanted) == {"short": []}
    pairs = {pair["listed_id"]: pair for pair in fest.all("duplicates")}
    fest.post("duplicates/merge", **pairs[listed[0]["id"]])
    fest.post("duplicates/dismiss", **pairs[listed[1]["id"]])
    assert [each["name"] for each in fest.all("participants")] == ["Ada Quill", "Bo Lind", "Bo Lind"]
    assert fest.all("duplicates") == fest.all("allocation-applicants") == []


def test_joining_a_group_gives_a_shirt_that_the_desk_hands_over_once(fest):
    ada, bar, shirt = fest.person(), fest.group(), fest.item("Shirt", "one_time")
    fest.rule(shirt, bar)
    fest.post(f"groups/{bar['id']}/members", add=[ada["id"]])
    answers = [fest.post(f"participants/{ada['id']}/hand-over", action="dispense", items=[shirt["id"]]) for _ in "12"]
    assert [each["reason"] for each in answers] == [None, "already_collected"]
    fest.post(f"groups/{bar['id']}/members", remove=[ada["id"]])
    assert fest.held(ada) == []


def test_mail_look_keeps_what_a_change_does_not_name(fest):
    fest.patch("mail-look", colour="#0b7285")
    fest.patch("mail-look", pass_subject="Welcome")
    assert (fest.get("mail-look")["colour"], fest.get("mail-look")["pass_subject"]) == ("#0b7285", "Welcome")
