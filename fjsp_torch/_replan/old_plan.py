"""An earlier plan, matched to today's shop by names and counted in its ticks."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

import numpy as np

from fjsp_torch._formats.grid import tidy
from fjsp_torch._formats.place import listed
from fjsp_torch._formats.schedules.claims import Breaks, Claims
from fjsp_torch._formats.schedules.matching import UNKNOWN, operations_by_name, positions, readings
from fjsp_torch._formats.schedules.staffing import operator_numbers, stated_turns
from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.calendars import Calendars
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.limits import MAX_TOTAL_TICKS
from fjsp_torch._problem.timetable import Timetable
from fjsp_torch._replan.widening import fine_enough, with_machines, with_operators


@dataclass(frozen=True, eq=False)
class OldPlan:
    """The arrays are [rows], in the order of the plan's file."""

    instance: Instance  # today's, widened if need be to hold the past
    claims: Claims
    now: int | None
    operation: Ints  # or UNKNOWN if it is gone
    machine: Ints  # or UNKNOWN
    start: Ints
    end: Ints

    @classmethod
    def of(cls, instance: Instance, claims: Claims, now: Decimal | None) -> OldPlan:
        operation, machine = _matched(instance, claims)
        if now is not None:
            is_begun = np.array([start < now for start in claims.times["start"]], bool)
            times = [*claims.times["start"], *claims.times.get("end", ())]
            times += (t for turns in claims.turns or () for turn in turns for t in turn.span or ())
            instance = _with_former_operators(fine_enough(instance, times), claims, operation, now)
            names = np.array((claims.names or claims.labels)["machine"], object)
            is_gone = is_begun & (operation != UNKNOWN) & (machine == UNKNOWN)
            gone, number = np.unique(names[is_gone], return_inverse=True)
            machine[is_gone] = instance.num_machines + number
            instance = with_machines(instance, [name or "(none)" for name in gone])
            if len(gone):
                claims.place.warn(f"keeping work begun on {listed(gone)}, which the shop lacks")
        start = _ticks(instance, claims, claims.times["start"], math.floor)
        end = _ticks(instance, claims, claims.times.get("end", claims.times["start"]), math.floor)
        is_unsaid = ((end < start) | ("end" not in claims.times)) & (operation != UNKNOWN)
        tick = None if now is None else int(_ticks(instance, claims, [now], math.ceil)[0])
        old = cls(instance, claims, tick, operation, machine, start, np.maximum(start, end))
        if not is_unsaid.any():
            return old
        plan = old.timetable
        plan = replace(plan, start=plan.start.clip(0))
        end[is_unsaid] = plan.due_end[operation[is_unsaid]] + start[is_unsaid].clip(max=0)
        return replace(old, end=np.maximum(start, end))

    @cached_property
    def row(self) -> Ints:
        """[operations], or UNKNOWN for one that is new."""
        row = np.full(self.instance.num_operations, UNKNOWN)
        kept = np.flatnonzero(self.operation != UNKNOWN)
        row[self.operation[kept]] = kept
        return row

    @property
    def is_planned(self) -> Bools:
        """[operations]"""
        return self.row != UNKNOWN

    def by_operation(self, column: Ints) -> Ints:
        """[operations], with UNKNOWN for those that are new."""
        return np.append(column, UNKNOWN)[self.row]

    @cached_property
    def timetable(self) -> Timetable:
        """By operation. Those that are new, or on a machine that is unknown, are not placed."""
        machine, start, end = map(self.by_operation, (self.machine, self.start, self.end))
        placed = self.operation[(self.operation != UNKNOWN) & (self.machine != UNKNOWN)]
        plan = Timetable(self.instance, machine, start, stated_end=end, judged=placed)
        row_of = dict(enumerate(self.row.tolist())) if self.claims.turns else {}
        return replace(plan, turns=stated_turns(plan, self.claims, row_of, self._tick))

    @cached_property
    def calendars(self) -> Calendars | None:
        """Those that the plan was made for, if it says. They hold up to its last end."""
        return self._calendars(self.claims.breaks, self.instance.machine_names)

    @cached_property
    def operator_calendars(self) -> Calendars | None:
        return self._calendars(self.claims.operator_breaks, rules_of(self.instance).operator_names)

    def _calendars(self, breaks: Breaks | None, names: Sequence[str]) -> Calendars | None:
        if breaks is None:
            return None
        arrays = {
            id(spans): self.ticks(time for span in spans for time in span).reshape(-1, 2).clip(0)
            for spans in {id(spans): spans for spans in breaks.values()}.values()
        }
        given = (breaks.get(tidy(name)) for name in names)
        none = np.empty((0, 2), np.int64)
        return Calendars.from_breaks([arrays.get(id(spans), none) for spans in given])

    def ticks(self, times: Iterable[Decimal]) -> Ints:
        return np.array([*map(self._tick, times)], np.int64)

    def _tick(self, time: Decimal) -> int:
        tick = math.floor(time.scaleb(self.instance.decimals))
        return max(-MAX_TOTAL_TICKS, min(tick, MAX_TOTAL_TICKS))


def _with_former_operators(
    instance: Instance, claims: Claims, operation: Ints, now: Decimal
) -> Instance:
    """With those who worked before `now`, and whom the shop lacks."""
    number, starts = operator_numbers(instance, claims), claims.times["start"]
    gone = {
        name: None
        for row, turns in enumerate(claims.turns or ())
        for name, span in turns
        if number[name] == UNKNOWN and operation[row] != UNKNOWN
        if min(starts[row], span[0] if span else now) < now
    }
    if gone:
        claims.place.warn(f"keeping work begun by {listed(gone)}, whom the shop lacks")
    return with_operators(instance, [*gone])


def _matched(instance: Instance, claims: Claims) -> tuple[Ints, Ints]:
    """Each row's operation and machine. Numbers count only where no name is the shop's."""
    names = claims.names or claims.labels
    operation = np.array(operations_by_name(instance, claims), np.int64)
    machine = np.array(positions(instance.machine_names, names["machine"]), np.int64)
    is_unnamed = not claims.names or not any(claims.names["job"])
    if is_unnamed and UNKNOWN in (operation.max(initial=UNKNOWN), machine.max(initial=UNKNOWN)):
        _, *counted = readings(instance, claims)[0]
        operation, machine = (np.array(reading.found, np.int64) for reading in counted)
    _, first_rows = np.unique(operation, return_index=True)
    operation[np.delete(np.arange(len(operation)), first_rows)] = UNKNOWN
    return operation, machine


def _ticks(
    instance: Instance, claims: Claims, times: list[Decimal], rounded: Callable[[Decimal], int]
) -> Ints:
    ticks = [rounded(time.scaleb(instance.decimals)) for time in times]
    if max(map(abs, ticks), default=0) > MAX_TOTAL_TICKS:
        limit = instance.time(MAX_TOTAL_TICKS)
        raise claims.place.error(f"it has times beyond {limit:,}, the limit; count from 0")
    return np.array(ticks, np.int64)
