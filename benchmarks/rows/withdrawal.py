"""Turning a pass's rule off, during a print run and while the mail server hangs."""

import socket
import statistics
import time
from collections.abc import Iterator
from contextlib import contextmanager

from benchmarks.measuring import Bench, Row, as_time
from benchmarks.rows.badges import first_ids

BADGES, MAILS, ROUNDS = 5000, 100, 3
_EVERYONES_PASS = 0
_LONGEST_SECONDS = 120


def measure(bench: Bench) -> Iterator[Row]:
    api, ids = bench.api, first_ids(bench, BADGES)
    gate = api.post("checkpoints", name="Front gate", checkpoint_type="gate", zone_id=bench.workload.zones[0])
    rule = f"entitlement-rules/{bench.workload.rules[_EVERYONES_PASS]['id']}"
    last = bench.workload.people[-1].code  # The evaluation goes by id, so this is the longest wait.

    def is_granted() -> bool:
        return api.post(f"checkpoints/{gate['id']}/scan", identifier=last)["result"] == "granted"

    times = []
    with _silent_mail_server(bench):
        api.post("passes/send", participant_ids=ids[:MAILS])
        for _ in range(ROUNDS):
            prints = [api.post("badges", participant_ids=ids) for _ in range(3)]
            assert is_granted()
            began, turned_off = time.perf_counter(), api.patch(rule, is_active=False)
            while is_granted():
                assert time.perf_counter() - began < _LONGEST_SECONDS, "The gate never refused."
                time.sleep(0.02)
            times.append(time.perf_counter() - began)
            waiting = [each for each in prints if api.is_running(each)]
            assert waiting, "The printing was over first."
            for each in reversed(waiting):
                api.send("POST", f"badges/{each['job_id']}/cancel")
            api.finish(turned_off)
            api.finish(api.patch(rule, is_active=True))
    title = "A pass's rule turned off, until the gate refuses the last person, while printing and mailing"
    row = bench.in_p(title, statistics.median(times), 60, 5)
    yield row._replace(ours=f"{row.ours}, longest {as_time(max(times))}")


@contextmanager
def _silent_mail_server(bench: Bench) -> Iterator[None]:
    """Starts Stagedoor again with a mail server that takes a connection and never answers."""
    server = bench.server
    with socket.create_server(("127.0.0.1", 0)) as silent:
        server.stop()
        server.environment["STAGEDOOR_SMTP_URL"] = f"smtp://127.0.0.1:{silent.getsockname()[1]}"
        server.start("--workers", "2")
        try:
            yield
        finally:
            server.stop()
            del server.environment["STAGEDOOR_SMTP_URL"]
            server.start("--workers", "2")
