"""The pins and longest waits that a schedule does not keep, each with its cause."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fjsp_torch._plan.impossible import Proofs
from fjsp_torch._plan.reasons import listed, waited
from fjsp_torch._plan.timeline import NONE, Timeline
from fjsp_torch._plan.times import Times
from fjsp_torch._plan.waits import Cause, Delays, Waits
from fjsp_torch._problem.caching import computed_once
from fjsp_torch._problem.changeovers import ANY
from fjsp_torch._problem.rules.declarations import NEVER, Miss
from fjsp_torch._problem.schedule import Schedule

RULE_NAMES = {"pin": "pin", "max_wait": "longest wait"}


class Unmet(NamedTuple):
    """A pin or a longest wait that is missed. As in result.json, positions count from 0."""

    rule: str  # "pin" or "max_wait"
    job: int
    operation: int  # in its job: the one that is not where or when it should be
    job_name: str
    operation_name: str
    amount: int | float | None  # the time by which it is missed; None for a wrong machine
    what: str  # the miss in words
    cause: str
    # Whether it is proven that no plan keeps it, or none that also keeps the pin named in `cause`.
    impossible: bool

    def __str__(self) -> str:
        return f"{self.what}. {'Impossible' if self.impossible else 'Cause'}: {self.cause}."


def unmet(schedule: Schedule) -> list[Unmet]:
    """Everything that the schedule misses, in the order of the operations."""
    return list(_with_causes(schedule)) if schedule._misses else []


@computed_once
def _with_causes(schedule: Schedule) -> list[Unmet]:
    instance, causes = schedule.instance, _Causes(schedule)
    found, previous = [], None
    for miss in schedule._misses:
        i, job = miss.operation, int(instance.job[miss.operation])
        # A pin that is missed in both ways comes twice, and first for its machine.
        is_machine = miss.rule == "pin" and i != previous and causes.is_elsewhere(i)
        previous = i if miss.rule == "pin" else previous
        found.append(
            Unmet(
                miss.rule,
                job,
                i - int(instance.first_operation[job]),
                instance.job_names[job],
                instance.operation_names[i],
                None if is_machine else instance.time(miss.ticks),
                miss.text,
                *(causes.of_machine(i) if is_machine else causes.of_time(miss)),
            )
        )
    return found


def tally(misses: Sequence[Unmet] | Sequence[Miss]) -> str:
    """Count the misses in words, such as "2 pins and 1 longest wait"."""
    counts = Counter(RULE_NAMES[miss.rule] for miss in misses)
    names = filter(counts.get, RULE_NAMES.values())
    return " and ".join(f"{counts[name]:,} {name}{'s' * (counts[name] > 1)}" for name in names)


class _Causes:
    """Finds the cause of a miss, in words, and whether it proves that no plan can do better."""

    def __init__(self, schedule: Schedule) -> None:
        self._timeline, self._proofs = Timeline(schedule), Proofs(schedule.instance)
        self._schedule, self._rules = schedule, self._timeline.rules
        self._instance, self._times = schedule.instance, Times(schedule.instance)

    def is_elsewhere(self, i: int) -> bool:
        return self._rules.pin_machine[i] not in (ANY, self._schedule.assignment[i])

    def of_machine(self, i: int) -> tuple[str, bool]:
        keeps_start = self._rules.pin_start[i] == self._schedule.start_ticks[i]
        proof = self._proofs.machine(i) or (self._proofs.start(i) if keeps_start else "")
        return proof or self._occupant(i) or "this plan gives it another machine", bool(proof)

    def of_time(self, miss: Miss) -> tuple[str, bool]:
        i, is_pin = miss.operation, miss.rule == "pin"
        if proof := self._proofs.start(i) if is_pin else self._proofs.wait(miss.after, i):
            return proof, True
        if is_pin and self._schedule.start_ticks[i] < self._rules.pin_start[i]:
            return self._occupant(i) or "this plan starts it earlier", False
        cause = self._obstacles(miss)
        if miss.after is not None and self._rules.pin_start[miss.after] != NEVER:
            cause += f"; operation {self._instance.operation_names[miss.after]} is pinned"
        return cause, False

    def _occupant(self, i: int) -> str:
        """Name other work that this plan has at the place and time of the operation's pin."""
        machine, start, end = self._schedule.assignment, *self._timeline.whole[1:]
        on = machine[i] if self._rules.pin_machine[i] == ANY else self._rules.pin_machine[i]
        when = start[i] if self._rules.pin_start[i] == NEVER else self._rules.pin_start[i]
        there = (machine == on) & (start < when + end[i] - start[i]) & (when < end)
        there[i] = False
        if self._rules.unlimited[on] or not there.any():
            return ""
        other = self._schedule._timetable.span(int(there.argmax()))
        return f"{self._instance.machine_names[on]} has {other}"

    def _obstacles(self, miss: Miss) -> str:
        """Say what the operation waited for after the last start that would have kept the rule."""
        i, starts, label = miss.operation, self._timeline.starts, self._instance._label
        since = self._schedule.start_ticks[i] - int(miss.ticks)
        phrases = []
        if (ticks := starts.ready[i] - since) > 0:
            what = "its release" if starts.awaited[i] == NONE else label(starts.awaited[i])
            phrases.append(f"{self._times.length(ticks)} for {what}")
        holders = {Cause.MACHINE: starts.machine_holder[i], Cause.TOOL: starts.tool_holder[i]}
        for cause, of, ticks in self._waits(miss):
            phrase = f"{self._times.length(ticks)} {waited(self._instance, cause, of)}"
            holder = holders.get(cause, NONE)
            phrases.append(phrase if holder == NONE else f"{phrase} (after {label(holder)})")
        return f"it waited {listed(phrases)}"

    def _waits(self, miss: Miss) -> Iterator[tuple[Cause, int, int]]:
        for each in self._waits_since_limits[miss.rule]:
            cause, of, ticks = (np.broadcast_to(x, each.ticks.shape)[miss.operation] for x in each)
            if ticks:
                yield Cause(cause), of, ticks

    @cached_property
    def _waits_since_limits(self) -> dict[str, list[Waits]]:
        """For each rule, the waits of all operations after the last start that it allows.

        If several longest waits end at one operation, the tightest counts.
        """
        start, ready = self._schedule.start_ticks, self._timeline.starts.ready
        since = {rule: start.copy() for rule in RULE_NAMES}
        for rule, i, ticks, *_ in self._schedule._misses:
            since[rule][i] = min(since[rule][i], start[i] - ticks)
        delays = Delays(self._timeline)
        return {rule: delays.before_start(np.maximum(ready, since[rule])) for rule in since}
