"""The client for every request to an address that a user gave.

It goes to a checked address, within a time and a size, and follows no redirect and no proxy. httpcore speaks HTTP and
keeps the connection. What is ours lies under it, at the sockets, as no timeout of its own covers a whole request.
"""

import socket
import ssl
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

import httpcore

from portal.core.http.addresses import Refused, Target, addresses_of, target_of
from portal.core.i18n.translation import _

TIMEOUT_SECONDS = 15
KEPT_BYTES = 2048
_MAX_BYTES = 64 * 1024  # Of a whole answer, headers and all.
_CONNECT_SECONDS = 4  # For each of a name's addresses but the last.
_QUICKACK = getattr(socket, "TCP_QUICKACK", None)
_FAILURES = (httpcore.TimeoutException, httpcore.NetworkError, httpcore.ProtocolError, OSError, ValueError)


class Answer(NamedTuple):
    status: int | None = None
    body: str = ""  # Its start.
    retry_after: str | None = None
    error: str | None = None  # Why there is no status.
    may_have_arrived: bool = True  # False if it is certain that none of the request was sent.


class Connection:
    """A connection to one address, kept open between requests. It is for one thread at a time.

    `http2` is the TLS context for a service that speaks only HTTP/2. Of an answer's body it keeps `kept_bytes`.
    """

    def __init__(
        self, url: str, allow_private: bool, http2: ssl.SSLContext | None = None, kept_bytes: int = KEPT_BYTES
    ) -> None:
        self._kept_bytes = kept_bytes
        self._target = target = target_of(url)
        self._network = _CheckedNetwork(target, allow_private)
        tls = http2 or (_tls() if target.is_secure else None)
        self._pool = httpcore.ConnectionPool(tls, http1=not http2, http2=bool(http2), network_backend=self._network)

    def post(self, body: bytes, headers: Mapping[str, str]) -> Answer:
        return self.send("POST", self._target.path, body, headers)

    def send(self, method: str, path: str, body: bytes, headers: Mapping[str, str]) -> Answer:
        """Sends a request. Whatever goes wrong is told in the answer's `error`, and never raised."""
        self._network.begin_request()
        try:
            try:
                return self._exchange(method, path, body, headers)
            except (httpcore.ReadError, httpcore.WriteError, httpcore.RemoteProtocolError):
                if not self._network.was_closed_while_idle():
                    raise
            return self._exchange(method, path, body, headers)
        except _FAILURES as error:
            return Answer(error=_explain(error), may_have_arrived=self._network.has_written)

    def close(self) -> None:
        self._pool.close()

    def _exchange(self, method: str, path: str, body: bytes, headers: Mapping[str, str]) -> Answer:
        target = self._target
        url = httpcore.URL(
            scheme="https" if target.is_secure else "http", host=target.host, port=target.port, target=path
        )
        sent = {"Host": target.authority, "Accept-Encoding": "identity", **headers}
        with self._pool.stream(method, url, headers=list(sent.items()), content=body) as response:
            start = b""
            with suppress(*_FAILURES):  # The status stands, whatever becomes of the rest.
                for chunk in response.iter_stream():
                    if len(start := start + chunk) > self._kept_bytes:
                        break
        waits = (value.decode("latin-1") for name, value in response.headers if name.lower() == b"retry-after")
        return Answer(response.status, start[: self._kept_bytes].decode(errors="replace"), next(waits, None))


class _CheckedNetwork(httpcore.NetworkBackend):
    """Connects only to addresses that it has checked, and keeps the account of one request's time and bytes."""

    def __init__(self, target: Target, allow_private: bool) -> None:
        self._target, self._allow_private = target, allow_private
        self.begin_request()

    def begin_request(self) -> None:
        self._deadline, self._has_connected, self.bytes_read = time.monotonic() + TIMEOUT_SECONDS, False, 0
        self.has_written = False

    def was_closed_while_idle(self) -> bool:
        """Tells, after a failure, whether this request went to a kept connection that gave nothing back."""
        return not self._has_connected and not self.bytes_read

    def seconds_left(self) -> float:
        if (seconds := self._deadline - time.monotonic()) <= 0:
            raise httpcore.TimeoutException
        return seconds

    def connect_tcp(
        self,
        host: str,
        port: int,
        timeout: float | None = None,
        local_address: str | None = None,
        socket_options: Iterable[Any] | None = None,
    ) -> httpcore.NetworkStream:
        self._has_connected, sockets = True, httpcore.SyncBackend()
        *others, last = addresses_of(self._target, self._allow_private)
        for address in others[:2]:
            with suppress(httpcore.ConnectError, httpcore.ConnectTimeout):
                return _LimitedStream(sockets.connect_tcp(address, port, _CONNECT_SECONDS), self)
        return _LimitedStream(sockets.connect_tcp(last, port, self.seconds_left()), self)


class _LimitedStream(httpcore.NetworkStream):
    """Gives each step only the time that is left. A plain timeout starts afresh with each byte of a trickle."""

    def __init__(self, stream: httpcore.NetworkStream, network: _CheckedNetwork) -> None:
        self._stream, self._network = stream, network

    def read(self, max_bytes: int, timeout: float | None = None) -> bytes:
        if (room := _MAX_BYTES - self._network.bytes_read) <= 0:
            raise httpcore.ProtocolError
        if _QUICKACK:  # Many small servers hold back the body until their headers are acknowledged: 40 ms each time.
            self._stream.get_extra_info("socket").setsockopt(socket.IPPROTO_TCP, _QUICKACK, 1)
        data = self._stream.read(min(max_bytes, room), self._network.seconds_left())
        if not data and not self._network.bytes_read:
            raise httpcore.ReadError(ConnectionResetError("Remote end closed connection without response"))
        self._network.bytes_read += len(data)
        return data

    def write(self, buffer: bytes, timeout: float | None = None) -> None:
        self._network.has_written = True
        self._stream.write(buffer, self._network.seconds_left())

    def start_tls(
        self, ssl_context: ssl.SSLContext, server_hostname: str | None = None, timeout: float | None = None
    ) -> httpcore.NetworkStream:
        secured = self._stream.start_tls(ssl_context, server_hostname, self._network.seconds_left())
        return _LimitedStream(secured, self._network)

    def get_extra_info(self, info: str) -> Any:
        return self._stream.get_extra_info(info)

    def close(self) -> None:
        self._stream.close()


@cache
def _tls() -> ssl.SSLContext:
    return ssl.create_default_context()


def _explain(error: Exception) -> str:
    cause = error.args[0] if isinstance(error, httpcore.NetworkError) else error  # httpcore wraps the socket's error.
    match cause:
        case Refused():
            return str(cause)
        case httpcore.TimeoutException() | TimeoutError():
            return _("No answer within %(seconds)s seconds.", seconds=TIMEOUT_SECONDS)
        case socket.gaierror():
            return _("The host name is not known.")
        case ssl.SSLCertVerificationError():
            return _("The certificate is not trusted: %(why)s.", why=cause.verify_message.rstrip("."))
        case ssl.SSLError():
            return _("No secure connection could be made. Does the receiver speak HTTPS?")
        case OSError():
            return _("The connection failed: %(why)s.", why=cause.strerror or cause)
    return _("The answer is not valid HTTP, or its headers are too large.")
