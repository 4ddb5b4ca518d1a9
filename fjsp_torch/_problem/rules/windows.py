"""When an operation may start: releases and pins."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.changeovers import ANY
from fjsp_torch._problem.rules.declarations import (
    NEVER,
    Axis,
    Miss,
    Rule,
    ToTicks,
    Unit,
    column,
)

if TYPE_CHECKING:
    from fjsp_torch._problem.instance import Instance
    from fjsp_torch._problem.stated import StatedRules
    from fjsp_torch._problem.timetable import Timetable


@dataclass(frozen=True, eq=False)
class Windows(Rule):
    release: Ints = column(Axis.JOB, Unit.MOMENT, key="release")
    # This is the operation's release or its job's, or later if it waits for begun work.
    earliest: Ints = column(Axis.OPERATION, Unit.MOMENT, key="release")
    pin_start: Ints = column(Axis.OPERATION, Unit.MOMENT, NEVER)
    pin_machine: Ints = column(Axis.OPERATION, Axis.MACHINE, ANY)

    @staticmethod
    def built(plain: Instance, stated: StatedRules, ticks: ToTicks) -> dict[str, Any]:
        release, own = np.zeros(plain.num_jobs, np.int64), np.zeros_like(plain.job)
        release[list(stated.release)] = ticks(stated.release.values())
        own[list(stated.earliest)] = ticks(stated.earliest.values())
        return {"earliest": np.maximum(own, release[plain.job])}

    @cached_property
    def is_pinned(self) -> Bools:
        """Marks the operations that are pinned to a start, a machine or both."""
        return (self.pin_start != NEVER) | (self.pin_machine != ANY)

    @cached_property
    def has_pins(self) -> bool:
        return bool(self.is_pinned.any())

    def kinds(self) -> dict[str, Any]:
        return {"releases": self.earliest.any(), "pins": self.has_pins}

    def faults(self, plan: Timetable) -> Iterator[str]:
        for i in plan.where(plan.start < self.earliest):
            when = plan.moment(self.earliest[i])
            if plan.is_rest and self.earliest[i] > self.release[plan.instance.job[i]]:
                limit = f"{when}, the earliest that the work already begun allows"
            elif self.earliest[i]:
                limit = f"its release at {when}"
            else:
                limit = f"the plan's start, {when}" if plan.instance._clock else "time 0"
            yield f"{plan.span(i)} starts before {limit}"

    def misses(self, plan: Timetable) -> Iterator[Miss]:
        for i in plan.where(self._misses_machine(plan)):
            pinned = plan.instance.machine_names[self.pin_machine[i]]
            text = f"{plan.span(i)} is pinned to {pinned}, but runs on {plan.machine_of(i)}"
            yield Miss("pin", i, 1, text)
        for i in plan.where(self._misses_start(plan)):
            text = f"{plan.span(i)} is pinned to start at {plan.moment(self.pin_start[i])}"
            yield Miss("pin", i, abs(plan.start[i] - int(self.pin_start[i])), text)

    def must_move(self, plan: Timetable) -> Bools:
        return (plan.start < self.earliest) | self._misses_machine(plan) | self._misses_start(plan)

    def _misses_machine(self, plan: Timetable) -> Bools:
        return (self.pin_machine != ANY) & (self.pin_machine != plan.machine)

    def _misses_start(self, plan: Timetable) -> Bools:
        return (self.pin_start != NEVER) & (self.pin_start != plan.start)
