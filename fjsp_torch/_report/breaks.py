"""The breaks that a picture shows, and the pieces into which they cut its bars."""

import numpy as np

from fjsp_torch._plan.stretches import Stretches
from fjsp_torch._problem.arrays import Ints, ranges
from fjsp_torch._problem.calendars import Calendars


class Breaks:
    """The visible breaks, which begin before `until` and last at least `least` ticks."""

    def __init__(self, calendars: Calendars, until: int, least: float = 0) -> None:
        self.calendar = calendars.of_resource
        numbers, machines = np.unique(self.calendar, return_index=True)
        self.of_calendar: dict[int, Ints] = {}  # [breaks, 2] each
        for number, machine in zip(numbers.tolist(), machines, strict=True):
            breaks = calendars.breaks(machine)
            breaks = breaks[breaks[:, 0] < until].clip(max=until)
            self.of_calendar[number] = breaks[breaks[:, 1] - breaks[:, 0] >= least]

    def of_rows(self, resources: Ints) -> Stretches:
        each = [self.of_calendar[number] for number in self.calendar[resources].tolist()]
        row = np.repeat(np.arange(len(resources)), list(map(len, each)))
        return Stretches(row, *np.concatenate(each).T)

    def cut(self, whole: Stretches, machine: Ints) -> Stretches:
        """Cut stretches into their pieces between breaks. `machine` has each owner's machine."""
        calendar = self.calendar[machine[whole.owner]]
        order = calendar.argsort(kind="stable")
        numbers, firsts = np.unique(calendar[order], return_index=True)
        groups = zip(numbers.tolist(), np.split(order, firsts[1:]), strict=False)
        pieces = [_cut(whole.where(some), self.of_calendar[number]) for number, some in groups]
        return Stretches.joined(pieces or [whole])


def _cut(whole: Stretches, breaks: Ints) -> Stretches:
    """Cut the stretches of one calendar.

    Work that began or ended in a break, which only past work can, is shown there.
    """
    first = np.searchsorted(breaks[:, 0], whole.start, "right")
    count = (np.searchsorted(breaks[:, 1], whole.end, "left") - first).clip(0) + 1
    owner, start, end = (np.repeat(array, count) for array in whole)
    span = ranges(first, count)  # between the breaks `span - 1` and `span`
    resumes, pauses = span > np.repeat(first, count), span < np.repeat(first + count - 1, count)
    start[resumes], end[pauses] = breaks[span[resumes] - 1, 1], breaks[span[pauses], 0]
    return Stretches(owner, start, end)
