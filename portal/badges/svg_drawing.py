"""A program of its own: reads an SVG file from standard input, and prints it as a PNG.

A small file can describe endless work, so it runs here, under limits. It runs no script, and loads nothing but the PNG
and JPEG pictures inside the file. Its exit status says why it refused.
"""

import base64
import io
import re
import resource
import sys
from contextlib import suppress
from enum import IntEnum
from typing import Any
from urllib.parse import unquote
from xml.etree import ElementTree

MAX_MEMORY = 2**30
MAX_SECONDS = 15

_PAGE = 1000  # CSS pixels, for the longer side.
_PICTURE = re.compile(r"data:image/(?:png|jpe?g);base64,(.*)", re.IGNORECASE | re.DOTALL)
_REFERENCE = re.compile(r"""url\(\s*["']?\s*(?!["'\s]|#|data:)|@import""", re.IGNORECASE)
_LENGTH = re.compile(r"\s*([0-9.]+)\s*(px|pt|pc|mm|cm|in)?\s*")
_PIXELS = {None: 1, "px": 1, "pt": 4 / 3, "pc": 16, "mm": 96 / 25.4, "cm": 96 / 2.54, "in": 96}


class Refusal(IntEnum):
    DAMAGED = 10
    SCRIPT = 11
    REFERENCE = 12
    NO_SIZE = 13
    EFFECT = 14


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _is_embedded_picture(url: str) -> bool:
    found = _PICTURE.fullmatch(url.strip())
    return bool(found and base64.b64decode(unquote(found[1])).startswith((b"\x89PNG", b"\xff\xd8\xff")))


def _check(root: ElementTree.Element) -> None:
    if _local(root.tag) != "svg":
        sys.exit(Refusal.DAMAGED)
    for element in root.iter():
        tag, attributes = _local(element.tag), {_local(name): value for name, value in element.attrib.items()}
        if tag == "script" or any(name.startswith("on") for name in attributes):
            sys.exit(Refusal.SCRIPT)
        target = "#" if tag == "a" else attributes.get("href", "#")
        styles = " ".join([*attributes.values(), element.text or "" if tag == "style" else ""])
        if not (target.startswith("#") or _is_embedded_picture(target)) or _REFERENCE.search(styles):
            sys.exit(Refusal.REFERENCE)
        if tag in (
            "feGaussianBlur",
            "feDropShadow",
            "feColorMatrix",
            "feTurbulence",
        ):  # They would silently be left out.
            sys.exit(Refusal.EFFECT)


def _size(root: ElementTree.Element) -> tuple[float, float]:
    if len(view := root.get("viewBox", "").replace(",", " ").split()) == 4:
        width, height = float(view[2]), float(view[3])
    else:
        lengths = [_LENGTH.fullmatch(root.get(side, "")) for side in ("width", "height")]
        width, height = (float(each[1]) * _PIXELS[each[2]] if each else 0 for each in lengths)
        root.set("viewBox", f"0 0 {width} {height}")
    if not (width > 0 and height > 0):
        sys.exit(Refusal.NO_SIZE)
    scale = _PAGE / max(width, height)
    return max(1, width * scale), max(1, height * scale)


def _draw(content: bytes, longest_side: int) -> bytes:
    root = ElementTree.fromstring(content)
    _check(root)
    width, height = _size(root)
    root.attrib |= {"width": str(width), "height": str(height)}
    own_url = "data:image/svg+xml;base64," + base64.b64encode(ElementTree.tostring(root)).decode()

    import pypdfium2
    import weasyprint

    class OnlyEmbedded(weasyprint.URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, *more: Any, **named: Any) -> Any:
            if url != own_url and not _is_embedded_picture(url):
                raise ValueError("This is not loaded.")
            return super().fetch(url, *more, **named)

    style = f"@page {{ size: {width}px {height}px; margin: 0 }} img {{ position: absolute; top: 0; left: 0 }}"
    html = f'<style>{style}</style><img src="{own_url}">'
    pdf = weasyprint.HTML(string=html, url_fetcher=OnlyEmbedded(allowed_protocols=["data"])).write_pdf()
    page = pypdfium2.PdfDocument(pdf)[0]
    picture = page.render(scale=longest_side / max(page.get_size()), fill_color=(0, 0, 0, 0)).to_pil()
    if picture.getbbox() is None:  # WeasyPrint only logs what it cannot draw.
        sys.exit(Refusal.DAMAGED)
    picture.save(png := io.BytesIO(), "PNG", compress_level=1)
    return png.getvalue()


def _main() -> None:
    limits = {resource.RLIMIT_DATA: MAX_MEMORY, resource.RLIMIT_CPU: MAX_SECONDS, resource.RLIMIT_CORE: 0}
    for kind, limit in limits.items():
        with suppress(ValueError, OSError):  # It is lower already.
            resource.setrlimit(kind, (limit, limit))
    try:
        sys.stdout.buffer.write(_draw(sys.stdin.buffer.read(), int(sys.argv[1])))
    except (ElementTree.ParseError, ValueError, LookupError):
        sys.exit(Refusal.DAMAGED)


if __name__ == "__main__":
    _main()
