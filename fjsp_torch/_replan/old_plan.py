"""An earlier plan, matched to today's shop and counted in its ticks."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

import numpy as np

from fjsp_torch._formats.place import listed
from fjsp_torch._formats.schedules.matching import UNKNOWN
from fjsp_torch._formats.schedules.planned import Planned, planned_times
from fjsp_torch._formats.schedules.staffing import operator_numbers, stated_turns
from fjsp_torch._formats.schedules.stated import StatedSchedule
from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.limits import MAX_TOTAL_TICKS
from fjsp_torch._problem.timetable import Timetable
from fjsp_torch._replan.hours import Hours
from fjsp_torch._replan.matched import Matched
from fjsp_torch._replan.spans import Span, merged
from fjsp_torch._replan.widening import fine_enough, with_machines, with_operators

_NOISE = 1e-4  # Floating point may lose this much of a tick.


@dataclass(frozen=True, eq=False)
class OldPlan:
    """Unless it says otherwise, each array has a value for each row of the plan's file."""

    instance: Instance  # today's shop, with any resources and finer ticks that the past needs
    stated: StatedSchedule
    now: int | None
    matched: Matched
    machine: Ints  # each row's machine, or UNKNOWN
    start: Ints
    end: Ints

    @classmethod
    def of(
        cls, instance: Instance, stated: StatedSchedule, now: Decimal | None, matched: Matched
    ) -> OldPlan:
        operation, machine = matched.operation, matched.machine.copy()
        if now is not None:
            is_begun = np.array([start < now for start in stated.times["start"]], bool)
            is_begun[[*stated.stating("begun"), *stated.reports]] = True
            times = [*stated.times["start"], *stated.times.get("end", ())]
            times += (t for turns in stated.turns or () for turn in turns for t in turn.span or ())
            instance = _with_former_operators(fine_enough(instance, times), stated, operation, now)
            names = np.array(stated.named["machine"], object)
            is_gone = is_begun & (operation != UNKNOWN) & (machine == UNKNOWN)
            gone = sorted({name or "(none)" for name in names[is_gone]} - {*instance.machine_names})
            instance = with_machines(instance, gone)
            machine[is_gone] = [instance.machine_names.index(n or "(none)") for n in names[is_gone]]
            if gone:
                stated.place.warn(f"keeping work begun on {listed(gone)}, which the shop lacks")
        start = _ticks(instance, stated, stated.times["start"], math.floor)
        end = _ticks(instance, stated, stated.times.get("end", stated.times["start"]), math.floor)
        is_unsaid = ((end < start) | ("end" not in stated.times)) & (operation != UNKNOWN)
        tick = None if now is None else int(_ticks(instance, stated, [now], math.ceil)[0])
        old = cls(instance, stated, tick, matched, machine, start, np.maximum(start, end))
        if not is_unsaid.any():
            return old
        plan = old.timetable
        plan = replace(plan, start=plan.start.clip(0))
        end[is_unsaid] = plan.due_end[operation[is_unsaid]] + start[is_unsaid].clip(max=0)
        return replace(old, end=np.maximum(start, end))

    @property
    def operation(self) -> Ints:
        """Each row's operation, or UNKNOWN if it is gone or has a later row too."""
        return self.matched.operation

    @cached_property
    def is_gone(self) -> Bools:
        is_gone = self.operation == UNKNOWN
        is_gone[[*self.matched.parts]] = False
        return is_gone

    @property
    def gone(self) -> tuple[tuple[str, str], ...]:
        """The job's name and the operation's name, for each operation that has left the shop."""
        names, rows = self.stated.named, np.flatnonzero(self.is_gone).tolist()
        return tuple((names["job"][row], names["operation"][row]) for row in rows)

    @property
    def gone_orders(self) -> tuple[str, ...]:
        """The jobs that have left altogether. Another lot may have the same name today."""
        rows = np.flatnonzero(self.matched.job == UNKNOWN).tolist()
        return tuple(dict.fromkeys(self.stated.named["job"][row] for row in rows))

    @cached_property
    def made_at(self) -> int | None:
        """The plan's own `now`, or None if it was a first plan."""
        return None if self.stated.now is None else self.tick(self.stated.now)

    @cached_property
    def has_begun(self) -> Bools:
        """Marks the rows that have begun by `now`, if the plan has been followed."""
        return self._begun_by(self.now)

    @cached_property
    def had_begun(self) -> Bools:
        """Marks the rows that had already begun when the plan was made."""
        return self._begun_by(self.made_at) & self.has_begun

    def _begun_by(self, now: int | None) -> Bools:
        is_begun = np.zeros(len(self.start), bool)
        if now is None:
            return is_begun
        is_begun[[*self.stated.stating("begun")]] = True
        return (self.start < now) | (is_begun & (self.start == self.planned_start))

    @cached_property
    def _planned_times(self) -> tuple[Bools, Ints, Ints]:
        stored = np.array(planned_times(self.stated.as_planned or [""] * len(self.start)), float)
        ticks = (stored.reshape(-1, 2) + float(self.stated.origin)) * 10**self.instance.decimals
        is_stored = (abs(ticks) <= MAX_TOTAL_TICKS).all(1)
        times = np.where(is_stored, np.floor(ticks.T + _NOISE), [self.start, self.end])
        return is_stored, *times.astype(np.int64)

    @property
    def is_stored(self) -> Bools:
        """Marks the rows whose planned times are stored, so that an edit can be detected."""
        return self._planned_times[0]

    @property
    def planned_start(self) -> Ints:
        """Each row's start before any edit."""
        return self._planned_times[1]

    @property
    def planned_end(self) -> Ints:
        return self._planned_times[2]

    @cached_property
    def is_edited(self) -> Bools:
        return (self.start != self.planned_start) | (self.end != self.planned_end)

    @cached_property
    def row(self) -> Ints:
        """Each operation's row, or UNKNOWN if the operation is new."""
        row = np.full(self.instance.num_operations, UNKNOWN)
        kept = np.flatnonzero(self.operation != UNKNOWN)
        row[self.operation[kept]] = kept
        return row

    @property
    def is_planned(self) -> Bools:
        """Marks the operations that have a row."""
        return self.row != UNKNOWN

    def by_operation(self, column: Ints) -> Ints:
        """Turns a value for each row into one for each operation. A new one gets UNKNOWN."""
        return np.append(column, UNKNOWN)[self.row]

    def marked(self, column: Bools) -> Bools:
        """Turns a mask of rows into a mask of operations. A new one gets False."""
        return np.append(column, False)[self.row]

    @cached_property
    def timetable(self) -> Timetable:
        """The plan by operation. One that is new, or on an unknown machine, is not placed."""
        machine, start, end = map(self.by_operation, (self.machine, self.start, self.end))
        placed = self.operation[(self.operation != UNKNOWN) & (self.machine != UNKNOWN)]
        plan = Timetable(self.instance, machine, start, stated_end=end, judged=placed)
        row_of = dict(enumerate(self.row.tolist())) if self.stated.turns else {}
        return replace(plan, turns=stated_turns(plan, self.stated, row_of, self.tick))

    def in_shop(self, instance: Instance) -> OldPlan:
        """Moves the plan to a version of its shop with other durations, ticks or machines."""
        if instance is self.instance:
            return self
        scale = 10 ** (instance.decimals - self.instance.decimals)
        now = None if self.now is None else self.now * scale
        start, end = self.start * scale, self.end * scale
        return replace(self, instance=instance, now=now, start=start, end=end)

    @cached_property
    def machine_number(self) -> dict[str, int]:
        return {name: machine for machine, name in enumerate(self.instance.machine_names)}

    @cached_property
    def hours(self) -> Hours:
        """Today's working hours, laid out over the time that the plan covers."""
        since = min(self.start.min(initial=0), self.timetable.turns.start.min(initial=0))
        progress = self.instance._book and self.instance._book.progress
        starts = [each.start for each in self.stated.reports.values()]
        starts += [each.start for each in progress.reports] if progress else []
        since = min([since, *map(self.tick, filter(None, starts))])
        return Hours(self.instance, int(since), int(self.end.max(initial=self.now or 0)))

    def spans(self, planned: Planned, key: str) -> list[Span]:
        return merged(self.ticks(span).tolist() for span in planned.spans(key))

    def ticks(self, times: Iterable[Decimal]) -> Ints:
        return np.array([*map(self.tick, times)], np.int64)

    def tick(self, time: Decimal) -> int:
        tick = math.floor(time.scaleb(self.instance.decimals))
        return max(-MAX_TOTAL_TICKS, min(tick, MAX_TOTAL_TICKS))


def _with_former_operators(
    instance: Instance, stated: StatedSchedule, operation: Ints, now: Decimal
) -> Instance:
    """Adds the operators who worked before `now` but have since left the shop."""
    number, starts = operator_numbers(instance, stated), stated.times["start"]
    gone = {
        name: None
        for row, turns in enumerate(stated.turns or ())
        for name, span in turns
        if number[name] == UNKNOWN and operation[row] != UNKNOWN
        if min(starts[row], span[0] if span else now) < now
    }
    if gone:
        stated.place.warn(f"keeping work begun by {listed(gone)}, whom the shop lacks")
    return with_operators(instance, [*gone])


def _ticks(
    instance: Instance,
    stated: StatedSchedule,
    times: list[Decimal],
    rounded: Callable[[Decimal], int],
) -> Ints:
    ticks = [rounded(time.scaleb(instance.decimals)) for time in times]
    if max(map(abs, ticks), default=0) > MAX_TOTAL_TICKS:
        limit = instance.time(MAX_TOTAL_TICKS)
        raise stated.place.error(f"it has times beyond {limit:,}, the limit; count from 0")
    return np.array(ticks, np.int64)
