"""Stands between Granian and Flask under `serve`, so that no thread ever waits for a client.

Granian's own WSGI gives a request a thread at its first line, and has no deadline for the body. So it speaks ASGI to
this, which receives the body and sends the answer on the event loop, and runs only Flask on a thread.
"""

import asyncio
import sys
from collections.abc import Awaitable, Callable, Iterable, Iterator
from contextlib import nullcontext
from contextvars import Context
from functools import lru_cache
from typing import Any
from urllib.parse import unquote_to_bytes
from wsgiref.types import WSGIEnvironment

from flask import Flask
from werkzeug.exceptions import HTTPException
from werkzeug.wsgi import get_content_length

from portal.app import thread_pools
from portal.app.bodies import Body, BrokeOff, TookTooLong
from portal.app.thread_pools import Pool
from portal.core import pulse
from portal.core.http.body_limits import limit_of

Message = dict[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]

SILENCE_SECONDS = 30
SLOWEST_BYTES_A_SECOND = 2000
_PIECE_BYTES = 2**18
_EXPORTS_AT_ONCE = 4  # Each holds a connection to the database until it is sent.
_LONGEST_PATH = 500


class Front:
    def __init__(self, app: Flask) -> None:
        self._app, self._routes = app, app.url_map.bind("localhost")
        self._pools = {kind: Pool(kind) for kind in thread_pools.KINDS}
        self._exports = asyncio.Semaphore(_EXPORTS_AT_ONCE)
        self._route = lru_cache(2048)(self._find_route)

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self._live(receive, send)
            return
        environ = _environ_of(scope)
        pool, limit = self._route(scope["method"], scope["path"][:_LONGEST_PATH])
        body = Body(limit)
        with_body = "CONTENT_LENGTH" in environ or "HTTP_TRANSFER_ENCODING" in environ
        try:
            if with_body:
                await _receive(body, get_content_length(environ), receive)
        except Exception as failure:
            body.failure = failure  # The application words the refusal.
        body.put_in(environ)
        answer = _Answer(pool)
        try:
            await answer.on_a_thread(answer.begin, self._app, environ)
        finally:
            body.file.close()
        if answer.rest is None:
            await send(answer.start)
            await send({"type": "http.response.body", "body": answer.whole})
            return
        try:
            async with nullcontext() if answer.has_length else self._exports:
                await _stream(answer, answer.rest, send)
        finally:
            await answer.on_a_thread(answer.close)

    def _find_route(self, method: str, path: str) -> tuple[Pool, int]:
        """Returns the pool for a request, and the limit on its body."""
        try:
            endpoint, _arguments = self._routes.match(path, method)
        except HTTPException:
            endpoint = ""
        limit = limit_of(self._app.view_functions.get(endpoint))
        return self._pools[thread_pools.kind_of(method, endpoint, limit)], limit

    async def _live(self, receive: Receive, send: Send) -> None:
        await receive()
        beating = asyncio.create_task(self._keep_beating())
        await send({"type": "lifespan.startup.complete"})
        await receive()
        beating.cancel()
        await send({"type": "lifespan.shutdown.complete"})

    async def _keep_beating(self) -> None:
        while True:
            if not any(pool.is_stuck for pool in self._pools.values()):
                pulse.beat()
            await asyncio.sleep(pulse.SECONDS)


class _Answer:
    """One call of the WSGI application, whose steps can each run on another thread."""

    def __init__(self, pool: Pool) -> None:
        self._pool, self._context = pool, Context()
        self._pieces: Iterable[bytes] = ()
        self.start: Message = {}
        self.whole = b""
        self.rest: Iterator[bytes] | None = None

    def on_a_thread(self, step: Callable[..., Any], *arguments: Any) -> Awaitable[Any]:
        return self._pool.run(self._context.run, step, *arguments)

    def begin(self, app: Flask, environ: WSGIEnvironment) -> None:
        self._pieces = app(environ, self._start_response)
        if isinstance(self._pieces, list):
            self.whole = b"".join(self._pieces)
        else:
            self.rest = iter(self._pieces)

    def close(self) -> None:
        if close := getattr(self._pieces, "close", None):
            close()

    @property
    def has_length(self) -> bool:
        return self.start["status"] != 200 or any(name == b"Content-Length" for name, _value in self.start["headers"])

    def _start_response(self, status: str, headers: list[tuple[str, str]], _failure: Any = None) -> Any:
        encoded = [(name.encode(), value.encode()) for name, value in headers]
        self.start = {"type": "http.response.start", "status": int(status[:3]), "headers": encoded}


async def _receive(body: Body, expected: int | None, receive: Receive) -> None:
    body.expect(expected)
    now = asyncio.get_running_loop().time
    began = now()
    while body.size != expected:
        try:
            async with asyncio.timeout_at(min(now(), began + body.size / SLOWEST_BYTES_A_SECOND) + SILENCE_SECONDS):
                message = await receive()
        except TimeoutError:
            raise TookTooLong from None
        if message["type"] != "http.request":
            raise BrokeOff
        if body.fits_in_memory(piece := message["body"]):
            body.add(piece)
        else:
            await asyncio.to_thread(body.add, piece)
        if not message.get("more_body"):
            break
    if body.size < (expected or 0):
        raise BrokeOff


async def _stream(answer: _Answer, rest: Iterator[bytes], send: Send) -> None:
    """Has the next piece made only once the client has taken the last."""
    piece, is_last = await answer.on_a_thread(_take_piece, rest)
    await send(answer.start)
    while True:
        try:
            async with asyncio.timeout(SILENCE_SECONDS + len(piece) / SLOWEST_BYTES_A_SECOND):
                await send({"type": "http.response.body", "body": piece, "more_body": not is_last})
        except (TimeoutError, RuntimeError):  # The client has stopped reading, or has left.
            return
        if is_last:
            return
        piece, is_last = await answer.on_a_thread(_take_piece, rest)


def _take_piece(rest: Iterator[bytes]) -> tuple[bytes, bool]:
    taken = bytearray()
    for piece in rest:
        taken += piece
        if len(taken) >= _PIECE_BYTES:
            return bytes(taken), False
    return bytes(taken), True


def _environ_of(scope: Message) -> WSGIEnvironment:
    environ: WSGIEnvironment = {
        "REQUEST_METHOD": scope["method"],
        "SCRIPT_NAME": "",
        "PATH_INFO": unquote_to_bytes(scope["raw_path"]).decode("latin-1"),
        "QUERY_STRING": scope["query_string"].decode("latin-1"),
        "SERVER_NAME": scope["server"][0],
        "SERVER_PORT": str(scope["server"][1]),
        "SERVER_PROTOCOL": f"HTTP/{scope['http_version']}",
        "REMOTE_ADDR": scope["client"][0],
        "wsgi.version": (1, 0),
        "wsgi.url_scheme": scope["scheme"],
        "wsgi.errors": sys.stderr,
        "wsgi.multithread": True,
        "wsgi.multiprocess": True,
        "wsgi.run_once": False,
    }
    for name, raw in scope["headers"]:
        if key := _key_of(name):
            value = raw.decode("latin-1")
            if key in environ and key != "CONTENT_LENGTH":
                value = f"{environ[key]}{'; ' if key == 'HTTP_COOKIE' else ','}{value}"
            environ[key] = value
    return environ


@lru_cache(128)
def _key_of(header: bytes) -> str | None:
    """Returns WSGI's key for a header. One with an underscore has none, or it could pass for what a proxy has set."""
    if b"_" in header:
        return None
    key = header.decode("latin-1").upper().replace("-", "_")
    return key if key in ("CONTENT_TYPE", "CONTENT_LENGTH") else f"HTTP_{key}"
