"""A working week, in minutes from Monday 00:00."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

DAY = 24 * 60
WEEK = 7 * DAY
YEAR = 366 * DAY

Span = tuple[int, int]


@dataclass(frozen=True)
class Week:
    gaps: tuple[Span, ...]  # between the shifts, in order. The last can reach into the next week.

    @classmethod
    def of(cls, shifts: Iterable[Span]) -> Week:
        """Make a week from shifts that begin within it. They may overlap."""
        shifts = sorted(shifts)
        busy = max(end for _, end in shifts) - WEEK  # Sunday's night shift
        gaps: list[Span] = []
        for begin, end in [*shifts, (shifts[0][0] + WEEK, 0)]:
            if begin > busy and (gaps or begin > shifts[0][0]):
                gaps.append((busy, begin))
            busy = max(busy, end)
        return cls(tuple(gaps))

    @cached_property
    def stretches(self) -> list[int]:
        """The lengths of the spells of work, each of which may be several shifts."""
        next_gaps = [*(begin for begin, _ in self.gaps[1:]), self.gaps[0][0] + WEEK]
        return [stop - begin for (_, begin), stop in zip(self.gaps, next_gaps, strict=True)]

    @cached_property
    def working(self) -> int:
        return sum(self.stretches)

    @cached_property
    def longest_gap(self) -> int:
        return max(end - begin for begin, end in self.gaps)

    def share_of(self, minutes: float, pauses: bool) -> float:
        """Return the calendar time that some work takes up, including its share of the gaps."""
        if pauses or not minutes:
            return minutes * WEEK / self.working
        return WEEK / max(1, sum(stretch // minutes for stretch in self.stretches))

    def breaks(self, start: datetime, minutes: int) -> list[Span]:
        """Return the gaps in minutes from `start`, covering at least the given `minutes`."""
        offset = start.weekday() * DAY + start.hour * 60 + start.minute
        return [
            (max(monday + begin, 0), monday + end)
            for monday in range(-offset - WEEK, minutes, WEEK)
            for begin, end in self.gaps
            if monday + end > 0
        ]
