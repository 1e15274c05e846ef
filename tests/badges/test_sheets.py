import pytest
import zxingcpp

from tests.support.badges import box, template
from tests.support.pdfs import code_centres, codes_in, colour_at, pictures, printed

pytestmark = pytest.mark.sqlite_only


@pytest.mark.parametrize("sheet", ["a4", "letter"])
def test_part_used_sheet_is_filled_from_the_chosen_place(fest, sheet):
    codes = [fest.person(name)["code"] for name in "ABCDEF"]
    first, second = pictures(printed(fest, sheet=sheet, start_at=3)[0], 150)
    assert [set(codes_in(first)), set(codes_in(second))] == [set(codes[:2]), set(codes[2:])]
    assert all(y > 150 for _x, y in code_centres(first, 150).values())


@pytest.mark.parametrize("size", [(74, 105), (105, 148)], ids=["upright", "turned"])
def test_back_lies_behind_its_front_and_the_same_way_up(fest, size):
    behind = {"back": {"boxes": [box("qr", size[0] - 35, 5)]}}
    template(fest, box("qr", 5, 5), size=size, layout=behind)
    fest.person("A"), fest.person("B")
    front, back = (code_centres(page, 150) for page in pictures(printed(fest, sheet="a4", bleed=3)[0], 150))
    assert len(front) == 2
    for code, (x, y) in front.items():
        assert back[code] == pytest.approx((210 - x, y), abs=0.5)


def test_colour_at_the_edge_runs_into_the_bleed(fest):
    template(fest, box("band", fill="#ff0000"), box("band", 40, 10, fill="#0000ff"))
    fest.person()
    pdf, _ = printed(fest, bleed=3)
    assert [colour_at(pdf, *at) for at in [(1, 1), (34, 5), (42, 20), (44, 20)]] == [
        "#ff0000",
        "#ffffff",
        "#ffffff",
        "#0000ff",
    ]


def test_badge_larger_than_the_paper_is_refused(fest):
    fest.person()
    assert (
        "does not fit"
        in fest.post("badges", 422, sheet="a4", template_id=template(fest, size=(290, 290))["id"])["detail"]
    )


def test_code_128_scans(fest):
    template(fest, box("code128", 2, 5, 110, 15), size=(120, 30))
    ada = fest.person()
    [found] = zxingcpp.read_barcodes(pictures(printed(fest)[0], 300)[0])
    assert (found.format, found.text) == (zxingcpp.Code128, ada["code"])
