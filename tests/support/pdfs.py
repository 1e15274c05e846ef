"""Looks at PDFs the way a printer and a scanner would."""

import pypdfium2
import zxingcpp


def pictures(pdf, dpi=100):
    return [page.render(scale=dpi / 72).to_pil().convert("L") for page in pypdfium2.PdfDocument(pdf)]


def texts(pdf):
    return [" ".join(page.get_textpage().get_text_bounded().split()) for page in pypdfium2.PdfDocument(pdf)]


def codes_in(picture):
    return [found.text for found in zxingcpp.read_barcodes(picture)]


def printed(fest, **fields):
    """Runs a print job, and returns its PDF and its result."""
    result = fest.finish(fest.post("badges", **fields))["result"]
    return fest.get(result["download_url"]).content, result


def ink(picture, dpi):
    """The left, top, right and bottom of all that is dark, in millimetres."""
    return [edge * 25.4 / dpi for edge in picture.point(lambda value: 255 * (value < 160)).getbbox()]


def colour_at(pdf, x, y, page=0):
    """At a point given in millimetres."""
    picture = pypdfium2.PdfDocument(pdf)[page].render(scale=4 * 25.4 / 72).to_pil().convert("RGB")
    return "#" + bytes(picture.getpixel((int(x * 4), int(y * 4)))).hex()


def code_centres(picture, dpi):
    """In millimetres, by text."""
    corners = {
        each.text: (each.position.top_left, each.position.bottom_right) for each in zxingcpp.read_barcodes(picture)
    }
    return {text: ((a.x + b.x) * 12.7 / dpi, (a.y + b.y) * 12.7 / dpi) for text, (a, b) in corners.items()}
