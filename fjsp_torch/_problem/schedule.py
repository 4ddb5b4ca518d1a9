"""A feasible schedule: a plain value that checks itself."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np

from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.feasibility import ends, misses, violations
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.rules.declarations import Miss
from fjsp_torch._problem.timetable import Timetable
from fjsp_torch._problem.turns import NO_TURNS, Turns


@dataclass(frozen=True, eq=False, repr=False)
class Schedule:
    """A machine and a start for each operation. An infeasible one cannot be built."""

    instance: Instance
    assignment: Ints  # [operations], machine of each
    start_ticks: Ints  # [operations]
    _turns: Turns = NO_TURNS  # the operators' turns, if the shop has operators

    def __post_init__(self) -> None:
        for field in ("assignment", "start_ticks"):
            given = np.asarray(getattr(self, field))
            if given.shape != (self.instance.num_operations,) or given.dtype.kind not in "iu":
                raise InputError(
                    f"{field}: expected {self.instance.num_operations} integers, "
                    f"found {given.dtype} of shape {given.shape}"
                )
            frozen = given.astype(np.int64)
            frozen.flags.writeable = False
            object.__setattr__(self, field, frozen)
        for fault in violations(self._timetable):
            raise InputError(f"the schedule is infeasible: {fault}")

    @cached_property
    def end_ticks(self) -> Ints:
        """Each operation's end, after any pauses."""
        return self._timetable.end

    @cached_property
    def _timetable(self) -> Timetable:
        instance, machine, start = self.instance, self.assignment, self.start_ticks
        end = ends(instance, machine, start, self._turns) if instance._past else None
        return Timetable(instance, machine, start, self._turns, end)

    @cached_property
    def _misses(self) -> list[Miss]:
        """The pins and longest waits that it does not keep. They do not make it infeasible."""
        return misses(self._timetable)

    @property
    def _missed_ticks(self) -> int:
        """The ticks by which it misses pins and longest waits, added up."""
        return sum(int(miss.ticks) for miss in self._misses)

    def _cost(self, objective: Objective) -> int:
        """Gives what a search minimises: first the missed ticks, and then the objective."""
        return objective.cost(self._job_end_ticks) + objective.cost_of_missing(self._missed_ticks)

    @cached_property
    def makespan_ticks(self) -> int:
        return int(self.end_ticks.max())

    @property
    def makespan(self) -> int | float:
        """The last end, in the user's units."""
        return self.instance.time(self.makespan_ticks)

    @property
    def tardiness(self) -> int | float | None:
        """The weighted sum of the jobs' delays, or None if no job has a due date."""
        return self._value("tardiness") if rules_of(self.instance).has_due_dates else None

    @property
    def flow_time(self) -> int | float:
        """The weighted sum of the jobs' ends less their releases."""
        return self._value("flow_time")

    @cached_property
    def _job_end_ticks(self) -> Ints:
        """Each job's end."""
        return np.maximum.reduceat(self.end_ticks, self.instance.first_operation[:-1])

    def _value(self, objective: str) -> int | float:
        chosen = Objective.of(self.instance, objective)
        return chosen.value(chosen.cost(self._job_end_ticks))

    def rows(self) -> list[dict[str, Any]]:
        """A row for each operation, as in result.json: positions from 0, the user's units.

        In a shop with dates, `start_time` and `end_time` give them in ISO 8601. An operation that
        has operators lists their turns under `operators`.
        """
        instance = self.instance
        position = np.arange(instance.num_operations) - instance.first_operation[instance.job]
        columns = (instance.job, position, self.assignment, self.start_ticks, self.end_ticks)
        rows: list[dict[str, Any]] = [
            {
                "job": job,
                "operation": operation,
                "machine": machine,
                "start": instance.time(start),
                "end": instance.time(end),
                "job_name": instance.job_names[job],
                "operation_name": name,
                "machine_name": instance.machine_names[machine],
            }
            for name, (job, operation, machine, start, end) in zip(
                instance.operation_names, np.column_stack(columns).tolist(), strict=True
            )
        ]
        names = rules_of(instance).operator_names
        for operation, operator, start, end in zip(*(c.tolist() for c in self._turns), strict=True):
            turn = {
                "name": names[operator],
                "start": instance.time(start),
                "end": instance.time(end),
            }
            rows[operation].setdefault("operators", []).append(turn)
        if clock := instance._clock:
            dated = cache(lambda time: clock.moment(time).isoformat())
            for row in rows:
                for span in (row, *row.get("operators", ())):
                    span.update(start_time=dated(span["start"]), end_time=dated(span["end"]))
        return rows

    def to_frame(self) -> Any:
        """The rows of schedule.csv as a pandas DataFrame, with real dates. `init` takes it back."""
        from fjsp_torch._formats.plan.frame import to_frame

        return to_frame(self)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Schedule):
            return NotImplemented
        return (
            self.instance == other.instance
            and np.array_equal(self.assignment, other.assignment)
            and np.array_equal(self.start_ticks, other.start_ticks)
            and all(map(np.array_equal, self._turns, other._turns))
        )

    def __repr__(self) -> str:
        return f"<Schedule of {self.instance.name}: makespan {self.makespan}>"
