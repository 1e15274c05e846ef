import io
import struct
import zipfile

import pytest
from PIL import Image

from tests.support.badges import image, send
from tests.support.bombs import png_claiming
from tests.support.cast import SAMPLES

pytestmark = pytest.mark.sqlite_only


def photo_of(fest, person):
    return Image.open(io.BytesIO(fest.get(fest.get(f"participants/{person['id']}")["photo_url"]).content))


def test_photo_is_turned_upright_stripped_and_scaled(fest):
    ada, exif = fest.person(), Image.Exif()
    exif.update({0x0112: 6, 0x010F: "Phone maker"})
    send(fest, f"participants/{ada['id']}/photo", image(size=(4000, 3000), format="JPEG", exif=exif, comment="Home"))
    photo = photo_of(fest, ada)
    assert (photo.size, dict(photo.getexif()), photo.info.get("comment")) == ((480, 640), {}, None)


@pytest.mark.parametrize("kind", ["PNG", "WEBP", "HEIC"])
def test_other_formats_are_read(fest, kind):
    ada = fest.person()
    content = (SAMPLES / "red.heic").read_bytes() if kind == "HEIC" else image(format=kind)
    send(fest, f"participants/{ada['id']}/photo", content)
    assert photo_of(fest, ada).getpixel((30, 40)) == pytest.approx((255, 0, 0), abs=8)


@pytest.mark.parametrize(
    ("content", "status", "why"),
    [
        (b"<svg/>", 422, "is not a JPEG"),
        (image(format="GIF"), 422, "is not a JPEG"),
        (image(size=(900, 900), format="JPEG")[:2000], 422, "is damaged"),
        (png_claiming(11_000, 11_000), 413, "has more than 100 megapixels"),
        (png_claiming(90_000, 90_000), 413, "has more than 100 megapixels"),
        (bytes(25 * 2**20 + 1), 413, "is larger than 25 MB"),
    ],
    ids=range(6),
)
@pytest.mark.filterwarnings("ignore::PIL.Image.DecompressionBombWarning")
def test_bad_picture_is_refused_by_name_and_the_old_one_stays(fest, content, status, why):
    ada = fest.person()
    send(fest, f"participants/{ada['id']}/photo", image())
    assert f"me.jpg {why}" in send(fest, f"participants/{ada['id']}/photo", content, "me.jpg", status)["detail"]
    assert photo_of(fest, ada).size == (60, 80)


def test_crop_is_always_taken_from_the_whole_picture(fest):
    ada, halves, file = fest.person(), Image.new("RGB", (800, 400), "black"), io.BytesIO()
    halves.paste("white", (400, 0, 800, 400))
    halves.save(file, "PNG")
    send(fest, f"participants/{ada['id']}/photo", file.getvalue())
    for x, grey in ((0, 0), (1, 255)):
        fest.post(f"participants/{ada['id']}/photo/crop", x=x)
        assert (photo_of(fest, ada).size, photo_of(fest, ada).convert("L").getextrema()) == ((300, 400), (grey, grey))


def test_no_file_outlives_its_photo_or_its_person(fest, app):
    def kept():
        return len(list((app.extensions["settings"].data_dir / "files/photos").glob("*")))

    ada, before = fest.person(), kept()
    for path in (f"participants/{ada['id']}/photo", f"participants/{ada['id']}"):
        for _ in range(2):
            url = send(fest, f"participants/{ada['id']}/photo", image())["photo_url"]
        fest.delete(path)
        fest.get(url, 404)
        assert kept() == before


def test_zip_is_matched_by_email_id_or_name_and_the_rest_is_reported(fest, organiser):
    people = [
        fest.person("Ada", email="ada@example.org"),
        fest.person("Bo", external_id="1042"),
        fest.person("Åse Ødegård"),
    ]
    fest.person("Twin"), fest.person("Twin"), fest.person("Cy")
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name in (
            "crew/ADA@example.org.png",
            "1042.png",
            "odegard_ase.png",
            "Twin.png",
            "Nobody.png",
            "x/._1042.png",
        ):
            archive.writestr(name, image())
        archive.writestr("Cy.jpg", "text")
    job = fest.finish(send(fest, "photo-imports", file.getvalue()))
    assert (job["result"]["matched"], job["result"]["unmatched"]) == (3, ["Nobody.png"])
    assert [each["file"] for each in job["result"]["refused"]] == ["Twin.png", "Cy.jpg"]
    assert all(photo_of(fest, person).size == (60, 80) for person in people)
    assert "matched nobody (1) Nobody.png" in organiser.get(f"{fest.pages}/jobs/{job['id']}").words
    assert "all.zip is not a ZIP" in send(fest, "photo-imports", image(), "all.zip", 422)["detail"]


@pytest.mark.parametrize("tag", [0x011A, 0x0128])
def test_sound_jpeg_with_a_mistyped_exif_tag_is_read_and_turned(fest, tag):
    turned, text_for_a_number = struct.pack("<HHIHH", 0x0112, 3, 1, 6, 0), struct.pack("<HHI4s", tag, 2, 3, b"72")
    exif = b"Exif\0\0II*\0\x08\0\0\0\x02\0" + turned + text_for_a_number + bytes(4)
    ada = fest.person()
    send(fest, f"participants/{ada['id']}/photo", image(size=(40, 20), format="JPEG", exif=exif))
    assert photo_of(fest, ada).size == (20, 40)


def test_erased_person_gets_no_photo(fest):
    ada, archive = fest.person(), io.BytesIO()
    fest.post(f"participants/{ada['id']}/erase", confirm=True)
    assert fest.upload(image(), 409, f"participants/{ada['id']}/photo")["code"] == "participant_erased"
    with zipfile.ZipFile(archive, "w") as files:
        files.writestr(f"Erased person {ada['id']}.png", image())
    assert fest.finish(fest.upload(archive.getvalue(), path="photo-imports"))["result"]["matched"] == 0
