"""Bundles, a decision on the phone, and sync."""

import gzip
import json
import shutil
import statistics
import uuid
from collections.abc import Iterator
from datetime import UTC, datetime
from itertools import islice
from typing import Any

from playwright.sync_api import sync_playwright

from benchmarks.measuring import Bench, Row, faster, median_seconds, seconds
from tests.support.offline import with_the_decision

_GZIP = {"Accept-Encoding": "gzip"}
_MOST_BYTES = 2_000_000
_DECIDE = """async ([text, codes]) => {
  const [bundle, deeds, times] = [new offline.Bundle(), [], []];
  bundle.take(JSON.parse(text));
  for (const identifier of codes) {
    const start = performance.now();
    const { answer, effect } = await offline.decide(bundle, deeds, { identifier }, Date.now());
    times.push(performance.now() - start);
    if (answer.result !== "granted") throw new Error(answer.message);
    deeds.push({ effect });
  }
  return times;
}"""


def measure(bench: Bench) -> Iterator[Row]:
    peers = bench.peer and seconds(bench.peer.download_for_offline)
    for name in ("gate", "catering"):
        url = f"checkpoints/{bench.workload.checkpoints[name]}/offline-bundle"
        ours = median_seconds(lambda path: bench.api.send("GET", path, headers=_GZIP), [url] * 3)
        packed = bench.api.send("GET", url, headers=_GZIP)
        yield faster(f"Bundle for {name}: first download of everyone", ours, peers, 50, 200)
        yield Row(
            f"Bundle for {name}: room in 2 MB", f"{len(packed) / 1e6:.2f} MB", "", _MOST_BYTES / len(packed), 1, 1
        )
    text = gzip.decompress(packed).decode()
    since = f"{url}?since={json.loads(text)['cursor']}"
    ours = median_seconds(lambda path: bench.api.send("GET", path, headers=_GZIP), [since] * 100)
    yield bench.in_p("Bundle: changes only, none waiting", ours, 0.3, 0.1)
    yield bench.in_p("Offline: a decision on the phone, CPU slowed 4×", _decision_seconds(bench, text), 1, 0.2)
    for name in ("gate", "catering"):
        yield bench.in_p(f"Offline: sync of 1,000 scans at {name}", seconds(_sync, bench, name), 100, 20)


def _decision_seconds(bench: Bench, bundle: str) -> float:
    """From the code to the answer's words, while the phone's own queue grows to 1,000."""
    codes = list(islice(bench.codes, 1000))
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=shutil.which("chromium")) as browser,
    ):
        page = with_the_decision(browser.new_page())
        page.context.new_cdp_session(page).send("Emulation.setCPUThrottlingRate", {"rate": 4})
        times: list[float] = page.evaluate(_DECIDE, [bundle, codes])
    return statistics.mean(times) / 1000  # A browser's clock is too coarse for a median.


def _sync(bench: Bench, checkpoint: str) -> None:
    now = datetime.now(UTC).isoformat()
    scans: list[dict[str, Any]] = [
        {"identifier": code, "nonce": uuid.uuid4().hex, "scanned_at": now, "result": "granted"}
        for code in islice(bench.codes, 1000)
    ]
    url = f"checkpoints/{bench.workload.checkpoints[checkpoint]}/sync"
    results = bench.api.post(url, device_id="bench", sent_at=now, scans=scans)["results"]
    assert {result["status"] for result in results} <= {"recorded", "conflict"}, results[0]
