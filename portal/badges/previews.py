"""Pictures of a design. They are taken of the very PDF that would be printed."""

import threading
from typing import Literal, NamedTuple

from pydantic import Field
from sqlalchemy import func

from portal.badges import checks
from portal.badges.artwork import image_files
from portal.badges.contents import SAMPLE_CODE, Badge, badges_for, sample_badge
from portal.badges.layouts import Layout
from portal.badges.marks import POINTS_PER_MM, Composed, compose
from portal.badges.single import as_pdf
from portal.core.db.database import db
from portal.core.fields import Fields
from portal.core.files import images
from portal.festivals.models import Festival
from portal.participants.models import Participant

_lock = threading.Lock()  # PDFium is not made for threads.


class PreviewFields(Fields):
    layout: Layout
    side: Literal["front", "back"] = "front"
    order: Literal["name", "longest"] = "name"
    position: int = Field(0, ge=-1_000_000, le=1_000_000)


class Preview(NamedTuple):
    png: bytes
    name: str
    warnings: list[str]


def preview(festival: Festival, fields: PreviewFields) -> Preview:
    badge = _person_at(festival, fields)
    composed = compose(fields.layout, badge, image_files(festival))
    warnings = checks.warnings_for(fields.layout, badge.code)
    warnings += [f"{each['name']}: {each['advice']}" for each in checks.missing_glyphs([composed])]
    return Preview(_picture(composed, fields.side, 1200), badge.name, warnings)


def thumbnail(festival: Festival, layout: Layout) -> bytes:
    return _picture(compose(layout, sample_badge(festival), image_files(festival)), "front", 560)


def _person_at(festival: Festival, fields: PreviewFields) -> Badge:
    people = Participant.of(festival.id).with_only_columns(Participant.id)
    if not (total := db.session.scalar(people.with_only_columns(func.count(Participant.id)))):
        return sample_badge(festival)
    order = func.length(Participant.name).desc() if fields.order == "longest" else Participant.sort_name
    ids = db.session.scalars(people.order_by(order, Participant.id).offset(fields.position % total).limit(1)).all()
    return next(iter(badges_for(festival, ids, SAMPLE_CODE)[0]), None) or sample_badge(festival)


def _picture(badge: Composed, side: str, pixels: int) -> bytes:
    import pypdfium2

    pdf = as_pdf(badge._replace(front=getattr(badge, side), back=[]))
    with _lock, pypdfium2.PdfDocument(pdf) as document:
        bitmap = document[0].render(scale=pixels / (max(badge.width, badge.height) * POINTS_PER_MM))
        png = images.as_png(bitmap.to_pil())
        bitmap.close()
    return png
