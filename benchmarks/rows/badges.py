"""Printing, from the request until the PDF is ready."""

from collections.abc import Iterator

from benchmarks.measuring import Bench, Row, faster, median_seconds

BADGES = 500


def measure(bench: Bench) -> Iterator[Row]:
    def print_run(ids: list[int]) -> None:
        assert bench.api.finish(bench.api.post("badges", participant_ids=ids))["printed"] == len(ids)

    def print_one(participant_id: int) -> None:
        assert bench.api.send("POST", f"participants/{participant_id}/badge").startswith(b"%PDF")

    pages = [bench.api.get("participants", per_page=BADGES, page=page)["data"] for page in range(1, 11)]
    ids = [person["id"] for page in pages for person in page]
    ours = median_seconds(print_run, [ids[:BADGES]] * 3)
    yield faster("Badges: 500 with a QR code", ours, bench.peer and bench.peer.badge_seconds(BADGES), 3, 10)
    yield bench.in_p("Badges: one, from click to PDF", median_seconds(print_one, ids[:15]), 20, 5)
    started = bench.api.post("badges", participant_ids=ids)
    yield bench.in_p("Scan p95 during a print run", bench.scans_during(started), 2, 0.5)
    bench.api.finish(started)
