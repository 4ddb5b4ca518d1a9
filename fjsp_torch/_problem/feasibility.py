"""The feasibility check that every schedule passes before it leaves the product."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

import numpy as np

from fjsp_torch._problem.arrays import Ints, Ticks
from fjsp_torch._problem.instance import Instance, label, rules_of
from fjsp_torch._problem.past import Past
from fjsp_torch._problem.rules import Rules


def violations(
    instance: Instance, machine: Ints, start: Ticks, end: Ticks, placed: Ints | None = None
) -> Iterator[str]:
    """Each broken rule, in the user's names and units. The arrays are [operations].

    `placed` lists the operations to judge, in the order in which zero durations that tie take
    their turns.
    """
    placed = np.arange(instance.num_operations) if placed is None else placed
    if instance._past:
        yield from _violations_since(instance, instance._past, machine, start, end, placed)
        return
    check = _Check(instance, rules_of(instance), machine, start, end, placed)
    for faults in (check.durations, check.releases, check.arcs, check.overlaps, check.changeovers):
        yield from faults()


def ends(instance: Instance, machine: Ints, start: Ticks) -> Ticks:
    """[operations], when each is done. Meaningless where the machine is not eligible."""
    ticks, calendars = instance.ticks_on(machine), rules_of(instance).calendars
    if calendars.last_break_end:
        end = calendars.finish(np.where(ticks < 0, 0, machine), start, ticks)
    else:
        end = start + ticks
    if instance._past:
        end[instance._past.operations] = instance._past.end
    return end


def turns(machine: Ints, start: Ticks, end: Ticks) -> Ints:
    """Positions by machine, then by time. Zero durations that tie stay in their order."""
    return np.lexsort((end, start, machine))


def _violations_since(
    instance: Instance, past: Past, machine: Ints, start: Ticks, end: Ticks, placed: Ints
) -> Iterator[str]:
    """What has begun must stay as it is. Only the rest is held to the rules."""
    begun, ahead = past.operations, past.ahead
    for i in begun[(machine[begun] != past.machine) | (start[begun] != past.start)]:
        yield f"{label(instance, i)} has begun, and must keep its machine and its start"
    if past.rest:
        placed = np.searchsorted(ahead, placed[np.isin(placed, ahead)])
        yield from violations(past.rest, machine[ahead], start[ahead], end[ahead], placed)


@dataclass(frozen=True)
class _Check:
    instance: Instance
    rules: Rules
    machine: Ints
    start: Ticks
    end: Ticks
    placed: Ints

    def durations(self) -> Iterator[str]:
        ticks, start, end = self.instance.ticks_on(self.machine), self.start, self.end
        for i in self.placed[ticks[self.placed] < 0]:
            yield f"{label(self.instance, i)} cannot run on {self._machine_of(i)}"
        able = self.placed[ticks[self.placed] >= 0]
        wrong = (end != ends(self.instance, self.machine, start)) | (end < start)  # or overflowed
        has_breaks = self.rules.calendars.last_break_end > 0
        for i in able[wrong[able]]:
            time = self._time(ticks[i]) + (" of working time" if has_breaks else "")
            yield f"{self._span(i)} must take {time} on {self._machine_of(i)}"
        if not has_breaks:
            return
        working = able[(ticks[able] > 0) & (start[able] >= 0)]
        resumed = self.rules.calendars.resume(self.machine[working], start[working])
        for i in working[resumed > start[working]]:
            yield f"{self._span(i)} starts in a break of {self._machine_of(i)}"
        for i in able[(~self.rules.pauses & ~wrong & (end - start != ticks))[able]]:
            yield f"{self._span(i)} may not pause for a break of {self._machine_of(i)}"

    def releases(self) -> Iterator[str]:
        earliest = self.rules.earliest
        for i in self.placed[(self.start < earliest)[self.placed]]:
            when = self._moment(earliest[i])
            if earliest[i] > self.rules.release[self.instance.job[i]]:
                limit = f"{when}, the earliest that the work already begun allows"
            elif earliest[i]:
                limit = f"its release at {when}"
            else:
                limit = f"the plan's start, {when}" if self.instance._clock else "time 0"
            yield f"{self._span(i)} starts before {limit}"

    def arcs(self) -> Iterator[str]:
        before, after = self._arcs.T
        lag = self.rules.lag
        early = self.start[after] < self.end[before] + lag[before]
        for earlier, later in zip(before[early], after[early], strict=True):
            when = f"less than {self._time(lag[earlier])} after" if lag[earlier] else "before"
            yield f"{self._span(later)} starts {when} {self._span(earlier)} ends"

    def overlaps(self) -> Iterator[str]:
        """A zero duration still takes its turn: never inside another."""
        machine, start, end = self.machine, self.start, self.end
        before, after = self._turns[:-1], self._turns[1:]
        if not np.any((machine[before] == machine[after]) & (end[before] > start[after])):
            return
        running = before[0]  # the one on this machine that ends last so far
        for i in after:
            same_machine = machine[i] == machine[running]
            if same_machine and end[running] > start[i]:
                yield f"{self._span(i)} overlaps {self._span(running)} on {self._machine_of(i)}"
            if not same_machine or end[i] > end[running]:
                running = i

    def changeovers(self) -> Iterator[str]:
        rules = self.rules
        if not (rules.changeovers or rules.machine_ready.any()):
            return
        known = (self.machine >= 0) & (self.machine < self.instance.num_machines)
        after = self._turns[known[self._turns]]
        before, machine, start = np.roll(after, 1), self.machine[after], self.start[after]
        is_first = np.diff(machine, prepend=-1) != 0
        family = np.where(is_first, rules.machine_family[machine], rules.family[before])
        free = np.where(is_first, rules.machine_ready[machine], self.end[before])
        for i in after[is_first & (free > 0) & (start < free)]:
            yield f"{self._span(i)} starts before {self._machine_of(i)} is free"
        needed = rules.changeovers.ticks(machine, family, rules.family[after])
        left = rules.calendars.between(machine, free, start)
        for turn in np.flatnonzero((start >= free) & (left < needed)):
            i, names = after[turn], rules.family_names
            yield (
                f"{self._span(i)} leaves {self._machine_of(i)} {self._time(left[turn])} of the "
                f"{self._time(needed[turn])} that it needs to change over from "
                f"{names[family[turn]]} to {names[rules.family[i]]}"
            )

    @cached_property
    def _turns(self) -> Ints:
        placed = self.placed
        return placed[turns(self.machine[placed], self.start[placed], self.end[placed])]

    @property
    def _arcs(self) -> Ints:
        """Among the placed operations. A chain closes up over those that are missing."""
        precedence, placed = self.rules.precedence, np.sort(self.placed)
        if len(placed) == self.instance.num_operations:
            return precedence.arcs
        if precedence.is_chains:
            pairs = np.column_stack([placed[:-1], placed[1:]])
            return pairs[np.diff(self.instance.job[placed]) == 0]
        return precedence.arcs[np.isin(precedence.arcs, placed).all(1)]

    def _number(self, ticks: object) -> Decimal:
        return Decimal(str(ticks)).scaleb(-self.instance.decimals).normalize()

    def _time(self, ticks: object) -> str:
        return f"{self._number(ticks):f}" + (" min" if self.instance._clock else "")

    def _moment(self, ticks: object) -> str:
        clock = self.instance._clock
        return clock.text(self._number(ticks)) if clock else self._time(ticks)

    def _span(self, operation: int) -> str:
        start, end = self._moment(self.start[operation]), self._moment(self.end[operation])
        return f"{label(self.instance, operation)} ({start} to {end})"

    def _machine_of(self, operation: int) -> str:
        m, instance = self.machine[operation], self.instance
        return instance.machine_names[m] if 0 <= m < instance.num_machines else f"machine {m}"
