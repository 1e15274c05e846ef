"""Turns a picture's bytes into upright pixels of a bounded size.

It imports nothing of Stagedoor, since it also runs as a program of its own, with a cap on its memory.
"""

import io
import json
import resource
import sys
import warnings
from contextlib import suppress
from typing import IO

from PIL import ExifTags, Image, ImageCms, ImageFile

MAX_PIXELS = 100_000_000
MAX_MEMORY = 480 * 2**20
MAX_SECONDS = 60
COMMON_FORMATS: tuple[str, ...] = ("JPEG", "PNG", "WEBP")

_MOST_BYTES_A_PIXEL = 16
_STRIP_PIXELS = 1_000_000
_TURNS = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}


def open_picture(source: IO[bytes], formats: tuple[str, ...]) -> Image.Image:
    """Reads a picture's header, and none of its pixels."""
    ImageFile.LOAD_TRUNCATED_IMAGES = False  # Importing WeasyPrint turns this on for the whole process.
    warnings.filterwarnings("ignore", category=Image.DecompressionBombWarning)  # It starts a little below our limit.
    picture = Image.open(source, formats=formats)
    if picture.width * picture.height > MAX_PIXELS:
        raise Image.DecompressionBombError
    return picture


def decode(picture: Image.Image, longest_side: int) -> Image.Image:
    """Returns the picture in sRGB, upright, scaled down and without metadata."""
    profile = picture.info.get("icc_profile") if picture.mode in ("RGB", "RGBA") else None
    scale = min(1, longest_side / max(picture.size))
    picture.draft(None, (max(1, int(picture.width * scale)), max(1, int(picture.height * scale))))
    picture.load()
    turn, mode = _turn_of(picture), "RGBA" if picture.has_transparency_data else "RGB"
    small = _reduced(picture, mode, max(1, max(picture.size) // longest_side))
    picture.close()
    small.thumbnail((longest_side, longest_side))
    if turn is not None:
        small = small.transpose(turn)
    if mode == "RGBA" and small.getchannel("A").getextrema()[0] == 255:
        small = small.convert("RGB")
    if profile:
        small = _in_srgb(small, profile)
    small.info = {}
    return small


def _turn_of(picture: Image.Image) -> Image.Transpose | None:
    """Cameras and editors write all kinds of EXIF, and a picture is sound without it."""
    with suppress(Exception):
        return _TURNS.get(picture.getexif().get(ExifTags.Base.Orientation, 1))
    return None


def _reduced(picture: Image.Image, mode: str, factor: int) -> Image.Image:
    """Converts and shrinks in strips, since a whole second copy would double the memory."""
    width, height = picture.size
    small, rows = Image.new(mode, (-(-width // factor), -(-height // factor))), max(1, _STRIP_PIXELS // width // factor)
    for top in range(0, height, rows * factor):
        strip = picture.crop((0, top, width, min(height, top + rows * factor)))
        if strip.mode.startswith("I"):  # Sixteen bits of grey, which `convert` would clip to white.
            strip = strip.point(lambda value: value / 256).convert("L")
        small.paste(strip.convert(mode).reduce(factor), (0, top // factor))
    return small


def _in_srgb(picture: Image.Image, profile: bytes) -> Image.Image:
    """Phones use a wider range of colours, which would look dull once its profile is stripped."""
    try:
        return ImageCms.profileToProfile(picture, io.BytesIO(profile), ImageCms.createProfile("sRGB")) or picture
    except ImageCms.PyCMSError:
        return picture


def is_heif(start: bytes) -> bool:
    return start[4:8] == b"ftyp"


def _main() -> None:
    """Decodes standard input. Writes a line of JSON with the mode and size, or a failure, and then the pixels."""
    limits = {resource.RLIMIT_DATA: MAX_MEMORY, resource.RLIMIT_CPU: MAX_SECONDS, resource.RLIMIT_CORE: 0}
    for kind, limit in limits.items():
        with suppress(ValueError, OSError):  # It is lower already.
            resource.setrlimit(kind, (limit, limit))
    content, formats, pixels = sys.stdin.buffer.read(), COMMON_FORMATS, 0
    try:
        if is_heif(content):
            from pillow_heif import register_heif_opener

            register_heif_opener(thumbnails=False, depth_images=False, aux_images=False, decode_threads=1)
            formats = ("HEIF",)
        picture = open_picture(io.BytesIO(content), formats)
        pixels = picture.width * picture.height
        picture = decode(picture, int(sys.argv[1]))
    except Exception as error:
        # The decoders that are written in C report a lack of memory as damage.
        is_memory = pixels * _MOST_BYTES_A_PIXEL > MAX_MEMORY
        print(json.dumps({"failure": "MemoryError" if is_memory else type(error).__name__}))
    else:
        print(json.dumps({"mode": picture.mode, "size": picture.size}), flush=True)
        sys.stdout.buffer.write(picture.tobytes())


if __name__ == "__main__":
    _main()
