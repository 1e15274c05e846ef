"""Decoding an uploaded picture, also one that unpacks to far more than it weighs."""

import io
import struct
import sys
import zlib

import pytest
from PIL import ExifTags, Image, ImageChops, ImageFile, ImageOps

from portal.core.files import decoding, images
from portal.core.problems import Problem
from tests.support.badges import image


def blank_png(side):
    """One bit for each pixel, of which a hundred million weigh 12 kB."""

    def chunk(kind, content):
        return struct.pack(">I", len(content)) + kind + content + struct.pack(">I", zlib.crc32(kind + content))

    header, rows = struct.pack(">IIBBBBB", side, side, 1, 0, 0, 0, 0), bytes(side * (1 + -(-side // 8)))
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b"")


def test_hundred_megapixels_are_not_unpacked_in_this_process(monkeypatch):
    monkeypatch.delattr(ImageFile.ImageFile, "load")
    picture = images.read_image(io.BytesIO(blank_png(10_000)), 800)
    assert (picture.size, picture.getpixel((400, 400))) == ((800, 800), (0, 0, 0))


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux keeps to the cap.")
def test_picture_that_needs_more_than_the_cap_is_refused_by_name():
    small = image(size=(16, 16), format="JPEG", mode="CMYK", progressive=True)
    claiming = small.replace(struct.pack(">BHH", 8, 16, 16), struct.pack(">BHH", 8, 10_000, 10_000), 1)
    with pytest.raises(Problem, match=r"huge\.jpg is too large to unpack") as refused:
        images.read_image(io.BytesIO(claiming), 800, "huge.jpg")
    assert refused.value.status == 413


@pytest.mark.parametrize("orientation", range(1, 9))
def test_large_picture_comes_out_as_pillow_would_turn_and_scale_it(monkeypatch, orientation):
    monkeypatch.setattr(decoding, "_STRIP_PIXELS", 1000)
    exif, stored = Image.Exif(), io.BytesIO()
    exif[ExifTags.Base.Orientation] = orientation
    across, down = Image.linear_gradient("L").rotate(90), Image.linear_gradient("L")
    Image.merge("RGB", (across, down, down)).resize((300, 201)).save(stored, "PNG", exif=exif)
    expected, ours = ImageOps.exif_transpose(Image.open(stored)), images.read_image(stored, 100)
    expected.thumbnail((100, 100))
    assert ours.size == expected.size
    assert max(high for _low, high in ImageChops.difference(ours, expected).getextrema()) <= 3
