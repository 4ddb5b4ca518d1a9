"""People: who can run what and how fast, when they work, and how they hand work over."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from fjsp_torch._problem import limits
from fjsp_torch._problem.arrays import Bools, Ints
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
    marked,
    part,
    table,
)
from fjsp_torch._problem.turns import Turns

if TYPE_CHECKING:
    from fjsp_torch._problem.instance import Instance
    from fjsp_torch._problem.stated import StatedRules
    from fjsp_torch._problem.timetable import Timetable

_BEGUN = -1  # This stands for the operation of a turn at work that has already begun.


@dataclass(frozen=True, eq=False)
class Operators(Rule):
    operator_names: tuple[str, ...] = part(lambda _: ())
    operator_calendars: Calendars = part(lambda _: Calendars.unbroken(0), Axis.OPERATOR)
    crews: Crews = part(lambda _: Crews.of([]))
    crew: Ints = column(Axis.OPTION, Unit.NAME, NOBODY)
    attended: Ints = column(Axis.OPERATION, Unit.DURATION, NEVER, key="attended")
    booked: Ints = table(Axis.OPERATOR, Unit.MOMENT, Unit.MOMENT)  # turns at work already begun
    # The user's name for an option's crew is used only in messages, and can be empty.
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
        yield from self._booking_faults(plan)

    def must_move(self, plan: Timetable) -> Bools:
        """This asks more than `faults` does, because the kernels need more of a plan to keep it.

        Every operation with a crew must name an operator, and not even a turn of no length may lie
        within another turn of the same operator.
        """
        operation = plan.turns.operation
        is_wrong = (plan.turn_extra != plan.extra[operation]) | _leaves_early(plan)
        earlier, later = self._double_bookings(plan, plan.turns)
        double_booked = np.where(later.operation == _BEGUN, earlier.operation, later.operation)
        must_move = marked(plan, operation[is_wrong], double_booked[double_booked != _BEGUN])
        must_move |= plan.is_manned & ~marked(plan, operation)
        return must_move | ~plan.is_attended_in_full | _starts_unattended(plan)

    def _skill_faults(self, plan: Timetable) -> Iterator[str]:
        operation, operator, _, _ = plan.turns
        for turn in np.flatnonzero((plan.turn_extra < 0) & plan.is_eligible[operation]):
            i, name = operation[turn], self.operator_names[operator[turn]]
            yield f"{name} cannot run {plan.span(i)} on {plan.machine_of(i)}"
        differs = (plan.turn_extra >= 0) & (plan.turn_extra != plan.extra[operation])
        for i in np.unique(operation[differs]):
            yield f"{plan.span(i)} has operators of different speeds"
        has_speeds = self.crews.most_extra[plan.crew] > 0
        for i in plan.where(~marked(plan, operation) & (plan.attended == 0) & has_speeds):
            yield f"{plan.span(i)} names no operator, though its duration depends on one"

    def _attendance_faults(self, plan: Timetable) -> Iterator[str]:
        operation, operator, start, end = plan.turns
        for i in plan.where(plan.is_manned & ~plan.is_attended_in_full):
            yield (
                f"{plan.span(i)} needs an operator for {plan.time(plan.attended[i])}, "
                f"but has one for {plan.time(plan.worked_with_operators[i])}"
            )
        overlaps_next = _is_handed_over(plan) & (end > np.roll(start, -1))
        for i in np.unique(operation[(end < start) | overlaps_next]):
            yield f"{plan.span(i)} has turns that do not follow one another"
        for turn in np.flatnonzero(_leaves_early(plan)):
            name, when = self.operator_names[operator[turn]], plan.moment(end[turn])
            yield f"{name} leaves {plan.span(operation[turn])} at {when}, before any break"
        for i in plan.where(_starts_unattended(plan)):
            yield f"{plan.span(i)} has no operator at work when it starts"

    def _booking_faults(self, plan: Timetable) -> Iterator[str]:
        """A turn that takes no time holds nobody, so it clashes with nothing."""
        takes_time = plan.turns.end > plan.turns.start
        earlier, later = self._double_bookings(plan, Turns(*(c[takes_time] for c in plan.turns)))
        for other, i, operator, start, _ in zip(earlier.operation, *later, strict=True):
            if (other, i) != (_BEGUN, _BEGUN):
                first, second = (
                    "work already begun" if each == _BEGUN else plan.span(each)
                    for each in (other, i)
                )
                name, when = self.operator_names[operator], plan.moment(start)
                yield f"{name} is still at {first} when needed for {second} at {when}"

    def _double_bookings(self, plan: Timetable, turns: Turns) -> tuple[Turns, Turns]:
        """Gives the earlier and the later turn of each clash among `turns` and the begun work.

        The operations of a load share their turns, so only those of its first operation count.
        """
        counts = plan.load[turns.operation] == turns.operation
        booked = np.full(len(self.booked), _BEGUN), *self.booked.T
        columns = [np.append(own[counts], begun) for own, begun in zip(turns, booked, strict=True)]
        _, operator, start, end = columns
        by_start, by_end = np.lexsort((end, start, operator)), np.lexsort((end, operator))
        # Each turn is set against the one that ends last among its operator's earlier turns.
        before = by_end[np.maximum.accumulate(by_end.argsort()[by_start])][:-1]
        after = by_start[1:]
        clashes = (operator[before] == operator[after]) & (end[before] > start[after])
        earlier, later = (Turns(*(c[side[clashes]] for c in columns)) for side in (before, after))
        return earlier, later


def _is_handed_over(plan: Timetable) -> Bools:
    """Marks the turns that another turn at the same operation follows."""
    return np.diff(plan.turns.operation, append=-1) == 0


def _leaves_early(plan: Timetable) -> Bools:
    """Marks the turns that are handed over in mid-work, although no break begins then."""
    has_worked = plan.turns.end > plan.start[plan.turns.operation]
    return _is_handed_over(plan) & has_worked & plan.works_at_turn_end


def _starts_unattended(plan: Timetable) -> Bools:
    is_tended = plan.is_manned & plan.is_attended_in_full & (plan.attended > 0)
    return is_tended & (plan.first_attended != plan.start)
