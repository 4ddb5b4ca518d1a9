"""The constraints: every rule as docs/rules.md states it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._search.exact.cpsat.circuit import Circuit, Option
from fjsp_torch._search.exact.cpsat.domains import Domains, changing_machines, model_size
from fjsp_torch._search.exact.cpsat.variables import Time, Variables, require_ortools, weighted_sum


class Model:
    """Jobs follow the clock. Machines follow their working time, in which nothing ever pauses.

    So a start or an end may lie anywhere in the break next to it, which gains nothing. CP-SAT's
    no-overlap keeps an interval of size zero out of any other, as our schedules do.

    The rules let zero durations that tie on a machine stand in any order, and a bound must allow
    for that. A Schedule has them in the order of their numbers: ask for that with `numbered_ties`.
    """

    def __init__(
        self, instance: Instance, domains: Domains, hint: Schedule | None, numbered_ties: bool
    ) -> None:
        self.cp = require_ortools().CpModel()
        self.size = model_size(instance, domains)
        self._instance, self._rules, self._domains = instance, rules_of(instance), domains
        self._hint, self._numbered_ties = hint, numbered_ties
        self._new = Variables(self.cp, self._rules.calendars, is_hinted=hint is not None)
        self._starts: list[Time] = []  # by operation
        self._ends: list[Time] = []
        self._chosen: list[Any] = []  # by option
        self._queues: dict[int, list[Option]] = defaultdict(list)  # by machine
        self.makespan = self._new.time(0, domains.latest.max(), hint.makespan_ticks if hint else 0)

    def build(self) -> Iterator[None]:
        """In small steps, between which the caller can look at the clock."""
        for operation in range(self._instance.num_operations):
            self._add_operation(operation)
            yield
        self._add_precedence()
        changing = set(changing_machines(self._instance).tolist())
        for machine, queue in self._queues.items():
            changeovers = [0] * len(queue)
            if machine in changing:
                circuit = Circuit(self._new, self._rules, machine, queue, self._hint)
                yield from circuit.build(self._numbered_ties)
                changeovers = circuit.least_changeovers()
            self._add_machine(machine, queue, changeovers)
            yield

    def cost(self, objective: Objective) -> Any:
        """An expression that is at least the cost."""
        if not objective.is_sum:
            return self.makespan.variable
        delays = []
        for job, (first, last) in enumerate(pairwise(self._instance.first_operation)):
            due, weight = int(objective.charged_from[job]), int(objective.weight[job])
            ends = [end for end in self._ends[first:last] if end.high > due]
            if ends and weight:
                hinted = max(0, *(end.hinted - due for end in ends))
                delay = self._new.integer(0, max(end.high for end in ends) - due, hinted)
                for end in ends:
                    self.cp.add(end.variable - due <= delay)
                delays.append((delay, weight))
        return weighted_sum(delays)

    def plan(self, solution: list[int]) -> tuple[Ints, Ints]:
        """The assignment and the starts, from the value of every variable."""
        values = np.array(solution)
        chosen = values[[flag.index for flag in self._chosen]] == 1
        start = values[[time.variable.index for time in self._starts]]
        return self._instance.option_machine[chosen], start

    def _add_operation(self, operation: int) -> None:
        instance, hint = self._instance, self._hint
        options = slice(*instance.first_option[operation : operation + 2])
        machines, durations = instance.option_machine[options], instance.option_ticks[options]
        start, duration, end = self._add_times(operation, durations.tolist())
        for machine, ticks in zip(machines.tolist(), durations.tolist(), strict=True):
            chosen = self._new.flag(bool(hint and hint.assignment[operation] == machine))
            begun, done = self._new.worked(machine, start), self._new.worked(machine, end)
            has_breaks = begun is not start.variable
            if has_breaks:
                self.cp.add(done == begun + ticks).only_enforce_if(chosen)
            if not (has_breaks and ticks and self._rules.pauses[operation]):
                self.cp.add(duration == ticks).only_enforce_if(chosen)
            if ready := int(self._rules.machine_ready[machine]):
                self.cp.add(start.variable >= ready).only_enforce_if(chosen)
            self._queues[machine].append(Option(operation, chosen, start.variable, begun, ticks))
            self._chosen.append(chosen)
        self.cp.add_exactly_one(self._chosen[options])

    def _add_times(self, operation: int, durations: list[int]) -> tuple[Time, Any, Time]:
        hint, shortest = self._hint, min(durations)
        earliest, latest = self._domains.earliest[operation], self._domains.latest[operation]
        began = hint.start_ticks[operation] if hint else 0
        ended = hint.end_ticks[operation] if hint else 0
        start = self._new.time(earliest, latest - shortest, began)
        end = self._new.time(earliest + shortest, latest, ended)
        longest = latest - earliest if self._new.has_breaks else max(durations)
        duration = self._new.integer(shortest, longest, ended - began)
        self.cp.new_interval_var(start.variable, duration, end.variable, "")
        self._starts.append(start)
        self._ends.append(end)
        return start, duration, end

    def _add_precedence(self) -> None:
        arcs, lag = self._rules.precedence.arcs, self._rules.lag.tolist()
        for earlier, later in arcs.tolist():
            self.cp.add(self._ends[earlier].variable + lag[earlier] <= self._starts[later].variable)
        for last in np.setdiff1d(np.arange(len(lag)), arcs[:, 0]):
            self.cp.add(self._ends[last].variable <= self.makespan.variable)

    def _add_machine(self, machine: int, queue: list[Option], changeovers: list[int]) -> None:
        """An operation holds the machine for its least changeover too, which harms no first one."""
        interval = self.cp.new_optional_fixed_size_interval_var
        intervals, work = [], []
        for option, least in zip(queue, changeovers, strict=True):
            intervals.append(
                interval(option.begun - least, least + option.ticks, option.chosen, "")
            )
            work.append((option.chosen, least + option.ticks))
        self.cp.add_no_overlap(intervals)
        # Redundant, but without it CP-SAT is much weaker on flexible shops.
        load = weighted_sum(work) - max(changeovers)
        self.cp.add(load <= self._new.worked(machine, self.makespan))
