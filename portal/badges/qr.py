"""QR codes as modules, and as PNGs of one pixel a module. Scale those with `image-rendering: pixelated`."""

import base64
import io
import math
from typing import Any

from PIL import Image


def qr_modules(text: str) -> list[list[bool]]:
    """True is dark. The quiet zone of four modules is included."""
    import zxingcpp

    drawn: Any = zxingcpp.create_barcode(text, zxingcpp.QRCode, ec_level="M").to_image(add_quiet_zones=True)
    picture = memoryview(drawn)
    side, pixels = math.isqrt(picture.nbytes), picture.tobytes()
    return [[value == 0 for value in pixels[start : start + side]] for start in range(0, len(pixels), side)]


def qr_png(text: str) -> bytes:
    modules = qr_modules(text)
    picture = Image.frombytes("L", (len(modules),) * 2, bytes(0 if dark else 255 for row in modules for dark in row))
    png = io.BytesIO()
    picture.convert("1").save(png, "PNG")
    return png.getvalue()


def qr_data_url(text: str) -> str:
    return "data:image/png;base64," + base64.b64encode(qr_png(text)).decode()
