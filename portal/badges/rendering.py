"""Lays badges out as a PDF, one a page."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from flask import render_template

from portal.badges.contents import Badge
from portal.badges.fitting import fitting_size
from portal.badges.qr import qr_data_url
from portal.core.bundled import STATIC
from portal.core.problems import Problem
from portal.core.translation import _
from portal.festivals.models import Festival

_FONTS = (STATIC / "vendor/fonts").as_uri() + "/"


def render(festival: Festival, badges: Sequence[Badge]) -> bytes:
    weasyprint, stylesheet, fonts = _engine()
    html = render_template("badges/print.html", festival=festival, badges=badges, qr=qr_data_url, fit=fitting_size)
    # The document may load nothing but its own data: URLs. By default WeasyPrint reads files and addresses.
    document = weasyprint.HTML(string=html, url_fetcher=weasyprint.URLFetcher(allowed_protocols=["data"]))
    pdf: bytes = document.write_pdf(stylesheets=[stylesheet], font_config=fonts, presentational_hints=False)
    return pdf


@cache
def _engine() -> tuple[Any, Any, Any]:
    """Imported late: it is large, needs system libraries, and only the worker prints."""
    try:
        import weasyprint
        from weasyprint.text.fonts import FontConfiguration
    except OSError:
        message = _("Printing needs the system library Pango. `scripts/system-packages pango` installs it.")
        raise Problem(503, "cannot_print", message) from None
    fonts = FontConfiguration()
    css = (STATIC / "css/badge.css").read_text().replace("../vendor/fonts/", _FONTS)
    return weasyprint, weasyprint.CSS(string=css, font_config=fonts), fonts
