"""An earlier plan, matched to today's shop by names and counted in its ticks."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

import numpy as np

from fjsp_torch._formats.grid import tidy
from fjsp_torch._formats.place import listed
from fjsp_torch._formats.schedules.claims import Claims
from fjsp_torch._formats.schedules.matching import UNKNOWN, operations_by_name, positions, readings
from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.calendars import Calendars
from fjsp_torch._problem.feasibility import ends
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.limits import MAX_TOTAL_TICKS
from fjsp_torch._replan.widening import fine_enough, with_machines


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
            instance = fine_enough(instance, times)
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
        end[is_unsaid] = _routed_ends(instance, operation, machine, start, is_unsaid)
        tick = None if now is None else int(_ticks(instance, claims, [now], math.ceil)[0])
        return cls(instance, claims, tick, operation, machine, start, np.maximum(start, end))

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
    def calendars(self) -> Calendars | None:
        """Those that the plan was made for, if it says. They hold up to its last end."""
        if self.claims.breaks is None:
            return None
        arrays = {
            id(spans): self.ticks(time for span in spans for time in span).reshape(-1, 2).clip(0)
            for spans in {id(spans): spans for spans in self.claims.breaks.values()}.values()
        }
        given = (self.claims.breaks.get(tidy(name)) for name in self.instance.machine_names)
        none = np.empty((0, 2), np.int64)
        return Calendars.from_breaks([arrays.get(id(spans), none) for spans in given])

    def ticks(self, times: Iterable[Decimal]) -> Ints:
        scaled = (int(time.scaleb(self.instance.decimals)) for time in times)
        return np.array([max(-MAX_TOTAL_TICKS, min(t, MAX_TOTAL_TICKS)) for t in scaled], np.int64)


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


def _routed_ends(
    instance: Instance, operation: Ints, machine: Ints, start: Ints, rows: Bools
) -> Ints:
    """[rows chosen], by the routing's durations."""
    assignment, starts = np.zeros((2, instance.num_operations), np.int64)
    assignment[operation[rows]], starts[operation[rows]] = machine[rows], start[rows]
    return ends(instance, assignment, starts.clip(0))[operation[rows]] + start[rows].clip(max=0)
