"""Draws badges into a PDF. Each side becomes a form that a page can place, and what badges share is stored once."""

import io
import json
import zlib
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, NamedTuple

from PIL import Image

from portal.badges import paths
from portal.badges.code128 import code128_modules
from portal.badges.marks import POINTS_PER_MM, SHARES, Area, Code, Composed, Fill, Mark, Picture, Setting, Text
from portal.badges.paths import numbers
from portal.badges.qr import qr_modules
from portal.badges.typesetting import MM_PER_PIXEL, typeset
from portal.core.i18n.translation import _
from portal.core.problems import conflict

if TYPE_CHECKING:
    from pikepdf import Object


class Drawn(NamedTuple):
    """The forms are in points, with the badge's bottom left corner at their origin."""

    width: float
    height: float
    front: "Object"
    back: "Object | None"


class Canvas:
    def __init__(self, bleed: float = 0, spool: Path | None = None) -> None:
        """With a `spool` folder, pictures wait there until the PDF is saved, rather than in memory."""
        import pikepdf  # Late, so that web workers start without it.

        self._pikepdf, self.pdf, self.bleed = pikepdf, pikepdf.Pdf.new(), bleed
        self._spool = spool
        self._spooled: dict[str, object] = {}  # In qpdf's JSON, the only way to give it a stream as a file.
        self._texts: dict[Setting, tuple[Object, float]] = {}
        self._pictures: dict[str, tuple[Object, int, int]] = {}
        self._sources: list[pikepdf.Pdf] = []  # Copied fonts refer to their source until the PDF is saved.

    def draw(self, badges: Sequence[Composed]) -> list[Drawn]:
        """Draws badges. Give a few hundred at a time: WeasyPrint's memory grows with a document's texts."""
        wanted = dict.fromkeys(setting for each in badges for setting in each.settings)
        if new := [setting for setting in wanted if setting not in self._texts]:
            self._add_texts(new)
        return [
            Drawn(
                each.width,
                each.height,
                self._side(each, each.front),
                self._side(each, each.back) if each.back else None,
            )
            for each in badges
        ]

    def save(self, file: BinaryIO, opens_print_dialog: bool = False) -> None:
        name, dictionary = self._pikepdf.Name, self._pikepdf.Dictionary
        self.pdf.Root.ViewerPreferences = dictionary(PrintScaling=name("/None"))
        if opens_print_dialog:
            self.pdf.Root.OpenAction = dictionary(S=name.Named, N=name.Print)
        if self._spooled:
            streams = json.dumps({"qpdf": [{"jsonversion": 2}, self._spooled]})
            self.pdf.update_from_qpdf_json(io.BytesIO(streams.encode()))
        self.pdf.save(file, min_version="1.7")

    def _add_texts(self, settings: list[Setting]) -> None:
        content, heights = typeset(settings)
        source = self._pikepdf.Pdf.open(io.BytesIO(content))
        self._sources.append(source)
        page = source.pages[0]
        forms = [
            page.Resources.XObject[str(each.operands[0])] for each in self._pikepdf.parse_content_stream(page, "Do")
        ]
        for setting, height, form in zip(settings, heights, forms, strict=True):
            spare = setting.size  # A slanted or swashed letter may reach a little past its line.
            bounds = [-spare, -spare, setting.width / MM_PER_PIXEL + spare, height / MM_PER_PIXEL + spare]
            resources = self.pdf.copy_foreign(source.make_indirect(form.Resources))
            self._texts[setting] = self._form(form.read_bytes(), bounds, resources), height

    def _side(self, badge: Composed, marks: list[Mark]) -> "Object":
        used: dict[str, Object] = {}
        operators = [f"{numbers(POINTS_PER_MM, 0, 0, -POINTS_PER_MM, 0, badge.height * POINTS_PER_MM)} cm"]
        for number, mark in enumerate(marks):
            name = f"/X{number}"
            match mark:
                case Fill():
                    drawing = _fill(mark, badge.width, badge.height, self.bleed)
                case Code():
                    drawing = _code(mark, badge)
                case Text():
                    used[name], height = self._texts[mark.setting]
                    drawing = _text(mark, name, height)
                case Picture():
                    used[name], *size = self._picture(mark.path)
                    bled = paths.bled(mark.area, badge.width, badge.height, self.bleed)
                    drawing = _picture(mark, name, bled, *size)
            operators.append(f"q {drawing} Q")
        edges = (-self.bleed, -self.bleed, badge.width + self.bleed, badge.height + self.bleed)
        resources = self._pikepdf.Dictionary(XObject=self._pikepdf.Dictionary(used))
        return self._form("\n".join(operators).encode(), [edge * POINTS_PER_MM for edge in edges], resources)

    def _form(self, content: bytes, bounds: list[float], resources: "Object") -> "Object":
        name = self._pikepdf.Name
        return self.pdf.make_stream(content, Type=name.XObject, Subtype=name.Form, BBox=bounds, Resources=resources)

    def _picture(self, path: str) -> tuple["Object", int, int]:
        if path not in self._pictures:
            with Image.open(path) as picture:
                masks = {}
                if picture.mode == "RGBA":
                    alpha = zlib.compress(picture.getchannel("A").tobytes(), 3)
                    masks["SMask"] = self._image(alpha, picture.size, "/DeviceGray", "/FlateDecode")
                if picture.format == "JPEG":
                    image = self._image(Path(path).read_bytes(), picture.size, "/DeviceRGB", "/DCTDecode")
                else:
                    pixels = zlib.compress(picture.convert("RGB").tobytes(), 3)
                    image = self._image(pixels, picture.size, "/DeviceRGB", "/FlateDecode", **masks)
                self._pictures[path] = image, picture.width, picture.height
        return self._pictures[path]

    def _image(self, data: bytes, size: tuple[int, int], colours: str, encoding: str, **more: "Object") -> "Object":
        name = self._pikepdf.Name
        shape = {"Width": size[0], "Height": size[1], "BitsPerComponent": 8, **more}
        kind = {"Type": name.XObject, "Subtype": name.Image, "ColorSpace": name(colours), "Filter": name(encoding)}
        image = self.pdf.make_stream(b"" if self._spool else data, None, **kind, **shape)
        if self._spool:
            (copy := self._spool / str(len(self._spooled))).write_bytes(data)  # The photo may be replaced meanwhile.
            stream = {"dict": json.loads(image.stream_dict.to_json(schema_version=2)), "datafile": str(copy)}
            self._spooled["obj:{} {} R".format(*image.objgen)] = {"stream": stream}
        return image


@lru_cache(maxsize=1024)  # Most marks are the same on every badge.
def _fill(mark: Fill, width: float, height: float, bleed: float) -> str:
    return f"{paths.paint(mark.colour)} {paths.outline(paths.bled(mark.area, width, height, bleed), mark.radius)} f"


@lru_cache(maxsize=1024)
def _text(mark: Text, name: str, height: float) -> str:
    """The size was chosen from an estimate. A text that still came out too tall is scaled down, never cut."""
    area = mark.area
    scale = min(1, area.height / height) if height else 1
    x = area.x + area.width * (1 - scale) * SHARES[mark.setting.align]
    y = area.y + (area.height - height * scale) * SHARES[mark.valign]
    return f"{scale * MM_PER_PIXEL:.7f} 0 0 {scale * MM_PER_PIXEL:.7f} {numbers(x, y)} cm {name} Do"


def _picture(mark: Picture, name: str, bled: Area, width: int, height: int) -> str:
    # A larger copy underneath fills the bleed, so that what lies inside the cut is the same with and without it.
    drawings = []
    for area in dict.fromkeys([bled, mark.area] if mark.covers else [mark.area]):
        x, y, across, down = paths.fitted(area, width, height, mark.covers)
        placing = numbers(across, 0, 0, -down, x, y + down)
        drawings.append(f"q {paths.outline(area, mark.radius)} W n {placing} cm {name} Do Q")
    return " ".join(drawings)


def _code(mark: Code, badge: Composed) -> str:
    if mark.is_qr:
        return f"{paths.paint(mark.colour)} {paths.modules(paths.fitted(mark.area, 1, 1), qr_modules(mark.code))}"
    if (bars := code128_modules(mark.code)) is None:
        message = _("Code 128 cannot hold the code of %(name)s. Use a QR code instead.", name=badge.badge.name)
        raise conflict("cannot_encode", message)
    return f"{paths.paint(mark.colour)} {paths.modules(mark.area, [bars])}"
