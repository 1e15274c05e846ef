"""A participant's photo. A larger, uncropped copy lies beside it, so that it can be cropped again."""

import io
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import IO

from flask import Response, send_file
from PIL import Image
from pydantic import Field

from portal.core.db import work
from portal.core.db.locks import lock
from portal.core.fields import Fields
from portal.core.files import images, storage
from portal.core.http.urls import base_url
from portal.core.problems import not_found
from portal.participants.lifecycle import refuse_if_erased
from portal.participants.models import Participant

_FOLDER = "photos"
_SIDE = 640  # 54 mm at 300 dpi. Badges embed the file as it is.
_ORIGINAL_SIDE = 1600
_PORTRAIT = 3 / 4


class Crop(Fields):
    """An upright 3:4 part of the picture that was uploaded."""

    zoom: float = Field(1, ge=1, le=5, description="1 is the largest part that fits.")
    x: float = Field(0.5, ge=0, le=1, description="0 is as far left as it goes, and 1 as far right.")
    y: float = Field(0.5, ge=0, le=1, description="0 is the top, and 1 the bottom.")


def set_photo(participant: Participant, file: IO[bytes], file_name: str | None = None, field: str = "file") -> None:
    """Stores and attaches a photo.

    Decoding takes a moment, so call this before anything that takes the database's write lock.
    """
    refuse_if_erased(participant)  # Before the picture is stored, where nothing would lead to it.
    attach(participant, store(file, file_name, field))


def store(file: IO[bytes], file_name: str | None = None, field: str = "file") -> str:
    """Stores a photo whose owner is not saved yet. Give what it returns to `attach`."""
    picture = images.read_image(file, _ORIGINAL_SIDE, file_name, field)
    return _write(picture, images.as_jpeg(picture))


def attach(participant: Participant, photo: str | None) -> None:
    """Makes a stored photo the person's, or with None removes theirs. Someone who was erased gets none."""
    if photo:
        lock(Participant, [participant.id])
        refuse_if_erased(participant)
    if participant.photo:
        discard(participant.photo)
    participant.photo = photo


def discard(photo: str) -> None:
    """Removes a photo's files once the work is committed."""
    work.after_commit(partial(_unlink, [storage.path_of(name) for name in _both(photo)]))


def files_of(photo: str) -> dict[str, Path]:
    """Returns those of a photo's files that exist, by name."""
    return {name: path for name in _both(photo) if (path := storage.path_of(name)).is_file()}


def crop_photo(participant: Participant, crop: Crop) -> None:
    original = _path(participant, original=True).read_bytes()
    picture = Image.open(io.BytesIO(original))
    height = min(picture.height, picture.width / _PORTRAIT) / crop.zoom
    width = height * _PORTRAIT
    left, top = (picture.width - width) * crop.x, (picture.height - height) * crop.y
    part = picture.crop((int(left), int(top), int(left) + max(1, round(width)), int(top) + max(1, round(height))))
    attach(participant, _write(part, original))


def remove_photo(participant: Participant) -> None:
    """Removes the participant's photo."""
    attach(participant, None)


def send_photo(participant: Participant, original: bool = False) -> Response:
    """Answers with a person's photo. The caller has checked that whoever asks may see this person."""
    return send_file(_path(participant, original), mimetype="image/jpeg")


def photo_url(festival_id: int, participant_id: int, photo: str | None, api: bool = False) -> str | None:
    """Returns a photo's address for a signed-in browser, or with `api` for a token.

    It is written out, as every scan asks for one.
    """
    if not photo:
        return None
    version = Path(photo).stem[:8]
    if api:
        return f"{base_url()}/api/v1/festivals/{festival_id}/participants/{participant_id}/photo?v={version}"
    return f"/festivals/{festival_id}/people/{participant_id}/photo?v={version}"


def _unlink(paths: list[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink()


def _write(picture: Image.Image, original: bytes) -> str:
    picture.thumbnail((_SIDE, _SIDE))
    photo = storage.new_name(_FOLDER, ".jpg")
    for name, content in zip(_both(photo), (images.as_jpeg(picture), original), strict=True):
        with storage.writing(name) as file:
            file.write(content)
    return photo


def _both(photo: str) -> tuple[str, str]:
    return photo, photo.replace(".jpg", ".original.jpg")


def _path(participant: Participant, original: bool) -> Path:
    if participant.photo and (path := storage.path_of(_both(participant.photo)[original])).is_file():
        return path
    raise not_found()
