"""Arithmetic on sorted lists of disjoint spans of time.

Plain lists are fast enough, since only a few operations are under way at any time.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence

Span = tuple[int, int]  # ticks, from and to


def merged(spans: Iterable[Sequence[int]]) -> list[Span]:
    """Sorts spans that come in any order, and joins those that overlap or touch."""
    found: list[Span] = []
    for start, end in sorted((start, end) for start, end in spans if start < end):
        if found and start <= found[-1][1]:
            found[-1] = found[-1][0], max(found[-1][1], end)
        else:
            found.append((start, end))
    return found


def without(spans: Iterable[Span], breaks: Sequence[Span]) -> Iterator[Span]:
    for start, end in spans:
        n = bisect_right(breaks, start, key=lambda span: span[1])
        while start < end:
            stop, resume = breaks[n] if n < len(breaks) else (end, end)
            if start < stop:
                yield start, min(stop, end)
            start, n = resume, n + 1


def common(spans: Sequence[Span], others: Sequence[Span]) -> list[Span]:
    return list(without(spans, list(without(spans, others))))


def length(spans: Iterable[Span]) -> int:
    return sum(end - start for start, end in spans)


def time_after(spans: Iterable[Span], work: int) -> int:
    """Gives the moment at which `work` ticks of the spans have passed. They must be long enough."""
    for start, end in spans:
        if work <= end - start:
            return start + work
        work -= end - start
    raise AssertionError("the spans are too short")


def last_of(spans: Sequence[Span], work: int) -> list[Span]:
    """Gives the last `work` ticks of the spans."""
    if work >= length(spans):
        return list(spans)
    return common(spans, [(time_after(spans, length(spans) - work), spans[-1][1])])
