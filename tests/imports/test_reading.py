import io
import json
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from portal.core.files.spreadsheets import guard_cell, unguard_cell
from tests.support.cast import SAMPLES
from tests.support.lists import entries, read, refusal, workbook

LIST = 'Name,Email,Section\nÅse Ødegård,aase@example.org,"Bar, Gate"\nZoë Müller,zoe@example.org,Stage\n'


@pytest.mark.parametrize(
    "content",
    [
        LIST.encode("utf-8-sig"),
        LIST.encode("utf-16"),
        LIST.encode("utf-16-be"),
        LIST.encode("cp1252"),
        LIST.encode("mac-roman"),
        LIST.encode("cp850"),
        LIST.replace("\n", "\r"),
        LIST.replace("\n", "\r\n").rstrip(),
        LIST.replace("Å", "A\u030a"),
        "sep=;\n" + LIST.replace(",", ";").replace("Bar; ", "Bar, "),
        LIST.replace(",", "\t").replace("Bar\t", "Bar,"),
        "Crew 2027,,\n\nExported today\n" + LIST.replace("\nZ", "\n,,\nZ"),
        LIST.replace("Name,Email,Section", " NAME , e-mail ,section"),
        "".join(f",{line},\n" for line in LIST.splitlines()),
        LIST.replace("\nZ", "\nName,Email,Section\nZ"),
    ],
    ids=range(15),
)
def test_list_reads_the_same_however_it_was_saved(content):
    assert [(each.name, each.email, [name for _, name in each.groups], each.fields) for each in entries(content)] == [
        ("Åse Ødegård", "aase@example.org", ["Bar", "Gate"], {}),
        ("Zoë Müller", "zoe@example.org", ["Stage"], {}),
    ]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Bjørn Sæther"]),
        ("cp1252", ["François Lefèvre", "Chloé D’Aubigné", "ÉLODIE NOËL"]),
        ("cp1252", ["Þórunn Guðmundsdóttir", "João Conceição", "Iñaki Muñoz", "Määttä Väinö"]),
        ("cp1250", ["Łukasz Żółć", "Małgorzata Wąs"]),
        ("cp1250", ["Jiří Dvořák", "Tomáš Černý"]),
        ("cp1254", ["Ayşe Yılmaz", "Barış Çağlar"]),
        ("cp1251", ["Иван Петров", "Ольга Смирнова"]),
        ("cp1253", ["Ζωή Παππά", "Νίκος Αντωνίου"]),
        ("cp932", ["山田 太郎", "さとう はなこ"]),
        ("gb18030", ["王小明", "张伟", "刘洋"]),
        ("gb18030", ["李娜", "陈静"]),
        ("cp949", ["김민준", "이서연"]),
    ],
)
def test_windows_1252_stands_unless_another_code_page_clearly_reads_better(encoding, names):
    assert [each.name for each in entries("\n".join(["Name", *names]).encode(encoding))] == names


def test_sheet_with_only_a_header_beats_a_line_of_notes():
    assert refusal(workbook({"Read me": {"A1": "Fill this in"}, "Crew": {"A1": "Name"}})).code == "empty_file"


def test_fences_and_ruled_lines_are_nobody():
    assert [each.name for each in entries("```\nAda Quill\n-----\nBo Tarn\n```\n")] == ["Ada Quill", "Bo Tarn"]


def test_single_column_under_another_header_holds_no_names():
    assert "names" in refusal("Section\nBar\nStage\n").message


def test_encoding_can_be_chosen():
    assert entries("Name\nPaweł\n".encode("cp1250"), encoding="cp1250")[0].name == "Paweł"


@pytest.mark.parametrize(
    "header",
    [
        "First Name,Last Name,Email Address,Mobile number,Barcode",
        "Vorname,Name,E-Mail-Adresse,Handy,Strichcode",
        "Voornaam,Achternaam,E-mailadres,Telefoonnummer,Ticketnummer",
        "Prénom,Nom,Adresse e-mail,Téléphone,Code-barres",
        "Nombre,Apellidos,Correo electrónico,Móvil,Código QR",
        "Förnamn,Efternamn,E-postadress,Mobilnummer,Streckkod",
        "Fornavn,Efternavn,E-mail,Tlf.,Stregkode",
        "attendee_first_name,attendee_last_name,attendee_email,attendee_phone,ticket_code",
        "Name (First),Name (Last),What is your email address?,Phone (optional),QR code",
        "Prénom participant,Nom du participant,E-mail participant,Portable,Code barre",
    ],
)
def test_headers_are_known_in_many_languages_and_styles(header):
    [entry] = entries(f"{header}\nAda,Quill,ada@example.org,0171 1,007\n")
    assert (entry.name, entry.email, entry.phone, entry.identifier) == ("Ada Quill", "ada@example.org", "0171 1", "007")


def test_attendee_is_meant_rather_than_the_buyer_and_an_order_number_is_no_id():
    header = (
        "Order ID,Buyer name,Buyer email,Attendee first name,Attendee last name,Attendee email,Emergency contact name"
    )
    [entry] = entries(f"{header}\n77,Pat Payer,pat@example.org,Ada,Quill,ada@example.org,Mo Quill\n")
    assert (entry.name, entry.email, entry.external_id) == ("Ada Quill", "ada@example.org", None)
    assert list(entry.fields) == ["Order ID", "Buyer name", "Buyer email", "Emergency contact name"]


def test_repeated_header_stands_in_for_an_empty_cell_and_loses_nothing():
    first, second = entries("Name,Email,Email,Diet,Diet\nAda,,a@example.org,x,y\nBo,b@example.org,c@example.org,,\n")
    assert (first.email, first.fields) == ("a@example.org", {"Diet": "x", "Diet (2)": "y"})
    assert (second.email, second.fields) == ("b@example.org", {"Email (2)": "c@example.org"})


@pytest.mark.parametrize("content", ["Quill, Ada\nTarn, Bo\n", "Name\nQuill, Ada\nTarn, Bo\n"])
def test_name_is_never_split_by_guessing(content):
    assert [(each.name, each.first_name) for each in entries(content)] == [("Quill, Ada", None), ("Tarn, Bo", None)]


def test_pasted_names_and_addresses_need_no_header():
    assert [(each.name, each.email) for each in entries("Ada Quill\tada@example.org\nZed\t\n")] == [
        ("Ada Quill", "ada@example.org"),
        ("Zed", None),
    ]


def test_typed_list_can_have_an_address_on_only_some_lines():
    read = entries("Zed\nAda Quill <ada@example.org>\nBo Tarn, bo@example.org\nDi\nEd\n")
    assert [(each.name, each.email) for each in read[:3]] == [
        ("Zed", None),
        ("Ada Quill", "ada@example.org"),
        ("Bo Tarn", "bo@example.org"),
    ]


def test_band_with_a_comma_is_one_group():
    [entry] = entries('Name,Band,Company\nAda,"Moth, Flame & Ash","Lights, Inc."\n')
    assert [name for _, name in entry.groups] == ["Moth, Flame & Ash", "Lights, Inc."]


def test_workbook_rows_are_numbered_as_shown_and_a_long_number_is_ruined():
    people = read(
        workbook({"List": {"B3": "Name", "C3": "Barcode", "B4": "Ada", "C4": 123, "B6": "Bo", "C6": 9.000000011400e21}})
    )
    assert [(each.row, each.identifier) for each in people.entries] == [(4, "123")]
    assert [(each.rows, each.column) for each in people.problems] == [([6], "Barcode")]


def test_sheet_can_be_chosen():
    content = workbook({"Crew": {"A1": "Name", "A2": "Ada"}, "Guests": {"A1": "Name", "A2": "Cy"}})
    assert [entries(content, **options)[0].name for options in ({}, {"sheet": "Guests"})] == ["Ada", "Cy"]


def test_unknown_type_is_asked_about_once():
    content = "Name,Type\nAda,Wizard\nBo,Staff\nCy,wizard\n"
    assert [problem.rows for problem in read(content).problems] == [[2, 4]]
    assert [each.participant_type for each in entries(content, types={"Wizard": "guest"})] == ["guest", "crew", "guest"]


def test_bad_rows_are_named_and_block_no_other():
    people = read("Name,Email\nAda,ada at home\nQuill, Bo,bo@example.org\n" + "x" * 201 + ",\nDi,n/a\n")
    assert [problem.rows for problem in people.problems] == [[2], [3], [4]]
    assert [(each.name, each.email) for each in people.entries] == [("Di", None)]


def zipped(name, content):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "status", "cause"),
    [
        (lambda: b"", 422, "empty"),
        (lambda: " \n,,\n", 422, "empty"),
        (lambda: "Name,Email\n", 422, "no rows"),
        (lambda: b"%PDF-1.7 ...", 422, "PDF"),
        (lambda: b"\x89PNG\r\n", 422, "picture"),
        (lambda: bytes(range(256)) * 9, 422, "neither text nor a workbook"),
        (lambda: "<!DOCTYPE html><p>Sign in", 422, "HTML"),
        (lambda: json.dumps([{"name": "Ada"}]), 422, "JSON"),
        (lambda: zipped("word/document.xml", "<w/>"), 422, "not a workbook"),
        (lambda: (SAMPLES / "suppliers.xlsx").read_bytes()[:3000], 422, "damaged"),
        (lambda: "Price,Amount\n1,2\n", 422, "No column of names"),
        (lambda: 'Name,Email\nAda,\n"Bo,\nCy,\n', 422, "Row 3 opens a quote"),
        (lambda: b"x" * (50 * 2**20 + 1), 413, "50 MB"),
        (lambda: "Name\n" + "A\n" * 250_001, 413, "250,000 rows"),
        (lambda: "Name" + ",x" * 300 + "\nAda\n", 413, "300 columns"),
        (lambda: "Name,Note\nAda," + "x" * 10_001, 413, "Row 2 has a cell"),
        (lambda: workbook({"List": {"A1": "Name", "XFD1048576": "far"}}), 413, "300 columns"),
    ],
    ids=range(17),
)
def test_what_is_no_list_or_past_a_limit_is_refused_by_its_cause(content, status, cause):
    problem = refusal(content())
    assert problem.status == status
    assert cause in problem.message


@given(st.text("'=+-@01e a\t", max_size=14))
def test_cell_never_runs_as_a_formula_and_reads_back_the_same(text):
    assert not guard_cell(text).startswith(("=", "+", "-", "@", "\t"))
    assert unguard_cell(guard_cell(text)) == text
