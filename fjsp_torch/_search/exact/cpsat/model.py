"""The CP-SAT model of the rules in docs/rules.md.

It allows every schedule that the rules allow, unless `numbered_ties` asks for less.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._search.exact.cpsat.arcs import add_arcs, missed_ticks
from fjsp_torch._search.exact.cpsat.circuit import Circuit
from fjsp_torch._search.exact.cpsat.domains import Domains, changing_machines, model_size
from fjsp_torch._search.exact.cpsat.library import require_ortools
from fjsp_torch._search.exact.cpsat.loads import add_loads
from fjsp_torch._search.exact.cpsat.modes import Mode, add_modes
from fjsp_torch._search.exact.cpsat.operators import Operators
from fjsp_torch._search.exact.cpsat.variables import (
    Time,
    Variables,
    spans_of,
    weighted_sum,
)


class Model:
    """Jobs follow the clock. Machines follow their working time, in which nothing ever pauses.

    So a start or an end may lie anywhere in the break next to it, unless that could help to keep
    a pin or a longest wait. CP-SAT's no-overlap keeps an interval of size zero out of any other, as
    our schedules do.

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
        self._times: list[tuple[Time, Time]] = []  # each operation's start and end
        self._intervals: list[Any] = []  # by operation
        self.modes: list[Mode] = []
        self.operators = Operators(self._new, self._rules, hint)
        self.makespan = self._new.time(0, domains.latest.max(), hint.makespan_ticks if hint else 0)

    def build(self) -> Iterator[None]:
        """Builds the model in small steps, between which the caller can look at the clock."""
        queues = defaultdict(list)
        for operation in range(self._instance.num_operations):
            for mode in self._add_operation(operation):
                self.modes.append(mode)
                queues[mode.machine].append(mode)
            yield
        changing = set(changing_machines(self._instance).tolist())
        for machine, queue in queues.items():
            yield from self._add_machine(machine, queue, machine in changing)
        add_arcs(self._new, self._rules, self._times, self.modes, self.makespan)
        self.operators.finish()
        self._add_tools()

    def missed(self) -> Any:
        """An expression that is at least the ticks by which pins and longest waits are missed."""
        return missed_ticks(self._new, self._rules, self._times, self.modes)

    def cost(self, objective: Objective) -> Any:
        """An expression that is at least the objective's cost."""
        if not objective.is_sum:
            return self.makespan.variable
        delays = []
        for job, (first, last) in enumerate(pairwise(self._instance.first_operation)):
            due, weight = int(objective.charged_from[job]), int(objective.weight[job])
            ends = [end for _, end in self._times[first:last] if end.high > due]
            if ends and weight:
                late = [(end.variable - due, end.hinted - due) for end in ends]
                delays.append((self._new.at_least(late, max(e.high for e in ends) - due), weight))
        return weighted_sum(delays)

    def _add_operation(self, operation: int) -> list[Mode]:
        instance, hint = self._instance, self._hint
        shortest = instance.option_ticks[slice(*instance.first_option[operation:][:2])].min()
        earliest, latest = self._domains.earliest[operation], self._domains.latest[operation]
        began = hint.start_ticks[operation] if hint else 0
        ended = hint.end_ticks[operation] if hint else 0
        start = self._new.time(earliest, latest - shortest, began)
        end = self._new.time(earliest + shortest, latest, ended)
        modes = add_modes(self._new, instance, operation, (start, end), hint)
        stretches = self._new.has_breaks or self._rules.has_loads or self._rules.has_operators
        longest = latest - earliest if stretches else max(mode.ticks for mode in modes)
        duration = self._new.integer(shortest, longest, ended - began)
        self._intervals.append(self.cp.new_interval_var(start.variable, duration, end.variable, ""))
        self._times.append((start, end))
        return modes

    def _add_machine(self, machine: int, queue: list[Mode], changes_over: bool) -> Iterator[None]:
        """Each operation also holds the machine for its shortest changeover, as a tighter bound.

        That does no harm to the machine's first operation, whose interval may begin before time 0.
        """
        new, cp, rules = self._new, self.cp, self._rules
        if rules.capacity[machine]:
            yield from add_loads(new, rules, queue)
        held = []
        for mode in queue:
            held.append(self._add_work(mode))
            yield
        if rules.unlimited[machine]:
            return
        begun = [new.worked(machine, mode.start) for mode in queue]
        done = [
            begin + ticks if isinstance(ticks, int) else new.worked(machine, mode.end)
            for mode, begin, ticks in zip(queue, begun, held, strict=True)
        ]
        changeovers = [0] * len(queue)
        if changes_over:
            circuit = Circuit(new, rules, queue, done)
            yield from circuit.build(self._numbered_ties)
            changeovers = circuit.least_changeovers()
        intervals, work = [], []
        for mode, least, begin, ticks, end in zip(
            queue, changeovers, begun, held, done, strict=True
        ):
            intervals.append(
                cp.new_optional_interval_var(begin - least, least + ticks, end, mode.leads, "")
            )
            work.append((mode.leads, least + mode.ticks))
        cp.add_no_overlap(intervals)
        # Redundant, but without it CP-SAT is much weaker on flexible shops.
        cp.add(weighted_sum(work) - max(changeovers) <= new.worked(machine, self.makespan))

    def _add_work(self, mode: Mode) -> Any:
        """Gives the working time for which the mode holds its machine, which varies if it waits."""
        new, cp, machine, start, end = self._new, self.cp, mode.machine, mode.start, mode.end
        begun, done = new.worked(machine, start), new.worked(machine, end)
        has_breaks, held = begun is not start.variable, mode.ticks
        if attendance := self.operators.attend(mode):
            leaves, attended = attendance
            alone = done - new.worked(machine, leaves)
            cp.add(alone == mode.ticks - attended).only_enforce_if(mode.leads)
            cp.add(leaves.variable <= end.variable).only_enforce_if(mode.leads)
            hinted = max(mode.ticks, new.hinted(done) - new.hinted(begun))
            held = new.integer(mode.ticks, max(mode.ticks, end.high - start.low), hinted)
        elif has_breaks:
            cp.add(done == begun + mode.ticks).only_enforce_if(mode.leads)
        can_pause = mode.ticks and (has_breaks or attendance)
        for member, is_in in mode.load:
            if not (can_pause and self._rules.pauses[member.operation]):
                duration = self._intervals[member.operation].size_expr()
                cp.add(duration == mode.ticks).only_enforce_if(is_in)
        if ready := int(self._rules.machine_ready[machine]):
            cp.add(start.variable >= ready).only_enforce_if(mode.leads)
        if has_breaks and mode.ticks and self._rules.can_be_missed:
            spans = spans_of(self._rules.calendars, machine, start.low, end.high)
            working = require_ortools().Domain.from_intervals([[a, b - 1] for a, b in spans])
            for tick in (start.variable, end.variable - 1):
                cp.add_linear_expression_in_domain(tick, working).only_enforce_if(mode.leads)
        return held

    def _add_tools(self) -> None:
        uses = defaultdict(list)
        for operation, tool in self._rules.tool_uses.tolist():
            uses[tool].append(self._intervals[operation])
        for tool, until in self._rules.tools_held.tolist():
            uses[tool].append(self.cp.new_fixed_size_interval_var(0, max(until, 0), ""))
        for tool, intervals in uses.items():
            self.cp.add_cumulative(
                intervals, [1] * len(intervals), int(self._rules.tool_count[tool])
            )
