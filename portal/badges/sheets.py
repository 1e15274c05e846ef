"""Places drawn badges on pages: one on each, or side by side on office paper with crop marks."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from enum import StrEnum
from typing import TYPE_CHECKING, NamedTuple

from portal.badges.marks import POINTS_PER_MM
from portal.badges.paths import numbers
from portal.badges.rendering import Canvas, Drawn
from portal.core.db.database import batches
from portal.core.i18n.translation import _
from portal.core.problems import invalid

if TYPE_CHECKING:
    from pikepdf import Object

_MARGIN = 6  # Millimetres, as are all lengths here, from the bottom left.


class Sheet(StrEnum):
    SINGLE = "single"
    A4 = "a4"
    LETTER = "letter"


_PAPER = {Sheet.A4: (210, 297), Sheet.LETTER: (215.9, 279.4)}


class Grid(NamedTuple):
    paper: tuple[float, float]
    cell: tuple[float, float]  # A badge as it lies on the paper.
    turned: bool
    lefts: list[float]
    bottoms: list[float]

    @property
    def places(self) -> list[tuple[float, float]]:
        """Returns where each badge lies on the sheet, in reading order."""
        return [(x, y) for y in reversed(self.bottoms) for x in self.lefts]


def grid_for(sheet: Sheet, width: float, height: float, bleed: float) -> Grid:
    """Arranges badges on a sheet: upright, or on their side if more fit that way."""
    if sheet is Sheet.SINGLE:
        return Grid((width + 2 * bleed, height + 2 * bleed), (width, height), False, [bleed], [bleed])
    paper = _PAPER[sheet]
    grids = [
        Grid(paper, cell, turned, _starts(paper[0], cell[0], bleed), _starts(paper[1], cell[1], bleed))
        for cell, turned in (((width, height), False), ((height, width), True))
    ]
    best = max(grids, key=lambda grid: len(grid.places))
    if not best.places:
        message = _("A badge of %(size)s mm does not fit this paper. Print one a page.", size=f"{width:g} × {height:g}")
        raise invalid("sheet", message)
    return best


def impose(canvas: Canvas, badges: Sequence[Drawn], sheet: Sheet, start_at: int = 1) -> None:
    """Places the badges on pages.

    If any badge has a back, every page is followed by one, for duplex printing that flips on the long edge.
    """
    duplex = any(badge.back is not None for badge in badges)
    for grid, placed in _sheets(badges, sheet, canvas.bleed, start_at):
        marks = "" if sheet is Sheet.SINGLE else _crop_marks(grid, canvas.bleed)
        fronts = [(badge.front, _placing(grid, *place, back=False)) for badge, place in placed]
        _add_page(canvas, grid, fronts, marks)
        if duplex:
            backs = [(each.back, _placing(grid, *place, back=True)) for each, place in placed if each.back is not None]
            _add_page(canvas, grid, backs, "")


def _sheets(
    badges: Sequence[Drawn], sheet: Sheet, bleed: float, start_at: int
) -> Iterator[tuple[Grid, list[tuple[Drawn, tuple[float, float]]]]]:
    if sheet is Sheet.SINGLE:
        yield from ((grid_for(sheet, each.width, each.height, bleed), [(each, (bleed, bleed))]) for each in badges)
        return
    by_size: dict[tuple[float, float], list[Drawn | None]] = defaultdict(list)
    by_size[badges[0].width, badges[0].height] += [None] * (start_at - 1)
    for badge in badges:
        by_size[badge.width, badge.height].append(badge)
    for size, same in by_size.items():
        grid = grid_for(sheet, *size, bleed)
        if same[: len(grid.places)].count(None) == len(grid.places):
            raise invalid("start_at", _("A sheet of these badges has only %(count)s places.", count=len(grid.places)))
        for batch in batches(same, len(grid.places)):
            yield grid, [(each, place) for each, place in zip(batch, grid.places, strict=False) if each]


def _starts(paper: float, badge: float, bleed: float) -> list[float]:
    pitch = badge + 2 * bleed
    count = int((paper - 2 * _MARGIN + 0.01) // pitch)
    return [(paper - count * pitch) / 2 + bleed + n * pitch for n in range(count)]


def _placing(grid: Grid, x: float, y: float, back: bool) -> str:
    """A back lies mirrored across the paper, and turned the other way, so that it ends up behind its front."""
    across, up = grid.cell
    if back:
        x = grid.paper[0] - x - across
    if not grid.turned:
        return f"1 0 0 1 {_points(x, y)}"
    return f"0 -1 1 0 {_points(x, y + up)}" if back else f"0 1 -1 0 {_points(x + across, y)}"


def _crop_marks(grid: Grid, bleed: float) -> str:
    xs = sorted({round(x + edge, 3) for x in grid.lefts for edge in (0, grid.cell[0])})
    ys = sorted({round(y + edge, 3) for y in grid.bottoms for edge in (0, grid.cell[1])})
    near, far = bleed + 1, bleed + 5
    lines = [(x, y + side * near, x, y + side * far) for x in xs for y, side in ((ys[0], -1), (ys[-1], 1))]
    lines += [(x + side * near, y, x + side * far, y) for y in ys for x, side in ((xs[0], -1), (xs[-1], 1))]
    return "0.25 w " + " ".join(f"{_points(*line[:2])} m {_points(*line[2:])} l S" for line in lines)


def _add_page(canvas: Canvas, grid: Grid, forms: list[tuple["Object", str]], marks: str) -> None:
    from pikepdf import Dictionary, Name, Page

    content = "".join(f"q {placing} cm /B{n} Do Q\n" for n, (_form, placing) in enumerate(forms)) + marks
    page = Dictionary(
        Type=Name.Page,
        MediaBox=[0, 0, *(edge * POINTS_PER_MM for edge in grid.paper)],
        Resources=Dictionary(XObject=Dictionary({f"/B{n}": form for n, (form, _placing) in enumerate(forms)})),
        Contents=canvas.pdf.make_stream(content.encode()),
    )
    canvas.pdf.pages.append(Page(canvas.pdf.make_indirect(page)))


def _points(*lengths: float) -> str:
    return numbers(*(length * POINTS_PER_MM for length in lengths))
