"""What the log records, and for whom."""

import click
import pytest
from sqlalchemy import delete, event, update
from sqlalchemy.exc import IntegrityError

from portal.core import audit
from portal.core.db import work
from portal.core.db.database import db
from portal.entitlements import evaluation
from portal.participants.models import Participant
from tests.imports.test_levels import migrate
from tests.support.allocations import Band
from tests.support.audit import changes, summaries, whole_log
from tests.support.pages import Visitor
from tests.support.registration import add_form, decide, responses, volunteer
from tests.support.shifts import add_shift


def test_change_has_its_before_and_after_its_author_and_its_door(fest, organiser):
    ada = fest.person(phone="41234567", fields={"Diet": "Vegan", "Shirt": "M"})
    fest.patch(f"participants/{ada['id']}", phone="99999999", fields={"Diet": "Fish", "Shirt": "M"})
    fest.patch(f"participants/{ada['id']}", phone="99999999")
    organiser.post(f"{fest.pages}/people/{ada['id']}/block", blocked="true")
    added, edited, blocked = changes(fest, kind="participants")
    assert (added["action"], added["before"], added["after"]["name"]) == ("added", None, "Ada Quill")
    assert edited["before"] == {"phone": "41234567", "fields": {"Diet": "Vegan"}}
    assert edited["after"] == {"phone": "99999999", "fields": {"Diet": "Fish"}}
    assert (edited["door"], edited["who"]) == ("api", f"{fest.owner.email}, Token “tests”")
    assert (blocked["door"], blocked["who"], blocked["participant_id"]) == ("page", fest.owner.email, ada["id"])
    assert blocked["summary"] == "Changed · Person · Ada Quill · Status: Active → Blocked"


def test_refused_change_leaves_no_trace(app, fest):
    ada = fest.person()
    before = changes(fest)
    with app.app_context():
        db.session.get_one(Participant, ada["id"]).phone = "1"
        db.session.flush()
        work.rollback()
        work.commit()
    fest.post("participants", 422, name="Bo", group_ids=[10**9])
    assert changes(fest) == before


def test_rules_act_for_whoever_set_them_off_also_in_a_job(fest, monkeypatch):
    ada, bo, lunch = fest.person(), fest.person("Bo"), fest.item(per_day=True)
    rule = fest.rule(lunch, name="Crew eat")
    monkeypatch.setattr(evaluation, "AT_ONCE", 1)
    fest.finish(fest.patch(f"entitlement-rules/{rule['id']}", quantity=2))
    monkeypatch.undo()
    fest.patch(f"participants/{bo['id']}", participant_type="guest")
    assert summaries(fest, door="rule", participant_id=bo["id"]) == [
        "Added · Entitlement · Bo · Lunch: 1 a day, by the rule “Crew eat”",
        "Changed · Entitlement · Bo · Lunch: 1 a day → 2 a day, by the rule “Crew eat”",
        "Revoked · Entitlement · Bo · Lunch: 2 a day, by the rule “Crew eat”",
    ]
    by_rules = changes(fest, door="rule", participant_id=ada["id"])
    assert [each["who"] for each in by_rules] == [f"{fest.owner.email}, Token “tests”"] * 2


def test_parts_of_a_thing_are_logged_with_it_and_deleted_things_keep_their_names(fest):
    bar, stage, camp = fest.group(), fest.zone("Stage"), fest.zone("Camp")
    item = fest.pass_for(stage)
    rule = fest.rule(item, bar)
    fest.patch(f"entitlement-items/{item['id']}", zone_ids=[stage["id"], camp["id"]])
    fest.patch(f"entitlement-rules/{rule['id']}", criteria=[{"criteria_type": "all_guests"}])
    fest.patch(f"entitlement-rules/{rule['id']}", priority=rule["priority"])
    fest.patch("", settings={"pii_level": "none"})
    fest.delete(f"groups/{bar['id']}")
    assert summaries(fest, action="changed") == [
        "Changed · Item · Crew pass · Zones: Stage → Stage, Camp",
        "Changed · Rule · A rule · Who: Bar → Guests",
        "Changed · Festival · Testival · Names at checkpoints: Whole name → No name",
    ]
    assert summaries(fest, action="deleted") == ["Deleted · Group · Bar · Type: Section"]


def test_import_logs_each_person_it_adds_or_changes(fest):
    fest.import_list("Name,Email,Phone,Section\nAda,ada@example.org,41234567,Bar\nBo,bo@example.org,,Bar\n")
    fest.import_list("Name,Email,Phone,Section\nAda,ada@example.org,99999999,Bar\nBo,bo@example.org,,Bar\n")
    logged = changes(fest, q="ada")
    assert [(each["kind"], each["action"]) for each in logged] == [
        ("participants", "added"),
        ("credentials", "added"),
        ("group_members", "added"),
        ("participants", "changed"),
    ]
    assert logged[-1]["summary"].endswith("Ada · Phone: 41234567 → 99999999")
    assert {(each["door"], each["who"]) for each in logged} == {("import", f"{fest.owner.email}, Token “tests”")}
    assert len(changes(fest, q="bo")) == 3


def test_level_migration_and_shift_import_are_imports(fest):
    migrate(fest)
    by_hand = [each for each in fest.all("entitlements") if not each["entitlement_rule_id"]]
    given = changes(fest, door="import", kind="entitlements", action="added")
    assert {each["subject_id"] for each in given} == {each["id"] for each in by_hand} != set()
    placed = fest.import_list("shift-plan.csv", path="shift-imports")["assignments"]
    assert len(changes(fest, door="import", kind="shift_assignments")) == placed > 0


def test_bulk_giving_and_all_that_a_deletion_takes_with_it_are_logged(fest):
    bar, radio = fest.group(), fest.item("Radio", "returnable")
    ada, bo = (fest.person(name, group_ids=[bar["id"]]) for name in ("Ada", "Bo"))
    fest.post("entitlements/bulk", participant_ids=[ada["id"], bo["id"]], entitlement_item_id=radio["id"])
    assert [each["participant_id"] for each in changes(fest, kind="entitlements")] == [ada["id"], bo["id"]]
    earlier = len(changes(fest))
    fest.delete(f"participants/{ada['id']}")
    assert {each.split(" · Type")[0] for each in summaries(fest)[earlier:]} == {
        "Deleted · Group membership · Ada · Bar",
        "Changed · Credential · Ada · QR code · Status: Active → Revoked",
        "Revoked · Entitlement · Ada · Radio",
        "Deleted · Person · Ada",
    }
    fest.delete(f"groups/{bar['id']}")
    assert summaries(fest, participant_id=bo["id"])[-1] == "Deleted · Group membership · Bo · Bar"


def test_links_and_devices_say_whose_they_are(app, fest):
    band, form, phone = Band(fest), add_form(fest), Visitor(app)
    band.manager().add("Ann Ash", band.passes)
    phone.post(form["url"], {"name": "Bo", "email": "bo@example.org"})
    phone.post(f"{volunteer(fest)['page']}/{add_shift(fest, 'Sat 10:00')['id']}/claim")
    assert {(each["who"], each["kind"]) for each in changes(fest, door="link")} >= {
        ("Tour manager of Moth Parade", "participants"),
        ("Tour manager of Moth Parade", "entitlements"),
        ("Applicant at “Volunteers”", "form_responses"),
        ("Ada, on their own page", "shift_assignments"),
    }
    device = fest.post("devices", name="Tent phone", checkpoint_ids=[fest.gate(band.zone)["id"]])
    phone.post("/pair", code=device["pairing_code"])
    [paired] = summaries(fest, door="device")
    assert "Tent phone" in paired
    assert "Paired: none → 16 Jul 2027, 12:00" in paired


def test_command_is_told_from_what_the_server_does_by_itself(app, fest):
    ada = fest.person()

    def rename(name):
        with app.app_context(), work.unit_of_work():
            db.session.get_one(Participant, ada["id"]).name = name

    click.command()(lambda: rename("By hand")).main([], standalone_mode=False)
    rename("By itself")
    assert [each["door"] for each in changes(fest, action="changed")] == ["command", "system"]


def test_no_code_token_link_or_password_is_kept(app, fest, organiser):
    band, form, ada = Band(fest), add_form(fest), volunteer(fest, fields={"Ticket code": "TICKET-778899"})
    wristband = fest.post("credentials", participant_id=ada["id"], identifier="WRISTBAND-00123")
    new = fest.post(f"credentials/{wristband['id']}/replace")
    fest.import_list("Name,Barcode\nBo,BARCODE-445566\n")
    gate = fest.post("checkpoints", name="Gate", checkpoint_type="gate", zone_id=band.zone["id"], is_public=True)
    device = fest.post("devices", name="Phone", checkpoint_ids=[gate["id"]])
    Visitor(app).post("/pair", code=device["pairing_code"])
    Visitor(app).post(form["url"], {"name": "Cy", "email": "cy@example.org"})
    token, shift = fest.owner.post("tokens", name="Script", scope="read"), add_shift(fest)
    links = [band.link()["url"], gate["public_url"], form["url"], ada["page"].removesuffix("/shifts")]
    fest.get("audit-log.csv", q=ada["code"])
    fest.delete(f"participants/{ada['id']}")
    secrets = [ada["code"], new["identifier"], "00123", "445566", "778899", device["pairing_code"], token["token"]]
    secrets += [link.rpartition("/")[2] for link in links] + ["argon2", "gAAAA", "\\x"]
    secrets += filter(None, [shift.get("check_in_code")])
    log = whole_log(fest)
    assert "Script" in log
    assert "Moth Parade" in log
    assert [secret for secret in secrets if secret.lower() in log.lower()] == []


def test_scan_adds_nothing_to_the_log_and_never_asks_it(app, fest):
    ada, lunch = fest.person(), fest.item(total_inventory=5)
    fest.give(ada, lunch)
    catering, before, statements = fest.dispenser(lunch), changes(fest), []

    def note(_connection, _cursor, statement, *_):
        statements.append(statement)

    with app.app_context():
        engine = db.engine
    event.listen(engine, "before_cursor_execute", note)
    try:
        assert fest.scan(catering, ada)["result"] == "granted"
    finally:
        event.remove(engine, "before_cursor_execute", note)
    assert ([each for each in statements if "audit" in each], changes(fest)) == ([], before)


def test_erasure_blanks_a_persons_values_back_to_their_application(app, fest):
    form, bo = add_form(fest, {"label": "Diet"}), fest.person("Bo", phone="41234567")
    Visitor(app).post(form["url"], {"name": "Zelda", "email": "zelda@example.org", "answers.diet": "Vegan"})
    decide(fest, form, responses(fest, form)[0], "accepted")
    zelda = fest.named("Zelda")
    with app.app_context(), work.unit_of_work():
        assert audit.entries_about(zelda["id"])[0]["after"]["answers"] == {"diet": "Vegan"}
    fest.post(f"participants/{zelda['id']}/erase", confirm=True)
    assert not any(word in whole_log(fest).lower() for word in ("zelda", "vegan"))
    *earlier, erasure = changes(fest, participant_id=zelda["id"])
    assert ({each["erased"] for each in earlier}, erasure["action"]) == ({True}, "erased")
    assert changes(fest, participant_id=bo["id"])[0]["after"]["phone"] == "41234567"


@pytest.mark.parametrize(
    "statement",
    [
        update(audit.AuditEntry).values(user_id=None),
        update(audit.AuditChange).values(after={"name": "Someone else"}),
        update(audit.AuditChange).values(name=None, before=None, after=None, erased=True, participant_id=None),
        delete(audit.AuditChange),
        delete(audit.AuditEntry),
    ],
)
def test_database_refuses_to_alter_the_log(app, fest, statement):
    fest.person()
    with app.app_context(), pytest.raises(IntegrityError, match="audit log cannot"), work.unit_of_work():
        db.session.execute(statement)
