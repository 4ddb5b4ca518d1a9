"""The rows of a Gantt chart: those of the machines, of the operators and of the tools."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fjsp_torch._plan.load import Load
from fjsp_torch._plan.stretches import Stretches
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.calendars import FOREVER, Calendars
from fjsp_torch._problem.order_book import OrderBook, Spans

_MOST_ROWS_WITH_IDLE = 64


@dataclass(frozen=True, eq=False)
class Rows:
    """The rows for one kind of resource.

    A resource that does several things at once gets as many rows as it needs.
    """

    title: str
    load: Load  # which also has the resources' names and calendars
    downtime: Stretches  # by resource: the breaks that are not just gaps between shifts
    bars: Stretches  # by operation
    resource: Ints  # [rows]
    row: Ints  # [bars]

    @classmethod
    def of_machines(cls, timeline: Timeline) -> Rows:
        """The rows of the machines. Each operation is a bar, and the lots of a load overlap."""
        rules, machine, load = timeline.rules, timeline.schedule.assignment, Load.of(timeline)
        places = _places(timeline.whole.of(machine), rules.unlimited)
        downtime = _downtime(timeline, load, lambda book: book.downtime)
        return cls("Machines", load, downtime, timeline.whole, *places)

    @classmethod
    def of_operators(cls, timeline: Timeline) -> Rows:
        """The rows of the operators.

        A bar is a stretch of work or of a changeover, and the first lot of a load stands for the
        whole load.
        """
        turns, present = timeline.schedule._turns, timeline.attendance
        present = present.where(timeline.leads[turns.operation[present.owner]])
        start = timeline.schedule.start_ticks[turns.operation[present.owner]]
        sides = present.within(present.start, start), present.within(start, present.end)
        bars, load = Stretches.joined(list(sides)), Load.of_operators(timeline)
        places = _places(bars.of(turns.operator), np.zeros(len(load.names), bool))
        absences = _downtime(timeline, load, lambda book: book.absences)
        return cls("Operators", load, absences, bars.of(turns.operation), *places)

    @classmethod
    def of_tools(cls, timeline: Timeline) -> Rows:
        """The rows of the tools, with a bar for each use."""
        (user, tool), load = timeline.rules.tool_uses.T, Load.of_tools(timeline)
        bars = timeline.whole.where(user)
        places = _places(bars._replace(owner=tool), timeline.rules.tool_count > 1)
        return cls("Tools", load, _downtime(timeline, load, lambda _: {}), bars, *places)

    def __len__(self) -> int:
        return len(self.resource)

    @property
    def calendars(self) -> Calendars:
        return self.load.calendars

    @cached_property
    def is_first(self) -> Bools:
        """[rows], whether each is the first row of its resource, which shows the name."""
        return np.diff(self.resource, prepend=-1) != 0


def all_rows(timeline: Timeline) -> list[Rows]:
    """The rows of the machines, and then of the operators and the tools if the plan uses any."""
    kinds = [Rows.of_machines(timeline)]
    if len(timeline.attendance.owner):
        kinds.append(Rows.of_operators(timeline))
    if len(timeline.rules.tool_uses):
        kinds.append(Rows.of_tools(timeline))
    return kinds


def _downtime(
    timeline: Timeline, load: Load, stated: Callable[[OrderBook], Mapping[str, Spans]]
) -> Stretches:
    """The downtime of each resource from time 0 on.

    Only a shop that was read from tables tells downtime from other breaks.
    """
    instance = timeline.schedule.instance
    spans = stated(instance._book) if instance._book else {}
    rows = [
        (resource, *(min(round(time * 10**instance.decimals), FOREVER) for time in span))
        for resource, name in enumerate(load.names)
        for span in spans.get(name, ())
    ]
    return Stretches(*np.array(rows, np.int64).reshape(-1, 3).T).within(0, FOREVER).merged()


def _places(bars: Stretches, is_shared: Bools) -> tuple[Ints, Ints]:
    """The resource of each row, and the row of each bar.

    If there are many resources, the idle ones get no row.
    """
    line = np.zeros_like(bars.owner)
    shared = np.flatnonzero(is_shared[bars.owner])
    shared = shared[np.lexsort((bars.end[shared], bars.start[shared], bars.owner[shared]))]
    for some in np.split(shared, np.flatnonzero(np.diff(bars.owner[shared])) + 1):
        line[some] = _lines(bars.start[some].tolist(), bars.end[some].tolist())
    count = np.full(len(is_shared), int(len(is_shared) <= _MOST_ROWS_WITH_IDLE))
    np.maximum.at(count, bars.owner, line + 1)
    return np.repeat(np.arange(len(count)), count), (count.cumsum() - count)[bars.owner] + line


def _lines(starts: list[int], ends: list[int]) -> list[int]:
    """Give each bar the first line that is free. The bars must be sorted by their starts."""
    lines: list[int] = []
    free: list[int] = []
    taken: list[tuple[int, int]] = []  # until when, and which
    for start, end in zip(starts, ends, strict=True):
        while taken and taken[0][0] <= start:
            heapq.heappush(free, heapq.heappop(taken)[1])
        lines.append(heapq.heappop(free) if free else len(taken))
        heapq.heappush(taken, (end, lines[-1]))
    return lines
