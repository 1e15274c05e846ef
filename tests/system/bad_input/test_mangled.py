"""Whatever is done to good input, the answer is a result or a clear error."""

import io
import json
from collections import Counter
from random import Random

import pytest
from PIL import Image

from portal.core.files.images import as_jpeg, read_image
from portal.core.problems import Problem
from portal.imports.people.reading import ListOptions, open_list, read_list
from tests.support.badges import image
from tests.support.bombs import parts_of, zipped
from tests.support.cast import SAMPLES
from tests.support.offline import row

TROUBLE = [b"\x00", b'"', b"\r", b"\n", b";", b"\t", b"\xff\xfe", b"\xef\xbb\xbf", b"\xed\xa0\x80", b"<", b"9" * 12]
ODD_VALUES = [
    *(None, True, 0, -1, 1001, 2**63, 1e308, "", " ", "x" * 600, "\x00", "\ud800", [], [0], [2**63], [[]], {}),
    *("granted", "denied", "return", "access_out", "verify", "zone_full"),
    *("0001-01-01T00:00:00+14:00", "0001-01-01T00:00:00Z", "9999-12-31T23:59:59-12:00", "2027-07-16T10:00:00"),
    *("2027-02-30T10:00:00Z", "1999-01-01T00:00:00Z", "2027-07-16T09:00:00Z", "9998-01-01T00:00:00Z"),
]


def mangled(content, random):
    data = bytearray(content)
    for _ in range(random.randint(1, 4)):
        start = random.randrange(len(data) + 1)
        end = start + random.choice([0, 1, 1, 4, 40, len(data)])
        piece = data[start:end]
        data[start:end] = random.choice([b"", random.choice(TROUBLE), random.randbytes(len(piece[:40])), piece * 2])
    return bytes(data)


def outcomes(read, make, times):
    """How often it was read and refused. Anything but a problem with a message fails, naming the seed."""
    counted = Counter()
    for seed in range(times):
        try:
            read(make(Random(seed)))
            counted["read"] += 1
        except Problem as problem:
            assert (problem.status in (413, 422), bool(problem.message)) == (True, True), seed  # noqa: PT017
            counted["refused"] += 1
        except Exception as error:
            error.add_note(f"With the seed {seed}")
            raise
    return counted


def people_in(content):
    table, columns = open_list(io.BytesIO(content), ListOptions())
    return table, read_list(table, columns, ListOptions())


def read_people(content):
    _table, people = people_in(content)
    assert people.entries or people.problems or people.skipped
    for entry in people.entries:
        assert 0 < len(entry.name) <= 200
        assert b"\x00" not in entry.name.encode()


@pytest.mark.parametrize("sample", ["crew.xls", "crew.ods"])
def test_older_and_open_workbooks_read_like_any_list(sample):
    table, people = people_in((SAMPLES / sample).read_bytes())
    assert (table.sheet, table.header.number, people.problems) == ("Crew", 3, [])
    assert [(each.name, each.phone, each.identifier, each.fields) for each in people.entries] == [
        ("Åse Ødegård", "4791234567", "00123", {"Arrives": "2027-07-15"}),
        ("李 明", "+47 400 00 000", "123", {}),
    ]


def test_mangled_text_list():
    samples = [path.read_bytes() for path in sorted(SAMPLES.iterdir()) if path.suffix in (".csv", ".txt")]
    counted = outcomes(read_people, lambda random: mangled(random.choice(samples), random), 400)
    assert set(counted) == {"read", "refused"}


@pytest.mark.parametrize("sample", ["suppliers.xlsx", "crew.xls", "crew.ods"])
def test_mangled_workbook(sample):
    content = (SAMPLES / sample).read_bytes()

    def make(random):
        """Mostly inside the ZIP, whose checksums would refuse nearly all else."""
        if not content.startswith(b"PK") or random.random() < 0.2:
            return mangled(content, random)
        parts = parts_of(content)
        name = random.choice([name for name in parts if "sheet" in name or "Strings" in name or "content." in name])
        return zipped(parts | {name: mangled(parts[name], random)})

    assert outcomes(read_people, make, 12)["refused"]


@pytest.mark.filterwarnings("ignore")
def test_mangled_picture():
    exif = Image.Exif()
    exif[0x0112] = 6
    samples = [image(format=kind, exif=exif) for kind in ("JPEG", "PNG", "WEBP")]
    samples.append((SAMPLES / "red.heic").read_bytes())

    def read(content):
        assert max(Image.open(io.BytesIO(as_jpeg(read_image(io.BytesIO(content), 64)))).size) <= 64

    assert set(outcomes(read, lambda random: mangled(random.choice(samples), random), 400)) == {"read", "refused"}


def test_mangled_sync_gets_a_receipt_for_each_scan_and_stores_only_those(fest):
    lunch, zone, ada = fest.item(), fest.zone(), fest.person()
    fest.give(ada, lunch, quantity=5)
    checkpoints, seen, stored = [fest.dispenser(lunch), fest.gate(zone)], Counter(), set()
    fields = [*row(ada), "action", "items", "quantity", "notes", "reason", "given", "person", "undone_at", "device_id"]
    for seed in range(100):
        random = Random(seed)
        scans = [row(ada, nonce=f"{seed}-{n}") | {random.choice(fields): random.choice(ODD_VALUES)} for n in range(5)]
        body = {"device_id": "Phone", "scans": [*scans, random.choice(ODD_VALUES)]}
        if seed % 3 == 0:
            body[random.choice(["device_id", "sent_at", "sent_at", "scans"])] = random.choice(ODD_VALUES)
        content = mangled(json.dumps(body).encode(), random) if seed % 7 == 0 else json.dumps(body)
        url = f"{fest.prefix}/checkpoints/{random.choice(checkpoints)['id']}/sync"
        answer = fest.client.post(url, content=content, headers={"Content-Type": "application/json"})
        assert answer.status_code in (200, 422), (seed, answer.text)
        seen[answer.status_code] += 1
        receipts = answer.json().get("results", [])
        assert answer.status_code == 422 or len(receipts) == len(json.loads(content)["scans"])
        assert all(each["reason"] for each in receipts if each["status"] == "rejected")
        seen.update(each["status"] for each in receipts)
        stored |= {each["scan_id"] for each in receipts if each["status"] != "rejected"}
    assert {200, 422, "recorded", "conflict", "rejected"} <= set(seen)
    assert {scan["id"] for scan in fest.all("scans")} == stored
