"""Looks at PDFs the way a printer and a scanner would."""

import pypdfium2
import zxingcpp


def pictures(pdf, dpi=100):
    return [page.render(scale=dpi / 72).to_pil().convert("L") for page in pypdfium2.PdfDocument(pdf)]


def texts(pdf):
    return [" ".join(page.get_textpage().get_text_bounded().split()) for page in pypdfium2.PdfDocument(pdf)]


def codes_in(picture):
    return [found.text for found in zxingcpp.read_barcodes(picture)]
