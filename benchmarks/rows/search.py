"""Searching the list by name."""

from collections.abc import Iterator

from benchmarks.measuring import Bench, Row, faster, median_seconds


def measure(bench: Bench) -> Iterator[Row]:
    def search(name: str) -> None:
        assert name in {person["name"] for person in bench.api.get("participants", q=name.split()[1])["data"]}

    names = [person.name for person in bench.workload.people[:60]]
    peers = bench.peer and median_seconds(bench.peer.search, [name.split()[1] for name in names[:30]])
    yield faster("Search by name, median", median_seconds(search, names), peers, 10, 30)
