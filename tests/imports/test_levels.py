import io

import httpx
import pytest
import xlsxwriter

from portal.imports.tables.delimited import read_delimited
from tests.support.cast import SAMPLES, new_owner
from tests.support.server import Server

FILES = {name: (SAMPLES / f"levels/{name}.csv").read_text() for name in ("levels", "accreditations", "lists")}


def parts(**texts):
    return [("file", (f"{name}.csv", text.encode())) for name, text in (FILES | texts).items() if text]


def send(fest, expect=None, options=None, **texts):
    return fest.request("POST", "migrations", expect, files=parts(**texts), data=options)


def migrate(fest, options=None, **texts):
    return fest.finish(send(fest, options=options, **texts))["result"]


def passes(fest, name):
    items = {item["id"]: item["name"] for item in fest.all("entitlement-items")}
    return sorted(items[each["entitlement_item_id"]] for each in fest.held(fest.named(name)))


def zones_by_level(fest):
    zones = {zone["id"]: zone["name"] for zone in fest.all("zones")}
    return {item["name"]: sorted(zones[id_] for id_ in item["zone_ids"]) for item in fest.all("entitlement-items")}


def everything(fest):
    paths = ("participants", "entitlements", "entitlement-items", "entitlement-rules", "zones", "groups", "credentials")
    return [row for path in paths for row in fest.all(path)]


def test_levels_accreditations_and_lists_become_passes_people_and_rules(fest):
    result = migrate(fest)
    assert [(row["what"], row["in_files"], row["here"]) for row in result["comparison"]] == [
        ("levels", 3, 3),
        ("people", 4, 4),
        ("accreditations", 5, 5),
        ("lists", 2, 2),
        ("collected", 2, 2),
    ]
    assert zones_by_level(fest) == {
        "Crew": ["Site"],
        "Backstage": ["Backstage", "Site"],
        "All areas": ["Backstage", "Green room", "Site", "Stage"],
    }
    assert (passes(fest, "Bjørn Ødegård"), passes(fest, "Dev Patel")) == (
        ["All areas", "Backstage"],
        ["Backstage", "Crew"],
    )
    ada, cleo = fest.named("Ada Quill"), fest.named("Cléo Vasseur")
    assert (ada["external_id"], cleo["participant_type"]) == ("volunteer:1", "travel_party")
    first = fest.get(f"entitlements/{ada['entitlements'][0]['id']}")
    assert (first["notes"], first["status"]) == ("Originally approved by: Tove Marsh", "active")
    assert [(each["modifier"], each["timestamp"]) for each in first["transactions"]] == [(0, "2027-07-15T07:30:00Z")]
    [stage] = [zone for zone in fest.all("zones") if zone["name"] == "Stage"]
    assert [fest.scan(fest.gate(stage), who)["result"] for who in (cleo, ada)] == ["granted", "denied"]


def test_dry_run_writes_nothing_and_a_second_run_changes_nothing(fest, at):
    dry = migrate(fest, {"dry_run": "true"})
    assert (dry["changes"]["accreditations"]["new"], dry["matches"], everything(fest)) == (5, False, [])
    migrate(fest)
    before = everything(fest)
    at("Fri 13:00")
    assert migrate(fest)["changes"]["accreditations"] == {"new": 0, "changed": 0, "removed": 0, "unchanged": 5}
    assert everything(fest) == before


def test_later_run_follows_the_files_and_keeps_what_was_changed_here(fest):
    migrate(fest)
    ada, cleo = fest.named("Ada Quill"), fest.named("Cléo Vasseur")
    fest.patch(f"participants/{ada['id']}", email="quill@example.org")
    fest.delete(f"entitlements/{cleo['entitlements'][0]['id']}")
    rows = [row for row in FILES["accreditations"].splitlines() if not row.startswith("104")]
    newer = "\n".join(rows).replace("Ada Quill", "Ada Marsh").replace("Stage,,2,NULL", "Bar,,1,16.07.2027 08:00")
    result = migrate(fest, accreditations=newer, levels=FILES["levels"].replace("; Green room", ""))
    assert result["changes"]["accreditations"] == {"new": 0, "changed": 1, "removed": 1, "unchanged": 3}
    assert (fest.named("Ada Marsh")["email"], fest.named("Ada Marsh")["code"]) == ("quill@example.org", ada["code"])
    assert [passes(fest, name) for name in ("Bjørn Ødegård", "Dev Patel", "Cléo Vasseur")] == [["Crew"], [], []]
    assert zones_by_level(fest)["All areas"] == ["Backstage", "Site", "Stage"]
    assert (result["matches"], result["comparison"][2]) == (False, {"what": "accreditations", "in_files": 4, "here": 3})
    migrate(fest)
    assert passes(fest, "Dev Patel") == ["Backstage", "Crew"]


def test_list_that_is_gone_turns_its_rule_off_and_a_partial_file_revokes_nothing(fest):
    migrate(fest)
    migrate(fest, {"keep_missing": "true"}, levels=None, lists=None, accreditations="Name,Level\nEli Stone,crew\n")
    assert (passes(fest, "Eli Stone"), passes(fest, "Dev Patel")) == (["Crew"], ["Backstage", "Crew"])
    migrate(fest, levels=None, accreditations=None, lists="id,name,level,criteria\n1,Stage crew,3,section: Bar\n")
    assert [rule["is_active"] for rule in fest.all("entitlement-rules")] == [True, False]
    assert passes(fest, "Ada Quill") == ["All areas", "Backstage", "Crew"]


def test_what_is_here_already_is_used_and_what_was_deleted_stays_so(fest):
    ada, crew = fest.person("ADA QUILL", email="ada@example.org"), fest.pass_for(fest.zone("Camp"), "crew")
    migrate(fest)
    assert (len(fest.all("participants")), zones_by_level(fest)["Crew"]) == (4, ["Camp", "Site"])
    assert crew["id"] in [each["entitlement_item_id"] for each in fest.held(ada)]
    fest.delete(f"participants/{ada['id']}")
    migrate(fest, accreditations=FILES["accreditations"].replace("Bar,,1,", "Bar,,3,"))
    assert (len(fest.all("participants")), fest.held(ada)) == (3, [])


def test_workbook_with_plain_levels_gives_each_a_zone_of_its_own(fest):
    sheets = FILES | {"levels": "id,name,rank\n1,Crew,3\n2,Backstage,2\n3,All areas,1\n", "Notes": "Made in June,\n"}
    with xlsxwriter.Workbook(file := io.BytesIO(), {"strings_to_numbers": True}) as workbook:
        for name, text in sheets.items():
            sheet = workbook.add_worksheet(name)
            for row in read_delimited(text, lambda cells: 0).rows:
                sheet.write_row(row.number, 0, row.cells)
    assert fest.finish(fest.upload(file.getvalue(), path="migrations", highest_rank="smallest"))["result"]["matches"]
    assert zones_by_level(fest)["Backstage"] == ["Backstage", "Crew"]
    assert len(fest.all("entitlement-rules")) == 2


@pytest.mark.parametrize(
    ("texts", "named"),
    [
        (
            {"accreditations": "name,level\nAda,Crew\nBo,Gold\nCy,Gold\n"},
            "row 3 and 1 more: The level “Gold” is unknown",
        ),
        ({"accreditations": "name,email\nAda,ada@example.org\n"}, "accreditations.csv: The column “level” is missing"),
        ({"accreditations": "person_id,level\n1,Crew\n"}, "The column “name” is missing"),
        ({"accreditations": "name,level,collected_at\nAda,Crew,soon\n"}, "“soon” is not a date"),
        ({"accreditations": "name,level,collected_at\nAda,Crew,01/07/2027\n"}, "could be swapped"),
        ({"accreditations": "name,level,person_type\nAda,Crew,Alien\n"}, "“Alien” is unknown"),
        ({"accreditations": "name,level,person_id\nAda,Crew,1\nBo,Crew,1\n"}, "also that of Ada"),
        ({"accreditations": "name,level,festival_id\nAda,Crew,1\nBo,Crew,2\n"}, "festival_id 1, 2"),
        ({"accreditations": "%PDF-1.7"}, "accreditations.csv: This is a PDF"),
        ({"levels": FILES["levels"] + "4,crew,1,\n"}, "“crew”, or its id, is there twice"),
        ({"lists": "name,level,criteria\nTall,Crew,height: 2\n"}, "“height” is unknown"),
    ],
    ids=range(11),
)
def test_mistake_is_named_and_nothing_is_written(fest, texts, named):
    assert named in send(fest, 422, **texts)["detail"]
    assert fest.all("participants") == fest.all("entitlement-items") == []


@pytest.mark.parametrize(
    "text",
    [
        "2027-07-15T10:00:00 UTC",
        "15/07/2027 12:00",
        "7/15/2027 12:00 PM",
        "46583.5",
        "15 July 2027 12:00",
        "15. Juli 2027 10:00 UTC",
    ],
)
def test_time_of_collection_is_read_as_spreadsheets_write_it(fest, text):
    migrate(fest, lists=None, accreditations=f"name,level,collected_at\nAda,Crew,{text}\n")
    [entitlement] = fest.all("entitlements")
    assert fest.get(f"entitlements/{entitlement['id']}")["transactions"][0]["timestamp"] == "2027-07-15T10:00:00Z"


def test_page_lists_every_mistake(fest, organiser):
    files = parts(accreditations="name,level\nAda,Gold\n,Crew\n")
    words = organiser.post(f"{fest.pages}/migration", expect=422, files=files).words
    assert "row 2: The level “Gold” is unknown. accreditations.csv, row 3: The name is missing" in words


def test_command_ends_with_the_comparison(tmp_path):
    server = Server(tmp_path)
    assert "no festival yet" in server.run("migrate-levels", SAMPLES / "levels/levels.csv").stderr
    fest = new_owner(
        server.app, httpx.Client(transport=httpx.WSGITransport(server.app), base_url="http://localhost")
    ).festival()
    done = server.run("migrate-levels", *sorted((SAMPLES / "levels").iterdir()), "--festival", "testival")
    assert " ".join(done.stdout.split()).endswith("accreditations 5 5 lists 2 2 collected 2 2 The counts match.")
    assert len(fest.all("participants")) == 4
