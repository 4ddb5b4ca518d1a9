"""Matches an old plan's rows to a shop that may since have changed in any way."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import pairwise

import numpy as np

from fjsp_torch._formats.grid import tidy
from fjsp_torch._formats.place import quoted
from fjsp_torch._formats.schedules.matching import UNKNOWN, loosely, readings, resources
from fjsp_torch._formats.schedules.planned import LotFacts, lots_of
from fjsp_torch._formats.schedules.stated import StatedSchedule
from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._replan.same_lots import OldJob, same_lots
from fjsp_torch._replan.same_steps import Step, same_steps


@dataclass(frozen=True, eq=False)
class Matched:
    """Each array has a value for each row, which is UNKNOWN for what has left the shop."""

    job: Ints
    operation: Ints
    machine: Ints
    # Only an operation's latest row is matched. This maps each of its earlier rows to that one.
    parts: dict[int, int]

    @classmethod
    def of(cls, instance: Instance, stated: StatedSchedule, now: Decimal | None) -> Matched:
        """Matches by names, or by numbers if the file has none of the shop's names.

        It raises an InputError if it is not clear what some work that has begun by `now` belongs
        to.
        """
        matched = _Matching(instance, stated, now).result()
        is_unnamed = not stated.names or not any(stated.names["job"])
        found = (column.max(initial=UNKNOWN) for column in (matched.operation, matched.machine))
        if not (stated.rows and is_unnamed and UNKNOWN in found and not any(stated.as_planned)):
            return matched
        job, operation, machine = (
            np.array(r.found, np.int64) for r in readings(instance, stated)[0]
        )
        _, first_rows = np.unique(operation, return_index=True)
        operation[np.delete(np.arange(len(operation)), first_rows)] = UNKNOWN
        return cls(job, operation, machine, {})


class _Matching:
    def __init__(self, instance: Instance, stated: StatedSchedule, now: Decimal | None) -> None:
        self._instance, self._stated, self._now = instance, stated, now
        self._names, self._starts = stated.named["operation"], stated.times["start"]
        self._machine = resources(instance.machine_names, stated.named["machine"])
        self._first = instance.first_operation.tolist()
        self._parts: dict[int, int] = {}

    def result(self) -> Matched:
        job, operation = ([UNKNOWN] * len(self._starts) for _ in range(2))
        pairs = same_lots(self._old_jobs(), lots_of(self._instance), self._fit, self._stated.place)
        for old, today in pairs.items():
            found = self._operations(old.rows, today)
            for row in old.rows:
                job[row], operation[row] = today, found.get(row, UNKNOWN)
        jobs, operations, machines = np.array([job, operation, self._machine], np.int64)
        return Matched(jobs, operations, machines, self._parts)

    def _old_jobs(self) -> list[OldJob]:
        stated, rows_of = self._stated, defaultdict(list)
        for row, name in enumerate(stated.named["job"]):
            rows_of[name].append(row)
        ends, jobs = stated.times.get("end", self._starts), []
        for name, rows in rows_of.items():
            # A row that was copied for another job has facts that are not its own.
            stored = (planned.lot for planned in map(stated.planned, rows) if planned)
            lot = next((lot for lot in stored if loosely(tidy(lot.job)) == loosely(name)), None)
            has_begun = any(map(self._has_begun, rows))
            is_over = (
                has_begun and self._now is not None and max(ends[r] for r in rows) <= self._now
            )
            is_exact = bool(lot or stated.names)
            jobs.append(OldJob(lot or LotFacts(name, name), is_exact, rows, has_begun, is_over))
        return jobs

    def _has_begun(self, row: int) -> bool:
        if self._now is None:
            return row in self._stated.reports
        return self._starts[row] < self._now or row in self._begun_at_now

    @cached_property
    def _begun_at_now(self) -> set[int]:
        return {
            *self._stated.stating("begun"),
            *self._stated.stating("made"),
            *self._stated.reports,
        }

    def _fit(self, old: OldJob, job: int) -> int:
        """Counts the old rows that take as long as the job's step of that name takes today."""
        instance, calendars = self._instance, rules_of(self._instance).calendars
        ends, agreeing = self._stated.times.get("end", self._starts), 0
        named = {tidy(instance.operation_names[i]): i for i in range(*self._first[job : job + 2])}
        for row in (row for row in old.rows if self._names[row] in named):
            if (ticks := self._ticks(row, named[self._names[row]])) is not None:
                span = [int(each[row].scaleb(instance.decimals)) for each in (self._starts, ends)]
                worked = calendars.between(*np.array([self._machine[row], *span])[:, None])
                agreeing += ticks in (span[1] - span[0], worked[0])
        return agreeing

    def _ticks(self, row: int, operation: int) -> int | None:
        """Gives the operation's duration on the row's machine, or None if it cannot run there."""
        instance = self._instance
        options = slice(*instance.first_option[operation : operation + 2])
        ticks = instance.option_ticks[options][
            instance.option_machine[options] == self._machine[row]
        ]
        return int(ticks[0]) if len(ticks) else None

    def _operations(self, rows: list[int], job: int) -> dict[int, int]:
        """Maps the rows of an old job to the operations of today's job."""
        instance, first = self._instance, self._first[job]
        names = [*map(tidy, instance.operation_names[first : self._first[job + 1]])]
        place = {name: first + n for n, name in enumerate(names)}
        found = {row: place.get(self._names[row], UNKNOWN) for row in rows}
        if [*found.values()] == [*range(first, first + len(names))]:
            return found
        old = {row: self._old_step(row) for row in self._without_parts(rows, names)}
        rows = sorted(old, key=lambda row: self._place_in_job(row, old))
        steps = instance._book.steps[first : first + len(names)] if instance._book else ()
        numbers = [step.number or "" for step in steps] or [""] * len(names)
        today = [
            Step(loosely(name), number * (number != name), f"{n}/{len(names)}")
            for n, (name, number) in enumerate(zip(names, numbers, strict=True), 1)
        ]
        pairs, doubtful = same_steps(
            [old[row] for row in rows],
            today,
            lambda o, n: self._ticks(rows[o], first + n) is not None,
        )
        for row in (rows[o] for o in doubtful if self._has_begun(rows[o])):
            raise self._stated.place_of(row).error(
                f"the steps of {quoted(instance.job_names[job])} have changed, and it is not clear "
                f"which {quoted(self._names[row])} this is today; give those steps names of their "
                "own, or delete from this file the rows of the steps that have left"
            )
        return {rows[o]: first + n for o, n in pairs.items()}

    def _old_step(self, row: int) -> Step:
        planned = self._stated.planned(row)
        facts = (planned.text(key) if planned else "" for key in ("step", "position"))
        return Step(loosely(self._names[row]), *facts)

    def _place_in_job(self, row: int, steps: dict[int, Step]) -> tuple[int, str] | Decimal:
        if all(step.position for step in steps.values()):
            return len(steps[row].position), steps[row].position
        if self._stated.names:
            return len(text := self._stated.labels["operation"][row]), text
        return self._starts[row]

    def _without_parts(self, rows: list[int], names: list[str]) -> list[int]:
        """Keeps only each operation's last row. A planner may have given its remainder a row."""
        in_time, of_name = sorted(rows, key=self._starts.__getitem__), defaultdict(list)
        for row in in_time:
            of_name[self._names[row]].append(row)
        for name, some in of_name.items():
            for row, later in pairwise(some):
                if self._is_one_operation(row, later, rows, in_time, names.count(name) == 1):
                    self._parts |= {part: later for part in some if self._parts.get(part) == row}
                    self._parts[row] = later
        return [row for row in rows if row not in self._parts]

    def _is_one_operation(
        self, row: int, later: int, in_file: list[int], in_time: list[int], is_named_once: bool
    ) -> bool:
        """Whether two rows are parts of one operation, and not two steps of the same name."""
        one, other = (self._stated.planned(each) for each in (row, later))
        if one and other:
            return one.facts == other.facts
        if one or other or self._stated.names:
            return is_named_once and bool(one or other)
        is_appended = later == in_file[-1] > in_file[-2] + 1 == in_file[0] + len(in_file) - 1
        is_next = abs(later - row) == 1 or in_time.index(later) == in_time.index(row) + 1
        return is_named_once and (is_next or is_appended)
