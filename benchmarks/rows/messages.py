"""A message to everyone through a local mail server, and an emergency behind another such message."""

import re
import time
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing import get_context
from typing import Any

from aiosmtpd.controller import Controller

from benchmarks import gate
from benchmarks.measuring import Bench, Row, as_time
from tests.support.server import free_port

FIRST = 500
_LONGEST_SECONDS = 1800
_BODY = "Hello {first_name},\n\nA **storm** is coming. Please:\n\n- tie down your tent\n- go inside\n\n{pass_link}"


class _Counter:
    """A mail server that only counts. It is a process of its own, as a real one is."""

    def __init__(self) -> None:
        context = get_context("fork")
        self.port, self._context = free_port(), context
        self.normal, self.emergencies = context.Value("i", 0), context.Value("i", 0)

    async def handle_DATA(self, server: Any, session: Any, envelope: Any) -> str:
        is_emergency = re.search(rb"^Subject: EMERGENCY", envelope.content[:2000], re.MULTILINE)
        (self.emergencies if is_emergency else self.normal).value += 1
        return "250 OK"

    @contextmanager
    def open(self) -> Iterator[None]:
        is_ready = self._context.Event()

        def serve() -> None:
            Controller(self, hostname="127.0.0.1", port=self.port, ready_timeout=60).start()
            is_ready.set()
            time.sleep(3 * _LONGEST_SECONDS)

        process = self._context.Process(target=serve, daemon=True)
        process.start()
        try:
            assert is_ready.wait(60), "The mail server did not start."
            yield
        finally:
            process.kill()
            process.join()


def measure(bench: Bench) -> Iterator[Row]:
    with _counting_mail_server(bench) as counter:
        everyone = _draft(bench, "normal")
        reached = bench.api.get(f"{everyone}/reach")["channels"]["email"]
        elapsed = _send_until(bench, everyone, counter.normal, reached)
        yield bench.in_p(f"A message to {reached:,}, until the last is with a local mail server", elapsed, 2000, 600)

        ahead, emergency, first = _draft(bench, "normal"), _draft(bench, "emergency"), min(FIRST, reached // 4)
        with gate.scanning(bench) as scans:
            _send_until(bench, ahead, counter.normal, reached + first)
        elapsed = _send_until(bench, emergency, counter.emergencies, first)
        assert counter.normal.value < 2 * reached, "The first message was through before the emergency."
        yield bench.in_p(f"An emergency message, to its first {first} deliveries, behind that one", elapsed, 100, 30)

        with gate.scanning(bench) as more:
            bench.api.post(f"{ahead}/pause")
            for path in (emergency, ahead):
                bench.api.post(f"{path}/cancel")
        row = bench.in_p(
            "Scan p95 while messages are written, sent, paused and stopped", gate.p95(scans + more), 2, 0.5
        )
        yield row._replace(ours=f"{row.ours}, longest {as_time(max(scans + more))}")


def _draft(bench: Bench, urgency: str) -> str:
    message = bench.api.post("messages", subject="Storm", body=_BODY, audience={"everyone": True}, urgency=urgency)
    return f"messages/{message['id']}"


def _send_until(bench: Bench, path: str, received: Any, count: int) -> float:
    began = time.perf_counter()
    bench.api.post(f"{path}/send")
    while received.value < count:
        assert time.perf_counter() - began < _LONGEST_SECONDS, "The mail never arrived."
        time.sleep(0.01)
    return time.perf_counter() - began


@contextmanager
def _counting_mail_server(bench: Bench) -> Iterator[_Counter]:
    """Starts Stagedoor again with that server."""
    server, counter = bench.server, _Counter()
    with counter.open():
        server.stop()
        server.environment["STAGEDOOR_SMTP_URL"] = f"smtp://127.0.0.1:{counter.port}"
        server.start("--workers", "2")
        try:
            yield counter
        finally:
            server.stop()
            del server.environment["STAGEDOOR_SMTP_URL"]
            server.start("--workers", "2")
