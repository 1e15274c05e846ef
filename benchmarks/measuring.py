"""What a measurement is given, and what it reports."""

import re
import statistics
import time
import uuid
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import cycle, islice
from typing import Any, NamedTuple

import httpx
from sqlalchemy import select

from benchmarks.client import Client
from benchmarks.peer.pretix_peer import Pretix
from benchmarks.workload import Workload
from portal.accounts.models import User
from portal.core.db.database import db
from tests.support.cast import PASSWORD
from tests.support.server import Server


class Row(NamedTuple):
    """`score` is how many times better than pretix we are, or with `in_p` our time in pretix's median scans."""

    title: str
    ours: str
    peers: str
    score: float | None = None
    target: float = 0
    goal: float = 0
    in_p: bool = False

    @property
    def is_met(self) -> bool | None:
        return None if self.score is None else self.score <= self.target if self.in_p else self.score >= self.target


@dataclass
class Bench:
    server: Server
    api: Client
    workload: Workload
    peer: Pretix | None
    samples: int = 200

    def __post_init__(self) -> None:
        self.codes: Iterator[str] = cycle([person.code for person in self.workload.people])
        self._diners: Iterator[str] = cycle([person.code for person in self.workload.people])
        self.peer_codes: Iterator[str] = iter([person.code for person in self.workload.people])

    @cached_property
    def p(self) -> float | None:
        """pretix's median scan in this run, in seconds."""
        if self.peer is None:
            return None
        median_seconds(self.peer.scan, [next(self.peer_codes) for _ in range(20)])
        return median_seconds(self.peer.scan, [next(self.peer_codes) for _ in range(100)])

    @cached_property
    def owners_email(self) -> str:
        with self.server.app.app_context():
            return db.session.scalars(select(User.email).order_by(User.id)).first()

    @cached_property
    def browser(self) -> httpx.Client:
        """Signed in as the owner. Its paths start at the festival's pages."""
        url = self.server.url
        browser = httpx.Client(base_url=f"{url}/festivals/{self.workload.festival_id}/", timeout=120, trust_env=False)
        token = re.search(r'name="csrf_token" value="([^"]+)"', browser.get(f"{url}/login").text)[1]
        browser.post(f"{url}/login", data={"csrf_token": token, "email": self.owners_email, "password": PASSWORD})
        return browser

    def visit(self, path: str, expected: bytes = b"</html>") -> None:
        assert expected in self.browser.get(path).raise_for_status().content

    def queue_at(self, checkpoint: str, length: int) -> list[str]:
        """Catering has a queue of its own, so that nobody comes round again and has no lunch left."""
        return list(islice(self._diners if checkpoint == "catering" else self.codes, length))

    def scan(self, code: str, checkpoint: str = "gate") -> None:
        url = f"checkpoints/{self.workload.checkpoints[checkpoint]}/scan"
        answer = self.api.post(url, identifier=code, nonce=uuid.uuid4().hex, device_id="bench")
        assert answer["result"] == "granted", answer

    def scans_during(self, started: dict[str, Any]) -> float:
        """The p95 of one client's scans for as long as a job runs, or for two minutes at most."""
        times: list[float] = []
        deadline = time.monotonic() + 120
        while len(times) < 20 or (self.api.is_running(started) and time.monotonic() < deadline):
            for _ in range(10):
                times.append(seconds(self.scan, next(self.codes)))
                time.sleep(0.01)
        return statistics.quantiles(times, n=20)[-1]

    def in_p(self, title: str, ours: float, target: float, goal: float) -> Row:
        return Row(title, as_time(ours), "", self.p and ours / self.p, target, goal, in_p=True)


def faster(title: str, ours: float, peers: float | None, target: float, goal: float) -> Row:
    return Row(title, as_time(ours), as_time(peers) if peers else "", peers and peers / ours, target, goal)


def more(title: str, ours: float, peers: float | None, target: float, goal: float) -> Row:
    return Row(title, f"{ours:,.0f}", f"{peers:,.0f}" if peers else "", peers and ours / peers, target, goal)


def speed_kept(title: str, rounds: Sequence[tuple[float, float]], target: float, goal: float) -> Row:
    """A round is a usual time and the time beside other work. The one with the median ratio counts."""
    usual, slowed = sorted(rounds, key=lambda pair: pair[0] / pair[1])[len(rounds) // 2]
    return Row(title, f"{as_time(slowed)}, from {as_time(usual)}", "", usual / slowed, target, goal)


def seconds(action: Callable[..., object], *arguments: Any) -> float:
    start = time.perf_counter()
    action(*arguments)
    return time.perf_counter() - start


def median_seconds(action: Callable[[Any], object], cases: Iterable[Any]) -> float:
    return statistics.median(seconds(action, case) for case in cases)


def as_time(elapsed: float) -> str:
    return f"{elapsed:.1f} s" if elapsed >= 1 else f"{elapsed * 1000:.1f} ms"
