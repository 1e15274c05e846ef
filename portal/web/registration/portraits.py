"""The photo on a public form. A browser cannot show a chosen file again, so after a mistake it is kept here."""

import io
import re
from pathlib import PurePath

from flask import request

from portal.core.files import images, storage
from portal.participants import photos

_SUFFIX, _SIDE = ".portrait.jpg", 1600


class Portrait:
    def __init__(self) -> None:
        name = request.form.get("kept_photo", "")
        is_kept = re.fullmatch("[0-9a-f]{32}", name) and storage.path_of(_path(name)).is_file()
        self.kept = name if is_kept else ""

    def receive(self, field: str) -> None:
        if upload := request.files.get("photo"):
            picture = images.read_image(upload.stream, _SIDE, upload.filename, field)
            stored = storage.store(storage.TEMPORARY, io.BytesIO(images.as_jpeg(picture, 92)), _SUFFIX)
            self.kept = PurePath(stored).name.removesuffix(_SUFFIX)

    def store(self) -> str | None:
        if not self.kept:
            return None
        with storage.path_of(_path(self.kept)).open("rb") as file:
            return photos.store(file)

    def forget(self) -> None:
        if self.kept:
            storage.path_of(_path(self.kept)).unlink(missing_ok=True)


def _path(name: str) -> str:
    return f"{storage.TEMPORARY}/{name}{_SUFFIX}"
