"""The documents on a public form. A browser cannot show a chosen file again, so after a mistake it is kept here."""

from collections.abc import Iterable
from functools import partial

from flask import request

from portal.core.db import work
from portal.core.files import storage
from portal.core.problems import FieldErrors, Problem
from portal.core.security.clients import limits_on
from portal.core.security.rate_limits import count_attempt
from portal.documents import uploads
from portal.documents.uploads import Upload

_AN_HOUR = (40, 600)  # For a browser and for an address. Each can take 25 MB of the disk.


class SentDocuments:
    def __init__(self, keys: Iterable[str]) -> None:
        self._keys = list(keys)
        self.held: dict[str, Upload] = {}
        for key in self._keys:
            upload = uploads.kept_in(request.form.get(f"kept_document.{key}"))
            if upload and storage.path_of(upload.file).is_file():
                self.held[key] = upload

    def receive(self) -> FieldErrors:
        """Checks and holds each file that was chosen, and returns what is wrong with the others."""
        errors: FieldErrors = {}
        for key in self._keys:
            if file := request.files.get(f"document.{key}"):
                try:
                    count_attempt(limits_on("apply document", request.remote_addr or "", *_AN_HOUR), 3600)
                    self.held[key] = uploads.check(file.stream, file.filename)
                except Problem as problem:
                    errors[f"answers.{key}"] = [problem.message]
        return errors

    def names(self) -> dict[str, str | None]:
        """Returns the answer to each question, which nothing but a file can give."""
        return {key: self.held[key].name if key in self.held else None for key in self._keys}

    def sealed(self, key: str) -> str:
        return uploads.kept_as(self.held.get(key))

    def forget(self) -> None:
        """Removes those that no application took."""
        for upload in self.held.values():
            work.after_commit(partial(storage.path_of(upload.file).unlink, missing_ok=True))
