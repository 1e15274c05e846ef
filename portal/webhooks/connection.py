"""All outbound HTTP: to a checked address, within a time and a size, following no redirect and no proxy."""

import io
import socket
import ssl
import time
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from http.client import HTTPConnection, HTTPException, HTTPResponse
from typing import Any, NamedTuple

from portal.core.translation import _
from portal.webhooks.addresses import Refused, addresses_of, target_of

TIMEOUT_SECONDS = 15
KEPT_BYTES = 2048
_MAX_BYTES = 64 * 1024  # Of a whole answer, headers and all.
_CONNECT_SECONDS = 4  # For each of a name's addresses but the last.
_QUICKACK = getattr(socket, "TCP_QUICKACK", None)


class Answer(NamedTuple):
    status: int | None = None
    body: str = ""
    retry_after: str | None = None
    error: str | None = None  # Why there is no status.


class Connection:
    """To one receiver, kept open between deliveries. For one thread at a time."""

    def __init__(self, url: str, allow_private: bool) -> None:
        self._target, self._allow_private = target_of(url), allow_private
        self._http = HTTPConnection(self._target.host, self._target.port)
        self._http.default_port = 443 if self._target.is_secure else 80  # Decides whether `Host` names the port.
        self._http.auto_open = False  # It would look the name up by itself, unchecked.
        self._http.response_class = self._limited_response  # type: ignore[assignment]
        self._deadline = 0.0

    def post(self, body: bytes, headers: Mapping[str, str]) -> Answer:
        self._deadline = time.monotonic() + TIMEOUT_SECONDS
        try:
            if self._http.sock:
                with suppress(ConnectionError, ssl.SSLEOFError):  # The receiver has closed it meanwhile.
                    return self._exchange(body, headers)
                self.close()
            self._connect()
            return self._exchange(body, headers)
        except (OSError, HTTPException, ValueError) as error:
            self.close()
            return Answer(error=_explain(error))

    def close(self) -> None:
        self._http.close()

    def _connect(self) -> None:
        *others, last = addresses_of(self._target, self._allow_private)
        for address in others[:2]:
            with suppress(OSError):
                self._http.sock = socket.create_connection((address, self._target.port), _CONNECT_SECONDS)
                break
        else:
            self._http.sock = socket.create_connection((last, self._target.port), _left(self._deadline))
        self._http.sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        if self._target.is_secure:
            self._http.sock.settimeout(_left(self._deadline))
            self._http.sock = _tls().wrap_socket(self._http.sock, server_hostname=self._target.host)

    def _exchange(self, body: bytes, headers: Mapping[str, str]) -> Answer:
        self._http.sock.settimeout(_left(self._deadline))
        self._http.request("POST", self._target.path, body, headers)
        with self._http.getresponse() as response:
            start, is_whole = b"", False
            with suppress(OSError, HTTPException):  # The status stands, whatever becomes of the rest.
                start, is_whole = response.read(KEPT_BYTES), response.isclosed()
            if not is_whole:
                self.close()
            return Answer(response.status, start.decode(errors="replace"), response.getheader("Retry-After"))

    def _limited_response(self, sock: socket.socket, **options: Any) -> HTTPResponse:
        return HTTPResponse(_Limited(sock, self._deadline), **options)  # type: ignore[arg-type]


class _Limited(io.RawIOBase):
    """Reads one answer. A socket's own timeout starts afresh with each byte, so a trickle would never meet it."""

    def __init__(self, sock: socket.socket, deadline: float) -> None:
        self._socket, self._file, self._deadline, self._room = sock, sock.makefile("rb", 0), deadline, _MAX_BYTES

    def makefile(self, mode: str) -> io.BufferedReader:
        return io.BufferedReader(self)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if self._room <= 0:
            raise HTTPException
        self._socket.settimeout(_left(self._deadline))
        if _QUICKACK:  # Many small servers hold back the body until their headers are acknowledged: 40 ms each time.
            self._socket.setsockopt(socket.IPPROTO_TCP, _QUICKACK, 1)
        count = self._file.readinto(buffer) or 0
        self._room -= count
        return count

    def close(self) -> None:
        self._file.close()
        super().close()


def _left(deadline: float) -> float:
    if (seconds := deadline - time.monotonic()) <= 0:
        raise TimeoutError
    return seconds


@cache
def _tls() -> ssl.SSLContext:
    return ssl.create_default_context()


def _explain(error: Exception) -> str:
    match error:
        case Refused():
            return str(error)
        case TimeoutError():
            return _("No answer within %(seconds)s seconds.", seconds=TIMEOUT_SECONDS)
        case socket.gaierror():
            return _("The host name is not known.")
        case ssl.SSLCertVerificationError():
            return _("The certificate is not trusted: %(why)s.", why=error.verify_message.rstrip("."))
        case ssl.SSLError():
            return _("No secure connection could be made. Does the receiver speak HTTPS?")
        case OSError():
            return _("The connection failed: %(why)s.", why=error.strerror or error)
    return _("The answer is not valid HTTP, or its headers are too large.")
