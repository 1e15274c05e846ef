"""Places badges side by side on office paper, with crop marks."""

from enum import StrEnum

from pikepdf import Pdf, Rectangle

from portal.core.database import batches

_MM = 72 / 25.4
_MARGIN = 8 * _MM


class Sheet(StrEnum):
    SINGLE = "single"
    A4 = "a4"
    LETTER = "letter"


_PAPER = {Sheet.A4: (210 * _MM, 297 * _MM), Sheet.LETTER: (8.5 * 72, 11 * 72)}


def impose(badges: Pdf, sheet: Sheet) -> Pdf:
    if sheet is Sheet.SINGLE:
        return badges
    paper_width, paper_height = _PAPER[sheet]
    width, height = (float(edge) for edge in list(badges.pages[0].mediabox)[2:])
    xs, ys = _cuts(paper_width, width), _cuts(paper_height, height)
    places = [Rectangle(x, y, x + width, y + height) for y in reversed(ys[:-1]) for x in xs[:-1]]
    sheets = Pdf.new()
    for pages in batches(list(badges.pages), len(places)):
        page = sheets.add_blank_page(page_size=_PAPER[sheet])
        page.contents_add(_crop_marks(xs, ys))
        for badge, place in zip(pages, places, strict=False):
            page.add_overlay(badge, place)
    return sheets


def _cuts(paper: float, badge: float) -> list[float]:
    count = int((paper - 2 * _MARGIN) // badge)
    return [(paper - count * badge) / 2 + n * badge for n in range(count + 1)]


def _crop_marks(xs: list[float], ys: list[float]) -> bytes:
    near, far = 2 * _MM, 7 * _MM
    lines = [(x, y + side * near, x, y + side * far) for x in xs for y, side in ((ys[0], -1), (ys[-1], 1))]
    lines += [(x + side * near, y, x + side * far, y) for y in ys for x, side in ((xs[0], -1), (xs[-1], 1))]
    return ("q 0.25 w " + " ".join("{:.2f} {:.2f} m {:.2f} {:.2f} l S".format(*line) for line in lines) + " Q").encode()
