"""People: who can run what and how fast, when they work, and how they hand work over."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from fjsp_torch._problem import limits
from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.calendars import Calendars
from fjsp_torch._problem.crews import NOBODY, Crews, stated_crews
from fjsp_torch._problem.names import unique_names
from fjsp_torch._problem.rules.declarations import (
    NEVER,
    Axis,
    Rule,
    ToTicks,
    Unit,
    column,
    part,
    table,
)

if TYPE_CHECKING:
    from fjsp_torch._problem.instance import Instance
    from fjsp_torch._problem.stated import StatedRules
    from fjsp_torch._problem.timetable import Timetable


@dataclass(frozen=True, eq=False)
class Operators(Rule):
    operator_names: tuple[str, ...] = part(lambda _: ())
    operator_calendars: Calendars = part(lambda _: Calendars.unbroken(0), Axis.OPERATOR)
    crews: Crews = part(lambda _: Crews.of([]))
    crew: Ints = column(Axis.OPTION, Unit.NAME, NOBODY)
    attended: Ints = column(Axis.OPERATION, Unit.DURATION, NEVER, key="attended")
    booked: Ints = table(Axis.OPERATOR, Unit.MOMENT, Unit.MOMENT)  # turns at work already begun
    # What the user calls an option's crew, for messages alone. A name can be empty.
    skill: Ints = column(Axis.OPTION, Unit.NAME, compare=False)
    skill_names: tuple[str, ...] = part(lambda _: ("",), compare=False)

    @staticmethod
    def built(plain: Instance, stated: StatedRules, ticks: ToTicks) -> dict[str, Any]:
        count = len(stated.operators)
        limits.require_at_most(count, limits.MAX_OPERATORS, "operators")
        return {
            "operator_names": unique_names(stated.operators, "operator"),
            "operator_calendars": Calendars.stated(stated.operator_breaks, count, ticks),
            **stated_crews(plain, stated, ticks),
        }

    @cached_property
    def has_operators(self) -> bool:
        return bool((self.crew != NOBODY).any())

    def kinds(self) -> dict[str, Any]:
        return {"operators": self.has_operators}

    def faults(self, plan: Timetable) -> Iterator[str]:
        if not (self.has_operators or len(plan.turns.operation)):
            return
        yield from self._skill_faults(plan)
        yield from self._attendance_faults(plan)
        yield from self._double_bookings(plan)

    def _skill_faults(self, plan: Timetable) -> Iterator[str]:
        operation, operator, _, _ = plan.turns
        for turn in np.flatnonzero((plan.turn_extra < 0) & plan.is_eligible[operation]):
            i, name = operation[turn], self.operator_names[operator[turn]]
            yield f"{name} cannot run {plan.span(i)} on {plan.machine_of(i)}"
        differs = (plan.turn_extra >= 0) & (plan.turn_extra != plan.extra[operation])
        for i in np.unique(operation[differs]):
            yield f"{plan.span(i)} has operators of different speeds"
        is_unnamed = np.bincount(operation, minlength=len(plan.start)) == 0
        for i in plan.where(
            is_unnamed & (plan.attended == 0) & (self.crews.most_extra[plan.crew] > 0)
        ):
            yield f"{plan.span(i)} names no operator, though its duration depends on one"

    def _attendance_faults(self, plan: Timetable) -> Iterator[str]:
        operation, operator, start, end = plan.turns
        for i in plan.where(plan.is_manned & ~plan.is_attended_in_full):
            yield (
                f"{plan.span(i)} needs an operator for {plan.time(plan.attended[i])}, "
                f"but has one for {plan.time(plan.worked_with_operators[i])}"
            )
        goes_on = np.append(operation[1:] == operation[:-1], False)[: len(operation)]
        for i in np.unique(operation[(end < start) | (goes_on & (end > np.roll(start, -1)))]):
            yield f"{plan.span(i)} has turns that do not follow one another"
        leaves = goes_on & (end > plan.start[operation]) & plan.works_at_turn_end
        for turn in np.flatnonzero(leaves):
            name, when = self.operator_names[operator[turn]], plan.moment(end[turn])
            yield f"{name} leaves {plan.span(operation[turn])} at {when}, before any break"
        is_tended = plan.is_manned & plan.is_attended_in_full & (plan.attended > 0)
        for i in plan.where(is_tended & (plan.first_attended != plan.start)):
            yield f"{plan.span(i)} has no operator at work when it starts"

    def _double_bookings(self, plan: Timetable) -> Iterator[str]:
        """A load's operations share their turns, and a turn that takes no time holds nobody."""
        turns = plan.turns
        counts = (plan.load[turns.operation] == turns.operation) & (turns.end > turns.start)
        booked = np.full(len(self.booked), -1), *self.booked.T
        operation, operator, start, end = (
            np.concatenate([own[counts], begun]) for own, begun in zip(turns, booked, strict=True)
        )
        in_order = np.lexsort((end, start, operator))
        before, after = in_order[:-1], in_order[1:]
        if not np.any((operator[before] == operator[after]) & (end[before] > start[after])):
            return
        busy = in_order[0]  # this operator's turn that ends last so far
        for turn in after:
            is_same = operator[turn] == operator[busy]
            if is_same and end[busy] > start[turn] and max(operation[[busy, turn]]) >= 0:
                first, second = (
                    plan.span(i) if i >= 0 else "work already begun"
                    for i in operation[[busy, turn]]
                )
                name, when = self.operator_names[operator[turn]], plan.moment(start[turn])
                yield f"{name} is still at {first} when needed for {second} at {when}"
            if not is_same or end[turn] > end[busy]:
                busy = turn
