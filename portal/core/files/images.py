"""Reads an uploaded picture: checks it, turns it upright, strips its metadata and scales it down."""

import io
import os
import struct
import warnings
from functools import cache
from typing import IO

from PIL import ExifTags, Image, ImageCms, ImageFile, UnidentifiedImageError

from portal.core.fields import MAX_NAME, tidy_line
from portal.core.i18n.translation import _
from portal.core.problems import invalid, too_large

MAX_BYTES = 25 * 2**20
MAX_PIXELS = 100_000_000
MAX_REQUEST_BYTES = MAX_BYTES + 2**20
ACCEPT = "image/jpeg,image/png,image/webp,image/heic,.heic"

_TURNS = {  # By EXIF orientation.
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}


def read_image(source: IO[bytes], longest_side: int, file_name: str | None = None, field: str = "file") -> Image.Image:
    """Reads a picture into RGB, or RGBA if any of it is transparent.

    A refusal names the file, and is reported at `field`.
    """
    name = tidy_line(file_name or "")[:MAX_NAME] or _("This file")
    if source.seek(0, os.SEEK_END) > MAX_BYTES:
        raise too_large(field, _("%(name)s is larger than 25 MB.", name=name))
    source.seek(0)
    try:
        return _decode(source, longest_side)
    except Image.DecompressionBombError:
        raise too_large(field, _("%(name)s has more than 100 megapixels.", name=name)) from None
    except UnidentifiedImageError:
        raise invalid(field, _("%(name)s is not a JPEG, PNG, WebP or HEIC picture.", name=name)) from None
    except Exception:  # Each decoder has its own ways of failing on a damaged file.
        raise invalid(field, _("%(name)s is damaged, and cannot be read.", name=name)) from None


def as_jpeg(picture: Image.Image, quality: int = 85) -> bytes:
    """Encodes a picture as JPEG. What is transparent becomes white."""
    if picture.mode == "RGBA":
        picture = Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture).convert("RGB")
    encoded = io.BytesIO()
    picture.save(encoded, "JPEG", quality=quality)
    return encoded.getvalue()


def as_png(picture: Image.Image) -> bytes:
    encoded = io.BytesIO()
    picture.save(encoded, "PNG", compress_level=3)
    return encoded.getvalue()


def _decode(source: IO[bytes], longest_side: int) -> Image.Image:
    ImageFile.LOAD_TRUNCATED_IMAGES = False  # Importing WeasyPrint turns this on for the whole process.
    picture: Image.Image = Image.open(source, formats=_formats())
    if picture.width * picture.height > MAX_PIXELS:
        raise Image.DecompressionBombError
    profile = picture.info.get("icc_profile") if picture.mode in ("RGB", "RGBA") else None
    scale = min(1, longest_side / max(picture.size))
    picture.draft(None, (max(1, int(picture.width * scale)), max(1, int(picture.height * scale))))
    if picture.mode.startswith("I"):  # Sixteen bits of grey, which `convert` would clip to white.
        picture = picture.point(lambda value: value / 256).convert("L")
    mode = "RGBA" if picture.has_transparency_data else "RGB"
    if picture.mode != mode:
        picture = picture.convert(mode)
    picture.thumbnail((longest_side, longest_side))
    picture = _upright(picture)
    if mode == "RGBA" and picture.getchannel("A").getextrema()[0] == 255:
        picture = picture.convert("RGB")
    if profile:
        picture = _in_srgb(picture, profile)
    picture.info = {}
    return picture


def _upright(picture: Image.Image) -> Image.Image:
    """Pillow's own `exif_transpose` writes all the EXIF tags back, and so fails on one that a camera mistyped."""
    try:
        turn = _TURNS.get(picture.getexif().get(ExifTags.Base.Orientation, 1))
    except (SyntaxError, ValueError, TypeError, struct.error):
        return picture
    return picture if turn is None else picture.transpose(turn)


def _in_srgb(picture: Image.Image, profile: bytes) -> Image.Image:
    """Phones use a wider range of colours, which would look dull once its profile is stripped."""
    try:
        return ImageCms.profileToProfile(picture, io.BytesIO(profile), ImageCms.createProfile("sRGB")) or picture
    except ImageCms.PyCMSError:
        return picture


@cache
def _formats() -> tuple[str, ...]:
    from pi_heif import register_heif_opener

    register_heif_opener()
    warnings.simplefilter("ignore", Image.DecompressionBombWarning)  # It starts a little below our own limit.
    return ("JPEG", "PNG", "WEBP", "HEIF")
