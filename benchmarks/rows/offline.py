"""Bundles, a decision on the phone, and sync."""

import gzip
import re
import statistics
import uuid
import zlib
from collections.abc import Iterator
from datetime import UTC, datetime
from functools import partial
from itertools import islice
from typing import Any

from playwright.sync_api import sync_playwright

from benchmarks.measuring import Bench, Row, faster, median_seconds, seconds
from tests.support.browser import CHROMIUM
from tests.support.offline import with_the_decision

_GZIP = {"Accept-Encoding": "gzip"}
_MOST_BYTES = 2_000_000
_DECIDE = """async ([text, codes]) => {
  const [bundle, ownScans, times] = [new offline.Bundle(), [], []];
  bundle.take(JSON.parse(text));
  for (const identifier of codes) {
    const start = performance.now();
    const { answer, effect } = await offline.decide(bundle, ownScans, { identifier }, Date.now());
    times.push(performance.now() - start);
    if (answer.result !== "granted") throw new Error(answer.message);
    ownScans.push({ effect });
  }
  return times;
}"""


class Phone:
    """Fetches a checkpoint's bundle. Of each it unpacks only the start, which has the cursor."""

    def __init__(self, bench: Bench, checkpoint: str) -> None:
        self._api, self._cursor = bench.api, ""
        self._url = f"checkpoints/{bench.workload.checkpoints[checkpoint]}/offline-bundle"

    def fetch(self) -> bytes:
        packed = self._api.send("GET", self._url + (self._cursor and f"?since={self._cursor}"), headers=_GZIP)
        head = zlib.decompressobj(wbits=31).decompress(packed, 50_000).decode(errors="replace")
        [(cursor, whole)] = re.findall(r'"cursor":"([^"]+)","whole":(\w+)', head)
        assert (whole == "true") == (not self._cursor)
        self._cursor = cursor
        return packed

    def fetch_everyone(self) -> bytes:
        self._cursor = ""
        return self.fetch()


def measure(bench: Bench) -> Iterator[Row]:
    peers = bench.peer and seconds(bench.peer.download_for_offline)
    for name in ("gate", "catering"):
        phone = Phone(bench, name)
        packed, ours = phone.fetch_everyone(), median_seconds(Phone.fetch_everyone, [phone] * 3)
        text = gzip.decompress(packed).decode()
        assert text.count('"credentials":') >= len(bench.workload.people)
        yield faster(f"Bundle for {name}: first download of everyone", ours, peers, 50, 200)
        yield Row(
            f"Bundle for {name}: room in 2 MB", f"{len(packed) / 1e6:.2f} MB", "", _MOST_BYTES / len(packed), 1, 1
        )
    yield bench.in_p("Bundle: changes only, none waiting", median_seconds(Phone.fetch, [phone] * 100), 0.3, 0.1)
    yield bench.in_p("Offline: a decision on the phone, CPU slowed 4×", _decision_seconds(bench, text), 1, 0.2)
    for name in ("gate", "catering"):
        ours = median_seconds(partial(_sync, bench), [name] * 3)
        yield bench.in_p(f"Offline: sync of 1,000 scans at {name}", ours, 100, 20)


def _decision_seconds(bench: Bench, bundle: str) -> float:
    """From the code to the answer's words, while the phone's own queue grows to 1,000."""
    codes = list(islice(bench.codes, 1000))
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=CHROMIUM) as browser,
    ):
        page = with_the_decision(browser.new_page())
        page.context.new_cdp_session(page).send("Emulation.setCPUThrottlingRate", {"rate": 4})
        times: list[float] = page.evaluate(_DECIDE, [bundle, codes])
    return statistics.mean(times) / 1000  # A browser's clock is too coarse for a median.


def _sync(bench: Bench, checkpoint: str) -> None:
    now = datetime.now(UTC).isoformat()
    scans: list[dict[str, Any]] = [
        {"identifier": code, "nonce": uuid.uuid4().hex, "scanned_at": now, "result": "granted"}
        for code in bench.queue_at(checkpoint, 1000)
    ]
    url = f"checkpoints/{bench.workload.checkpoints[checkpoint]}/sync"
    results = bench.api.post(url, device_id="bench", sent_at=now, scans=scans)["results"]
    assert {result["status"] for result in results} <= {"recorded", "conflict"}, results[0]
