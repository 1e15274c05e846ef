"""Hands the server an answer in one piece, where it is one."""

from collections.abc import Iterable
from wsgiref.types import WSGIEnvironment

from flask import Response


class WholeResponse(Response):
    def get_app_iter(self, environ: WSGIEnvironment) -> Iterable[bytes]:
        """Returns the body as a list where it can.

        A list is sent with its headers in one step. Anything else is streamed, from thread to thread.
        """
        pieces = super().get_app_iter(environ)
        return list(pieces) if self.is_sequence and not self._on_close else pieces
