import base64

import pytest

from portal.badges.models import BadgeImage
from portal.core.files import storage
from tests.support.badges import box, image, send, template
from tests.support.pdfs import colour_at, printed

pytestmark = pytest.mark.sqlite_only


def svg(content, size='viewBox="0 0 40 30"', before=""):
    return f'{before}<svg xmlns="http://www.w3.org/2000/svg" {size}>{content}</svg>'.encode()


def test_svg_is_printed_with_its_embedded_picture_and_its_transparency(fest):
    embedded = f"data:image/png;base64,{base64.b64encode(image('blue', (8, 8))).decode()}"
    drawing = f'<rect width="20" height="15" fill="red"/><image y="15" width="15" height="15" href="{embedded}"/>'
    logo = send(fest, "badge-images", svg(drawing), "logo.svg")["id"]
    template(fest, box("band", width=80, height=60, fill="#ffff00"), box("logo", width=80, height=60, image_id=logo))
    fest.person()
    pdf, _ = printed(fest)
    assert [colour_at(pdf, *at) for at in [(20, 15), (15, 45), (60, 45)]] == ["#ff0000", "#0000ff", "#ffff00"]


@pytest.mark.parametrize(
    ("content", "why"),
    [
        (svg("<script>1</script>"), "holds a script"),
        (svg('<rect width="9" height="9" onclick="1"/>'), "holds a script"),
        (svg('<image href="other.png"/>'), "refers to another file"),
        (svg('<style>@import "other.css";</style>'), "refers to another file"),
        (svg("<rect fill=\"url( 'other.svg#a')\"/>"), "refers to another file"),
        (svg("&other;", before='<!DOCTYPE svg [<!ENTITY other SYSTEM "other.txt">]>'), "is damaged"),
        (svg("<rect>"), "is damaged"),
        (svg("", size=""), "how large it is"),
        (svg('<filter id="a"><feGaussianBlur/></filter>'), "a blur"),
    ],
)
def test_svg_that_is_not_a_plain_drawing_is_refused(fest, content, why):
    assert why in send(fest, "badge-images", content, "logo.svg", 422)["detail"]
    assert fest.all("badge-images") == []


def test_large_svg_is_refused(fest):
    assert "more than 5 MB" in send(fest, "badge-images", svg(" " * 5 * 2**20), "logo.svg", 413)["detail"]


def test_artwork_is_deleted_once_no_template_uses_it(app, fest, organiser):
    logo = send(fest, "badge-images", image())["id"]
    used = template(fest, box("logo", image_id=logo))
    copy = fest.owner.festival(copy_of=fest.id)
    with app.app_context():
        file = storage.path_of(BadgeImage.get(fest.id, logo).file)
    assert "Ours" in fest.delete(f"badge-images/{logo}", 409)["detail"]
    fest.delete(f"badge-templates/{used['id']}")
    assert "Deleted." in organiser.post(f"{fest.pages}/badges/images/{logo}/delete").words
    assert (fest.all("badge-images"), file.exists()) == ([], True)
    for path in ("badge-templates", "badge-images"):
        copy.delete(f"{path}/{copy.all(path)[0]['id']}")
    assert not file.exists()
