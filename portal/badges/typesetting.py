"""Lays texts out with WeasyPrint, each as a PDF form of its own, to be stamped wherever it is needed."""

import threading
from collections.abc import Sequence
from functools import cache
from typing import Any

from flask import render_template

from portal.badges import fitting, fonts
from portal.badges.layouts import Font
from portal.badges.marks import Setting
from portal.core.files.bundled import STATIC
from portal.core.i18n.translation import _
from portal.core.problems import Problem

MM_PER_PIXEL = 25.4 / 96  # The forms are in CSS pixels, from the top left.
_lock = threading.Lock()  # Pango's font map is shared, and is not made for threads.


def typeset(settings: Sequence[Setting]) -> tuple[bytes, list[float]]:
    """Sets texts. Returns a PDF whose page draws a form for each, and each one's height in millimetres."""
    texts = [
        (setting, fitting.fitting_size(setting), fitting.line_height(setting.text), _language(setting.text))
        for setting in settings
    ]
    html = render_template("badges/print.html", texts=texts)
    with _lock:
        weasyprint, stylesheet, font_config = _engine()
        document = _sealed(weasyprint, html).render(stylesheets=[stylesheet], font_config=font_config)
        heights = [document.pages[0].anchors[f"t{number}"][3] * MM_PER_PIXEL for number in range(len(texts))]
        return document.write_pdf(), heights


def print_document(html: str, css: str) -> bytes:
    """Prints any document as a PDF. An element of class `inter` gets the fonts that badges have."""
    with _lock:
        weasyprint, _badge_stylesheet, font_config = _engine()
        stylesheet = weasyprint.CSS(string=css + _font_rules(), font_config=font_config)
        pdf: bytes = _sealed(weasyprint, html).write_pdf(stylesheets=[stylesheet], font_config=font_config)
        return pdf


def _sealed(weasyprint: Any, html: str) -> Any:
    """A document that can load nothing. By default WeasyPrint reads files and addresses."""
    return weasyprint.HTML(string=html, url_fetcher=weasyprint.URLFetcher(allowed_protocols=["data"]))


def _language(text: str) -> str:
    """The CJK font draws Japanese forms unless told otherwise. Han that Japanese does not use must be Chinese."""
    han = "".join(char for char in text if "\u3400" <= char <= "\u9fff")
    return "zh-Hans" if b"?" in han.encode("cp932", errors="replace") else "en"


@cache
def _engine() -> tuple[Any, Any, Any]:
    """Imported late: it is large, and needs system libraries that scanning does without."""
    try:
        import weasyprint
        from weasyprint.text.fonts import FontConfiguration
    except OSError:
        message = _("Printing needs the system library Pango. `scripts/system-packages pango` installs it.")
        raise Problem(503, "cannot_print", message) from None
    font_config = FontConfiguration()
    css = (STATIC / "css/badges/badge.css").read_text() + _font_rules()
    return weasyprint, weasyprint.CSS(string=css, font_config=font_config), font_config


def _font_rules() -> str:
    weights = {  # By file, as one file may serve for both weights.
        path: (family, 700 if bold else 400)
        for family in fonts.FAMILIES
        for bold in (False, True)
        if (path := fonts.file_of(family, bold))
    }
    faces = [
        f'@font-face {{ font-family: badge-{family}; font-weight: {weight}; src: url("{path.as_uri()}"); }}'
        for path, (family, weight) in weights.items()
    ]
    classes = [
        f".{font} {{ font-family: {', '.join(f'badge-{family}' for family in fonts.stack(font))}, sans-serif; }}"
        for font in Font
    ]
    return "\n".join(faces + classes)
