"""Photos as phones keep them: small enough for thousands to fit."""

from pathlib import PurePosixPath

from flask import Response
from PIL import Image

from portal.core.files import images, storage
from portal.core.problems import not_found
from portal.participants.models import Participant

_SIDE = 320  # Half of the stored photo's, which JPEG can decode to directly.
_QUALITY = 55
_LETTERS_OF_A_VERSION = 6


def version_of(photo: str) -> str:
    """Returns a few letters that change whenever the photo does."""
    return PurePosixPath(photo).name[:_LETTERS_OF_A_VERSION]


def send(participant: Participant) -> Response:
    """Answers with a small photo. The phone keeps it itself, so the browser's cache must not."""
    if not participant.photo or not (path := storage.path_of(participant.photo)).is_file():
        raise not_found()
    with Image.open(path) as picture:
        picture.thumbnail((_SIDE, _SIDE), reducing_gap=1)
        return Response(images.as_jpeg(picture, _QUALITY), mimetype="image/jpeg", headers={"Cache-Control": "no-store"})
