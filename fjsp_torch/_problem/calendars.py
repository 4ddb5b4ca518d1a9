"""When machines or operators work: the conversion between the clock and their working time."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np

from fjsp_torch._problem.arrays import Ints, Ticks
from fjsp_torch._problem.ticks import Exact

FOREVER = 2**31 - 1
_NO_BREAKS = np.empty((0, 2), np.int64)


@dataclass(frozen=True, eq=False)
class Calendars:
    """The spans [open, close) in which resources work. A calendar's last span never closes.

    A resource is a machine or an operator, and resources with the same breaks share a calendar. The
    array arguments of a method all have one shape.
    """

    of_resource: Ints  # [resources], the calendar of each
    first_span: Ints  # [calendars + 1]
    opens: Ints  # [spans]
    closes: Ints  # [spans]

    @classmethod
    def from_breaks(cls, breaks: Sequence[Ints]) -> Calendars:
        """Build from each resource's [breaks, 2], which may overlap and come in any order."""
        distinct = {id(given): given for given in breaks}
        spans = {key: _spans_between(given).tobytes() for key, given in distinct.items()}
        numbers = {content: n for n, content in enumerate(dict.fromkeys(spans.values()))}
        calendars = [np.frombuffer(content, np.int64).reshape(-1, 2) for content in numbers]
        opens, closes = np.concatenate([_NO_BREAKS, *calendars]).T.copy()
        of_resource = np.array([numbers[spans[id(given)]] for given in breaks], np.int64)
        return cls(of_resource, np.cumsum([0, *map(len, calendars)]), opens, closes)

    @classmethod
    def unbroken(cls, resources: int) -> Calendars:
        return cls.from_breaks([_NO_BREAKS] * resources)

    @classmethod
    def stated(
        cls,
        breaks: Mapping[int, Sequence[Sequence[Exact]]],
        resources: int,
        ticks: Callable[[Iterable[Exact]], Ints],
    ) -> Calendars:
        """Build from the breaks of some resources, which are given in the user's units."""
        given = [breaks.get(resource, ()) for resource in range(resources)]
        distinct = {id(pairs): pairs for pairs in given}
        arrays = {key: ticks(chain(*pairs)).reshape(-1, 2) for key, pairs in distinct.items()}
        return cls.from_breaks([arrays[id(pairs)] for pairs in given])

    def scaled(self, factor: int) -> Calendars:
        """Convert to ticks that are `factor` times as fine."""
        closes = np.where(self.closes == FOREVER, FOREVER, self.closes * factor)
        return replace(self, opens=self.opens * factor, closes=closes)

    def padded(self, count: int) -> Calendars:
        """Add `count` further resources, which never stop."""
        breaks = [self.breaks(resource) for resource in range(len(self.of_resource))]
        return self.from_breaks(breaks + [_NO_BREAKS] * count)

    def shared(self, own: Ints, others: Calendars, other: Ints, until: int) -> Calendars:
        """Return when both of each pair work, up to `until`. A pair is an `own` and an `other`."""
        keys = self.of_resource[own] << 32 | others.of_resource[other]
        _, example, of_pair = np.unique(keys, return_index=True, return_inverse=True)
        both = (np.concatenate([self.breaks(own[n]), others.breaks(other[n])]) for n in example)
        shared = self.from_breaks([breaks[breaks[:, 0] < until] for breaks in both])
        return replace(shared, of_resource=shared.of_resource[of_pair])

    @property
    def last_break_end(self) -> int:
        """The end of the last break of any resource, or 0 if there are no breaks."""
        return int(self.opens.max(initial=0))

    def breaks(self, resource: int) -> Ints:
        """Return one resource's breaks as [breaks, 2], merged and in order."""
        calendar = self.of_resource[resource]
        spans = slice(*self.first_span[calendar : calendar + 2])
        pairs = np.column_stack([np.append(0, self.closes[spans][:-1]), self.opens[spans]])
        return pairs[pairs[:, 0] < pairs[:, 1]]

    def worked(self, resource: Ints, time: Ticks) -> Ticks:
        """The resource's working time from 0 to `time`."""
        span = self._find(self._close_keys, resource, time, "right")
        return self.worked_before[span] + np.maximum(time - self.opens[span], 0)

    def between(self, resource: Ints, start: Ticks, end: Ticks) -> Ticks:
        """The resource's working time from `start`, or from 0 if that is later, to `end`."""
        return self.worked(resource, end) - self.worked(resource, start)

    def resume(self, resource: Ints, time: Ticks) -> Ticks:
        """Return `time` or, if that lies in a break, the end of the break."""
        return np.maximum(time, self.opens[self._find(self._close_keys, resource, time, "right")])

    def finish(self, resource: Ints, start: Ticks, ticks: Ticks) -> Ticks:
        """When `ticks` of work are done, if they begin at `start` and pause for breaks."""
        total = self.worked(resource, start) + ticks
        whole = total // 1
        span = self._find(self._work_keys, resource, whole + (whole < total), "left")
        return np.where(ticks > 0, self.opens[span] + total - self.worked_before[span], start)

    def latest_start(self, resource: Ints, end: Ints, ticks: Ints) -> Ints:
        """The reverse of `finish`: when `ticks` of work must begin to be done by `end`."""
        total = np.maximum(self.worked(resource, end) - ticks, 0)
        span = self._find(self._work_keys, resource, total, "right")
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

    def _find(self, keys: Ints, resource: Ints, ticks: Ticks, side: str) -> Ints:
        whole = np.asarray(np.clip(ticks, 0, FOREVER - 1)).astype(np.int64)
        return np.searchsorted(keys, self.of_resource[resource] << 32 | whole, side)  # type: ignore[call-overload]


def _spans_between(breaks: Ints) -> Ints:
    """Return the working time between some breaks as [spans, 2]."""
    breaks = breaks[breaks[:, 0] < breaks[:, 1]]
    begin, end = breaks[breaks[:, 0].argsort()].T
    spans = np.column_stack([np.append(0, np.maximum.accumulate(end)), np.append(begin, FOREVER)])
    return spans[spans[:, 0] < spans[:, 1]].astype(np.int64)
