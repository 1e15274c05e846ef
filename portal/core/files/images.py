"""Reads an uploaded picture: checks it, turns it upright, strips its metadata and scales it down."""

import io
import json
import os
import subprocess
import sys
import threading
from typing import IO

from PIL import Image, UnidentifiedImageError

from portal.core.fields import MAX_NAME, tidy_line
from portal.core.files import decoding
from portal.core.i18n.translation import _
from portal.core.problems import invalid, too_large

MAX_BYTES = 25 * 2**20
MAX_REQUEST_BYTES = MAX_BYTES + 2**20
ACCEPT = "image/jpeg,image/png,image/webp,image/heic,.heic"

_MODEST_PIXELS, _MODEST_JPEG_PIXELS = 4_000_000, 13_000_000
_FAILURES = {each.__name__: each for each in (Image.DecompressionBombError, UnidentifiedImageError, MemoryError)}
_one_at_a_time = threading.Lock()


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
    except MemoryError:
        message = _("%(name)s is too large to unpack. Save it with fewer pixels, or as a JPEG.", name=name)
        raise too_large(field, message) from None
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
    """A few kilobytes can unpack to hundreds of megabytes, so only a modest picture is decoded in this process."""
    content = source.read()
    if not decoding.is_heif(content):
        picture = decoding.open_picture(io.BytesIO(content), decoding.COMMON_FORMATS)
        is_jpeg = picture.format in ("JPEG", "MPO")  # Its decoder scales down as it goes.
        if picture.width * picture.height <= (_MODEST_JPEG_PIXELS if is_jpeg else _MODEST_PIXELS):
            return decoding.decode(picture, longest_side)
    return _decode_apart(content, longest_side)


def _decode_apart(content: bytes, longest_side: int) -> Image.Image:
    command = [sys.executable, "-P", decoding.__file__, str(longest_side)]
    with _one_at_a_time:
        ended = subprocess.run(command, input=content, capture_output=True, timeout=3 * decoding.MAX_SECONDS)
    ended.check_returncode()
    line, _newline, pixels = ended.stdout.partition(b"\n")
    said = json.loads(line)
    if "failure" in said:
        raise _FAILURES.get(said["failure"], ValueError)
    return Image.frombytes(said["mode"], said["size"], pixels)
