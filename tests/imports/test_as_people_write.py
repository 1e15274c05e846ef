from datetime import date

import pytest

from portal.imports.tables.dates import DateOrder, split_date
from tests.support.badges import image, send
from tests.support.bombs import zipped
from tests.support.cast import SAMPLES


@pytest.mark.parametrize(
    ("text", "month"),
    [("16 Jul 2027", 7), ("Fri, July 16th, 2027", 7), ("16-Sep-27", 9), ("Di., 16. März 2027", 3), ("16 mrt. 2027", 3)],
)
def test_month_can_be_named(text, month):
    assert split_date(f"{text} 9:00", DateOrder.MONTH_FIRST) == (date(2027, month, 16), "9:00")


def test_other_word_is_no_month():
    assert split_date("16 bars 2027", DateOrder.DAY_FIRST) == (None, "16 bars 2027")


@pytest.mark.sqlite_only
def test_empty_file_among_those_of_a_migration_is_remarked_on(fest):
    files = [("file", ("levels.csv", (SAMPLES / "levels/levels.csv").read_bytes())), ("file", ("lists.csv", b"\n"))]
    result = fest.finish(fest.request("POST", "migrations", files=files))["result"]
    assert "lists.csv has no rows" in str(result)


@pytest.mark.sqlite_only
def test_photos_are_matched_however_the_system_wrote_their_names(fest):
    names = {"Zoë Müller": "Zoe\u0308 Mu\u0308ller.JPG", "Bo Tarn": "crew\\bo-tarn .jpeg", "Di O’Hara": "DI O'HARA.png"}
    for name in names:
        fest.person(name)
    content = zipped(dict.fromkeys([*names.values(), "__MACOSX/._a.png", "Thumbs.db"], image()))
    assert fest.finish(send(fest, "photo-imports", content))["result"] == {"matched": 3, "unmatched": [], "refused": []}
