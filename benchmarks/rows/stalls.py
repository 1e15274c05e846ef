"""Scanning beside clients that stall, idle or all sign in at once."""

import re
import socket
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, ExitStack, contextmanager

from sqlalchemy import update

from benchmarks import gate
from benchmarks.measuring import Bench, Row
from portal.accounts.models import User
from portal.accounts.security import passwords
from portal.app.front import SILENCE_SECONDS
from portal.cli.web_server import allow_connections
from portal.core.db import work
from portal.core.db.database import db
from tests.support.cast import PASSWORD

STALLED, IDLE, SIGN_INS = 100, 3000, 16
_MOST_ROUNDS = 100


def measure(bench: Bench) -> Iterator[Row]:
    for title, load in (
        (f"{STALLED} stalled uploads", _stalled_uploads),
        (f"{IDLE:,} idle connections", _idle_connections),
        (f"{SIGN_INS} sign-ins at once", _sign_ins),
    ):
        with load(bench), gate.scanning(bench) as times:
            pass
        yield bench.in_p(f"Scan p95 beside {title}", gate.p95(times), 2, 0.5)


@contextmanager
def _connections(bench: Bench, count: int, sent: str) -> Iterator[None]:
    assert allow_connections() > count, "Raise the limit on open files."
    began = time.monotonic()
    with ExitStack() as stack:
        for _ in range(count):
            stack.enter_context(socket.create_connection(("127.0.0.1", bench.server.port), 10)).sendall(sent.encode())
        yield
    assert time.monotonic() - began < SILENCE_SECONDS, "The server closed them before the end. Take fewer --samples."


def _stalled_uploads(bench: Bench) -> AbstractContextManager[None]:
    headers = f"Authorization: Bearer {bench.api.token}\r\nContent-Type: multipart/form-data; boundary=x"
    head = f"POST {bench.api.prefix}/imports HTTP/1.1\r\nHost: 127.0.0.1\r\n{headers}\r\nContent-Length: 200000\r\n\r\n"
    return _connections(bench, STALLED, head + "x" * 100_000)


def _idle_connections(bench: Bench) -> AbstractContextManager[None]:
    return _connections(bench, IDLE, "")


@contextmanager
def _sign_ins(bench: Bench) -> Iterator[None]:
    """With the right password, which costs as much as a wrong one and meets no limit on guessing."""
    with bench.server.app.app_context(), work.unit_of_work():
        real = update(User).filter_by(email=bench.owners_email).values(password_hash=passwords.hashed(PASSWORD))
        db.session.connection().execute(real)
    is_over = threading.Event()

    def keep_signing_in() -> None:
        with bench.server.client() as browser:
            for _ in range(_MOST_ROUNDS):
                browser.cookies.clear()
                token = re.search(r'name="csrf_token" value="([^"]+)"', browser.get("/login").text)[1]
                form = {"csrf_token": token, "email": bench.owners_email, "password": PASSWORD}
                assert browser.post("/login", data=form).is_redirect
                if is_over.is_set():
                    return

    with ThreadPoolExecutor(SIGN_INS) as clients:
        all_of_them = [clients.submit(keep_signing_in) for _ in range(SIGN_INS)]
        try:
            yield
        finally:
            is_over.set()
        for each in all_of_them:
            each.result()
