"""When machines work: the conversion between the clock and a machine's working time."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fjsp_torch._problem.arrays import Ints, Ticks

FOREVER = 2**31 - 1


@dataclass(frozen=True, eq=False)
class Calendars:
    """Spans of work, [open, close), between the breaks. A calendar's last span never closes.

    Machines with the same breaks share a calendar. The methods take arrays of one shape.
    """

    of_machine: Ints  # [machines], the calendar of each
    first_span: Ints  # [calendars + 1]
    opens: Ints  # [spans]
    closes: Ints  # [spans]

    @classmethod
    def from_breaks(cls, breaks: Sequence[Ints]) -> Calendars:
        """From each machine's [breaks, 2], which may overlap and come in any order."""
        distinct = {id(given): given for given in breaks}
        spans = {key: _spans_between(given).tobytes() for key, given in distinct.items()}
        numbers = {content: n for n, content in enumerate(dict.fromkeys(spans.values()))}
        calendars = [np.frombuffer(content, np.int64).reshape(-1, 2) for content in numbers]
        opens, closes = np.concatenate(calendars).T.copy()
        of_machine = np.array([numbers[spans[id(given)]] for given in breaks])
        return cls(of_machine, np.cumsum([0, *map(len, calendars)]), opens, closes)

    @classmethod
    def unbroken(cls, machines: int) -> Calendars:
        return cls.from_breaks([np.empty((0, 2), np.int64)] * machines)

    @property
    def last_break_end(self) -> int:
        """0 if no machine ever stops."""
        return int(self.opens.max())

    def breaks(self, machine: int) -> Ints:
        """[breaks, 2], merged and in order."""
        calendar = self.of_machine[machine]
        spans = slice(*self.first_span[calendar : calendar + 2])
        pairs = np.column_stack([np.append(0, self.closes[spans][:-1]), self.opens[spans]])
        return pairs[pairs[:, 0] < pairs[:, 1]]

    def worked(self, machine: Ints, time: Ticks) -> Ticks:
        """The machine's working time from 0 to `time`."""
        span = self._find(self._close_keys, machine, time, "right")
        return self.worked_before[span] + np.maximum(time - self.opens[span], 0)

    def between(self, machine: Ints, start: Ticks, end: Ticks) -> Ticks:
        """The machine's working time from `start`, or from 0 if that is later, to `end`."""
        return self.worked(machine, end) - self.worked(machine, start)

    def resume(self, machine: Ints, time: Ticks) -> Ticks:
        """`time` or, if that is in a break, the break's end."""
        return np.maximum(time, self.opens[self._find(self._close_keys, machine, time, "right")])

    def finish(self, machine: Ints, start: Ticks, ticks: Ticks) -> Ticks:
        """When `ticks` of work are done, if they begin at `start` and pause for breaks."""
        total = self.worked(machine, start) + ticks
        whole = total // 1
        span = self._find(self._work_keys, machine, whole + (whole < total), "left")
        return np.where(ticks > 0, self.opens[span] + total - self.worked_before[span], start)

    def latest_start(self, machine: Ints, end: Ints, ticks: Ints) -> Ints:
        """The reverse of `finish`: when `ticks` of work must begin to be done by `end`."""
        total = np.maximum(self.worked(machine, end) - ticks, 0)
        span = self._find(self._work_keys, machine, total, "right")
        return np.where(ticks > 0, self.opens[span] + total - self.worked_before[span], end)

    @cached_property
    def worked_before(self) -> Ints:
        """[spans], the working time of the calendar's earlier spans."""
        length = self.closes - self.opens
        before = length.cumsum() - length
        return before - before[self.first_span[self._calendar]]

    @cached_property
    def _calendar(self) -> Ints:
        return np.repeat(np.arange(len(self.first_span) - 1), np.diff(self.first_span))

    @cached_property
    def _close_keys(self) -> Ints:
        return self._calendar << 32 | self.closes

    @cached_property
    def _work_keys(self) -> Ints:
        through = self.worked_before + self.closes - self.opens
        return self._calendar << 32 | np.where(self.closes == FOREVER, FOREVER, through)

    def _find(self, keys: Ints, machine: Ints, ticks: Ticks, side: str) -> Ints:
        whole = np.asarray(np.clip(ticks, 0, FOREVER - 1)).astype(np.int64)
        return np.searchsorted(keys, self.of_machine[machine] << 32 | whole, side)  # type: ignore[call-overload]


def _spans_between(breaks: Ints) -> Ints:
    """[spans, 2]"""
    breaks = breaks[breaks[:, 0] < breaks[:, 1]]
    begin, end = breaks[breaks[:, 0].argsort()].T
    spans = np.column_stack([np.append(0, np.maximum.accumulate(end)), np.append(begin, FOREVER)])
    return spans[spans[:, 0] < spans[:, 1]].astype(np.int64)
