"""QR codes as modules, and as PNGs of one pixel a module. Scale those with `image-rendering: pixelated`."""

import base64
import io

import qrcode
from PIL import Image


def qr_modules(text: str) -> list[list[bool]]:
    """Returns a QR code's squares. True is dark. The quiet zone of four modules is included."""
    # Trying all eight masks for the best takes most of the time, and any of them scans.
    code = qrcode.QRCode(error_correction=qrcode.ERROR_CORRECT_M, border=4, mask_pattern=2)
    code.add_data(text)
    return code.get_matrix()


def qr_png(text: str) -> bytes:
    modules = qr_modules(text)
    picture = Image.frombytes("L", (len(modules),) * 2, bytes(0 if dark else 255 for row in modules for dark in row))
    png = io.BytesIO()
    picture.convert("1").save(png, "PNG")
    return png.getvalue()


def qr_data_url(text: str) -> str:
    return "data:image/png;base64," + base64.b64encode(qr_png(text)).decode()
