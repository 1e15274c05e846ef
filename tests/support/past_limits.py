"""A program that sends input past every limit, under caps on memory and time, and prints how each was answered."""

import json
import resource
import sys

import httpx

from portal.app import create_app
from portal.core.settings import Settings
from portal.operations import schema
from tests.support.bombs import MB, Swollen, ods, ods_row, png_claiming, xlsx, zip_with_an_index_of, zipped
from tests.support.cast import new_owner
from tests.support.offline import row

MEMORY = 1024 * MB
# Of the processor's. The dearest refusal takes about two, and a reader that runs away is only stopped at sixty.
SECONDS_EACH = 20
SPACES, LETTERS = b" " * MB, b"x" * MB


def upload(make, path="imports"):
    return lambda fest: fest.client.post(f"{fest.prefix}/{path}", files={"file": ("file", make())})


def photo(make):
    return lambda fest: upload(make, f"participants/{fest.person()['id']}/photo")(fest)


def post(path, make):
    """`make` takes the festival, and gives the body as fields or bytes."""

    def send(fest):
        body = make(fest)
        content = body if isinstance(body, bytes) else json.dumps(body)
        url = path.format(f=fest.prefix, gate=fest.gate(fest.zone())["id"] if "{gate}" in path else None)
        return fest.client.post(url, content=content, headers={"Content-Type": "application/json"})

    return send


def lying_photos(fest):
    fest.person("Bomb")
    started = upload(lambda: zipped({"Bomb.png": Swollen(b"\x89PNG", SPACES, 3000, lies=True)}), "photo-imports")(fest)
    return httpx.Response(200, json=fest.finish(started.json())["result"]["refused"])


def one_text_in_every_cell():
    cells = b"<row>" + b'<c t="s"><v>0</v></c>' * 100 + b"</row>"
    sheet = b"<worksheet><sheetData>" + cells * 1000 + b"</sheetData></worksheet>"
    return xlsx(sheet=sheet, strings=b"<sst><si><t>" + LETTERS + b"</t></si></sst>")


def deepest_zone(fest):
    parent = None
    for depth in range(20):
        parent = fest.zone(f"Level {depth}", parent_zone_id=parent)["id"]
    return {"name": "Too deep", "parent_zone_id": parent}


def rule_of(fest, criteria):
    return {"name": "R", "entitlement_item_id": fest.item("Tea")["id"], "criteria": criteria}


def gift_of(fest, quantity):
    return {"participant_id": fest.person()["id"], "entitlement_item_id": fest.item()["id"], "quantity": quantity}


SCAN, SYNC = "{f}/checkpoints/{gate}/scan", "{f}/checkpoints/{gate}/sync"
LONG_FESTIVAL = {"name": "F", "start_date": "2027-01-01", "end_date": "2028-02-05", "timezone": "UTC"}
# The status, what the answer must name, and how it is sent.
CASES = {
    "list of 51 MB": (413, "50 MB", upload(lambda: b"x" * (50 * MB + 1))),
    "list of many rows": (413, "250,000 rows", upload(lambda: b"Name\n" + b"A\n" * 20 * MB)),
    "list of empty lines": (413, "250,000 rows", upload(lambda: b"Name\n" + b"\n" * 40 * MB + b"Ada")),
    "list of 301 columns": (413, "300 columns", upload(lambda: b"Name" + b",x" * 300 + b"\nAda\n")),
    "list of one endless row": (413, "300 columns", upload(lambda: b"Name,Email\n" + b"ab," * 16 * MB)),
    "list of one row on many lines": (413, "300 columns", upload(lambda: b"Name,Email\n" + b'"a\n",' * 9 * MB)),
    "list with a long cell": (413, "10,000 characters", upload(lambda: b"Name,Note\nAda," + LETTERS * 45)),
    "shift plan of many rows": (413, "250,000 rows", upload(lambda: b"Shift\n" + b"A\n" * MB, "shift-imports")),
    "xlsx of 3 GB": (413, "500 MB", upload(lambda: xlsx(sheet=Swollen(b"<worksheet>", SPACES, 3000)))),
    "xlsx that lies about 3 GB": (
        422,
        "damaged",
        upload(lambda: xlsx(strings=Swollen(b"<sst><si><t>", LETTERS, 3000, lies=True))),
    ),
    "xlsx with a huge shared text": (
        413,
        "10,000 characters",
        upload(lambda: xlsx(strings=Swollen(b"<sst><si><t>", LETTERS, 100, b"</t></si><si><t>A</t></si></sst>"))),
    ),
    "xlsx with one text in every cell": (413, "1 GB of memory", upload(one_text_in_every_cell)),
    "xlsx with a long cell": (413, "10,000 characters", upload(lambda: xlsx({"A1": "Name", "A2": "x" * 10_001}))),
    "xlsx with a cell far right": (413, "300 columns", upload(lambda: xlsx({"A1": "Name", "XFD2": "x"}))),
    "xlsx with a cell far down": (413, "250,000 rows", upload(lambda: xlsx({"A1": "Name", "A1048576": "x"}))),
    "xlsx that is very sparse": (413, "1 GB of memory", upload(lambda: xlsx({"A1": "Name", "KN250000": "x"}))),
    "xlsx with a huge index": (422, "damaged", upload(lambda: zip_with_an_index_of(45))),
    "ods of 3 GB": (413, "500 MB", upload(lambda: ods(Swollen(b"", SPACES, 3000)))),
    "ods that lies about 3 GB": (422, "damaged", upload(lambda: ods(Swollen(b"", SPACES, 3000, lies=True)))),
    "ods with repeated rows": (413, "250,000 rows", upload(lambda: ods(ods_row(rows=1_000_000)))),
    "ods with repeated columns": (413, "300 columns", upload(lambda: ods(ods_row(columns=16_000)))),
    "ods with both repeated": (413, "1 GB of memory", upload(lambda: ods(ods_row(rows=250_000, columns=300)))),
    "ods with both repeated without end": (422, "can be read", upload(lambda: ods(ods_row(rows=10**9, columns=10**9)))),
    "image of 26 MB": (413, "25 MB", photo(lambda: bytes(25 * MB + 1))),
    "image of 30 MB": (413, "25 MB", photo(lambda: bytes(30 * MB))),
    "image of 8 gigapixels": (413, "100 megapixels", photo(lambda: png_claiming(90_000, 90_000))),
    "photos of 3 GB": (413, "1 GB", upload(lambda: zipped({"Ada.png": Swollen(b"", SPACES, 3000)}), "photo-imports")),
    "photos that lie about 3 GB": (200, "Bomb.png is", lying_photos),
    "photos by the million": (413, "50,000 files", upload(lambda: zip_with_an_index_of(100), "photo-imports")),
    "JSON of 6 MB": (413, "5 MB", post("{f}/participants", lambda _: SPACES * 6)),
    "JSON of 33 levels": (422, "32 levels", post("{f}/participants", lambda _: b"[" * 33 + b"]" * 33)),
    "JSON of a million levels": (422, "32 levels", post("{f}/participants", lambda _: b"[" * 4 * MB)),
    "sync of 1,001 scans": (413, "1000 scans", post(SYNC, lambda _: {"scans": [row("x")] * 1001})),
    "sync of a million scans": (413, "1000 scans", post(SYNC, lambda _: {"scans": [0] * MB})),
    "long name": (422, "200", post("{f}/participants", lambda _: {"name": "x" * 201})),
    "long code": (
        422,
        "512",
        post("{f}/credentials", lambda fest: {"participant_id": fest.person()["id"], "identifier": "x" * 513}),
    ),
    "long scan": (200, "unknown_credential", post(SCAN, lambda _: {"identifier": "x" * 4 * MB})),
    "scan of nothing": (422, "quantity", post(SCAN, lambda _: {"identifier": "x", "quantity": 0})),
    "scan of 1,001": (422, "1000", post(SCAN, lambda _: {"identifier": "x", "quantity": 1001})),
    "entitlement of over a million": (422, "1000000", post("{f}/entitlements", lambda fest: gift_of(fest, 10**6 + 1))),
    "festival of 401 days": (422, "400 days", post("/api/v1/festivals", lambda _: LONG_FESTIVAL)),
    "zone 21 deep": (422, "20", post("{f}/zones", deepest_zone)),
    "rule of 51 criteria": (
        422,
        "50",
        post("{f}/entitlement-rules", lambda fest: rule_of(fest, [{"criteria_type": "all_crew"}] * 51)),
    ),
}


def seconds_used():
    return sum(sum(resource.getrusage(who)[:2]) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))


def main(folder):
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    app = create_app(Settings(data_dir=folder, database_url="", redis_url=""))
    with app.app_context():
        schema.upgrade()
    owner = new_owner(app, httpx.Client(transport=httpx.WSGITransport(app), base_url="http://localhost"), True)
    for name, (_status, _cause, send) in CASES.items():
        fest, before = owner.running_festival(), seconds_used()
        own = int(sum(resource.getrusage(resource.RUSAGE_SELF)[:2]))
        resource.setrlimit(resource.RLIMIT_CPU, (own + 1 + SECONDS_EACH, resource.RLIM_INFINITY))
        answer = send(fest)
        print(json.dumps([name, answer.status_code, answer.text[:600], round(seconds_used() - before, 2)]), flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
