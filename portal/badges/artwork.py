"""Logos and background artwork: uploading and deleting them."""

import io
import subprocess
import sys
from functools import partial
from typing import IO

from sqlalchemy import select

from portal.badges import svg_drawing
from portal.badges.layouts import Layout
from portal.badges.models import BadgeImage, BadgeTemplate
from portal.badges.svg_drawing import Refusal
from portal.core.db import work
from portal.core.db.database import db
from portal.core.db.locks import lock
from portal.core.fields import MAX_NAME, tidy_line
from portal.core.files import images, storage
from portal.core.i18n.translation import N_, _, translate
from portal.core.problems import conflict, invalid, too_large
from portal.festivals import records
from portal.festivals.models import Festival

ACCEPT = f"{images.ACCEPT},image/svg+xml,.svg"
MAX_SVG_BYTES = 5 * 2**20

_ARTWORK_SIDE = 2500  # A5 at 300 dpi.
_TOO_COMPLEX = N_("%(name)s is too complex to draw. Export it as a PNG.")
_REFUSALS: dict[int, str] = {
    Refusal.DAMAGED: N_("%(name)s is damaged, and cannot be read."),
    Refusal.SCRIPT: N_("%(name)s holds a script. Export it as plain SVG, or as a PNG."),
    Refusal.REFERENCE: N_("%(name)s refers to another file. Embed its pictures as PNG or JPEG, and outline its text."),
    Refusal.NO_SIZE: N_("%(name)s does not say how large it is. Give it a viewBox."),
    Refusal.EFFECT: N_("%(name)s uses a blur, a shadow or a colour filter, which cannot be drawn. Export it as a PNG."),
}


def add_image(festival: Festival, source: IO[bytes], file_name: str | None) -> BadgeImage:
    name = tidy_line(file_name or "")[:MAX_NAME] or _("Picture")
    picture = images.read_image(_drawn(source, name) if _is_svg(source) else source, _ARTWORK_SIDE, file_name)
    is_flat = picture.mode == "RGBA" or picture.getcolors(4096) is not None  # JPEG would blur a logo's edges.
    content, suffix = (images.as_png(picture), ".png") if is_flat else (images.as_jpeg(picture, 92), ".jpg")
    file = storage.store("artwork", io.BytesIO(content), suffix)
    return records.write(BadgeImage, festival, None, {"name": name, "file": file})


def delete_image(image: BadgeImage) -> None:
    """Deletes a picture that no template uses. Its file goes too, unless a copy of the festival shares it."""
    lock(Festival, [image.festival_id])
    if names := users_of_images(image.festival_id).get(image.id):
        raise conflict("in_use", _("These templates use it: %(names)s.", names=", ".join(names)))
    records.delete(image)
    if not db.session.scalar(select(BadgeImage.id).filter_by(file=image.file).limit(1)):
        work.after_commit(partial(storage.path_of(image.file).unlink, missing_ok=True))


def users_of_images(festival_id: int) -> dict[int, list[str]]:
    """Returns the names of the templates that use each picture."""
    users: dict[int, list[str]] = {}
    for template in BadgeTemplate.all_of(festival_id):
        for image_id in Layout.model_validate(template.layout).image_ids:
            users.setdefault(image_id, []).append(template.name)
    return users


def image_files(festival: Festival) -> dict[int, str]:
    return {image.id: str(storage.path_of(image.file)) for image in BadgeImage.all_of(festival.id)}


def _is_svg(source: IO[bytes]) -> bool:
    start = source.read(65536)
    source.seek(0)
    return start.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(b"<") and b"<svg" in start


def _drawn(source: IO[bytes], name: str) -> IO[bytes]:
    """Only the picture of an SVG file is kept, so nothing in the file ever reaches a browser or a PDF."""
    content = source.read(MAX_SVG_BYTES + 1)
    if len(content) > MAX_SVG_BYTES:
        raise too_large("file", _("%(name)s is an SVG file of more than 5 MB. Export it as a PNG.", name=name))
    command = [sys.executable, "-P", svg_drawing.__file__, str(_ARTWORK_SIDE)]
    try:
        done = subprocess.run(
            command, input=content, capture_output=True, timeout=4 * svg_drawing.MAX_SECONDS, check=False
        )
    except subprocess.TimeoutExpired:
        raise invalid("file", translate(_TOO_COMPLEX) % {"name": name}) from None
    if done.returncode:
        raise invalid("file", translate(_REFUSALS.get(done.returncode, _TOO_COMPLEX)) % {"name": name})
    return io.BytesIO(done.stdout)
