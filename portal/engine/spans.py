"""Stretches of time in UTC. A span includes its start and excludes its end."""

from collections.abc import Iterable
from datetime import UTC, datetime
from typing import NamedTuple

NO_START = datetime.min.replace(tzinfo=UTC)


class Span(NamedTuple):
    start: datetime
    end: datetime

    def holds(self, instant: datetime) -> bool:
        return self.start <= instant < self.end

    def overlaps(self, other: "Span") -> bool:
        return self.start < other.end and other.start < self.end


Spans = tuple[Span, ...]


def unite(spans: Iterable[Span]) -> Spans:
    """Returns the same time as the fewest spans, in order."""
    united: list[Span] = []
    for span in sorted(spans):
        if united and span.start <= united[-1].end:
            united[-1] = Span(united[-1].start, max(united[-1].end, span.end))
        elif span.start < span.end:
            united.append(span)
    return tuple(united)


def clip(spans: Iterable[Span], start: datetime | None, end: datetime | None) -> Spans:
    clipped = (Span(max(span.start, start or span.start), min(span.end, end or span.end)) for span in spans)
    return tuple(span for span in clipped if span.start < span.end)


def overlap(these: Spans, those: Spans) -> bool:
    return any(this.overlaps(that) for this in these for that in those)


def cover(these: Iterable[Span], those: Spans) -> bool:
    """Tells whether `those` add no time to `these`."""
    united = unite(these)
    return all(any(this.start <= that.start and that.end <= this.end for this in united) for that in those)
