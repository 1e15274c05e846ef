"""A request's body is received whole before anything acts on it, whichever server it came through."""

import errno
import io
import shutil
import tempfile
from typing import IO
from wsgiref.types import WSGIEnvironment

from flask import Flask, request
from werkzeug.exceptions import LengthRequired, RequestEntityTooLarge
from werkzeug.wsgi import get_content_length

from portal.core.http.body_limits import DEFAULT_BYTES, limit_of
from portal.core.i18n.translation import _
from portal.core.problems import Problem

KEY = "stagedoor.body"
_IN_MEMORY_BYTES = 64 * 2**10
_SPARE_DISK_BYTES = 100 * 2**20
_PIECE_BYTES = 2**18


class BrokeOff(Exception):
    """The client left, or sent something that is not HTTP, before the body's end."""


class TookTooLong(Exception):
    """The body's deadline passed."""


class Body:
    """What has arrived of a body: in memory while it is small, and then in a temporary file."""

    def __init__(self, limit: int) -> None:
        self.file: IO[bytes] = io.BytesIO()
        self.size = 0
        self.failure: Exception | None = None
        self._limit = limit

    def expect(self, size: int | None) -> None:
        if size and size > self._limit:
            raise RequestEntityTooLarge

    def fits_in_memory(self, piece: bytes) -> bool:
        return self.size + len(piece) <= _IN_MEMORY_BYTES

    def add(self, piece: bytes) -> None:
        self.expect(self.size + len(piece))
        if not self.fits_in_memory(piece):
            # Anyone can send a body, and the database may lie on the same disk.
            if self.size > 2**20 and shutil.disk_usage(tempfile.gettempdir()).free < _SPARE_DISK_BYTES:
                raise OSError(errno.ENOSPC, "Too little room is left for an upload", tempfile.gettempdir())
            if isinstance(self.file, io.BytesIO):
                begun, self.file = self.file.getvalue(), tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
                self._write(begun)
        self._write(piece)
        self.size += len(piece)

    def _write(self, piece: bytes) -> None:
        while piece:  # With no buffer, a full disk shows here and not when the file is closed.
            piece = piece[self.file.write(piece) :]

    def put_in(self, environ: WSGIEnvironment) -> None:
        """Makes this the request's body, to be read from its start."""
        self.file.seek(0)
        environ[KEY], environ["wsgi.input"] = self, self.file
        environ.pop("HTTP_TRANSFER_ENCODING", None)
        if self.size or "CONTENT_LENGTH" in environ:
            environ["CONTENT_LENGTH"] = str(self.size)


def init_app(app: Flask) -> None:
    app.config.update(MAX_CONTENT_LENGTH=DEFAULT_BYTES, MAX_FORM_MEMORY_SIZE=None)

    @app.before_request
    def refuse_a_broken_body() -> None:
        current = request._get_current_object()  # type: ignore[attr-defined]
        if current.routing_exception:
            return
        current.max_content_length = limit = limit_of(app.view_functions[current.endpoint])
        body: Body = current.environ.get(KEY) or _receive(current.environ, limit)
        match body.failure:
            case BrokeOff():
                raise Problem(400, "incomplete_body", _("Only a part of this arrived. Nothing was saved. Try again."))
            case TookTooLong():
                raise Problem(408, "request_timeout", _("This took too long to arrive. Nothing was saved. Try again."))
            case Exception():
                raise body.failure


def _receive(environ: WSGIEnvironment, limit: int) -> Body:
    """Reads the body under a WSGI server. Some pass the end of a connection off as the end of the body."""
    body, expected = Body(limit), get_content_length(environ)
    try:
        body.expect(expected)
        if expected is None and _cannot_be_checked(environ):
            raise LengthRequired
        if expected is not None or environ.get("wsgi.input_terminated"):
            while body.size != expected and (piece := _read(environ, expected and expected - body.size)):
                body.add(piece)
        if body.size < (expected or 0):
            raise BrokeOff
    except Exception as failure:
        body.failure = failure
    body.put_in(environ)
    return body


def _read(environ: WSGIEnvironment, left: int | None) -> bytes:
    try:
        piece: bytes = environ["wsgi.input"].read(min(left or _PIECE_BYTES, _PIECE_BYTES))
    except Exception as error:  # Each server has its own.
        raise BrokeOff from error
    return piece


def _cannot_be_checked(environ: WSGIEnvironment) -> bool:
    """Granian's WSGI hides that chunks broke off. JSON and multipart show it by themselves, and a plain form cannot."""
    return (
        environ.get("SERVER_SOFTWARE") == "Granian"
        and "HTTP_TRANSFER_ENCODING" in environ
        and environ.get("CONTENT_TYPE", "").startswith("application/x-www-form-urlencoded")
    )
