"""Moves the last job of a plan forward, one operation at a time, and reorders nothing else.

Each operation takes the place that ends it first. Other work may slide later to make room, as long
as the plan keeps a guarantee.
"""

import heapq
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import count

import numpy as np

from fjsp_torch._kernels.timing import ANYONE, SAME_LOAD, as_list, timed
from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.rules import NEVER
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._questions.guarantee import Guarantee
from fjsp_torch._questions.places import Slot, places
from fjsp_torch._replan.keeping import keeping_turns

_MOST_TRIALS = 40  # This many places are tried for each operation of the job, on average.
_MOST_ROUNDS = 6  # A trial may take this many rounds to find operators for the work that slides.


class _TooLateError(Exception):
    """A job ends after its deadline even before all the work that slides has found operators."""


class Insertion:
    def __init__(
        self, first: Schedule, guarantee: Guarantee, may_go_on: Callable[[], bool]
    ) -> None:
        """`first` has no past, and its last job comes after all other work."""
        shop = first.instance
        order = rules_of(shop).precedence.order
        self._first, self._guarantee, self._may_go_on = first, guarantee, may_go_on
        is_new = shop.job == shop.num_jobs - 1
        self._operations, self._not_before = order[is_new[order]], first.start_ticks * ~is_new
        self._trials = count()

    def plans(self) -> Iterator[Schedule]:
        """Yields a plan after each move, so that there is one whenever the time runs out."""
        choices = [self._moves(self._first, 0)]
        while choices:
            if not (plan := next(choices[-1], None)):
                choices.pop()  # A longest wait leaves it no place, so the step before it must move.
                continue
            yield replace(plan, instance=self._first.instance)
            if len(choices) == len(self._operations):
                return
            choices.append(self._moves(plan, len(choices)))

    def _moves(self, plan: Schedule, step: int) -> Iterator[Schedule]:
        """Yields a plan for each place that is open to this step of the job, the earliest first."""
        i, later = int(self._operations[step]), self._operations[step + 1 :]
        plan = replace(plan, instance=_without_longest_waits_for(self._first.instance, later))
        move = _Move(plan, i, later, self._not_before, self._guarantee)

        # Each entry has a lower bound on the operation's end, and either a plan or the places on
        # one machine that have not been tried yet.
        entry = count()
        queue: list[tuple[int, int, Schedule | list[Slot]]] = sorted(
            (some[0].end, next(entry), some)
            for some in places(plan._timetable, move.order, i, self._guarantee.deadline)
        )
        while queue:
            time, _, found = heapq.heappop(queue)
            if isinstance(found, Schedule):
                yield found
            elif self._may_go_on() and next(self._trials) < _MOST_TRIALS * len(self._operations):
                place, *others = found
                if moved := move.to(place):
                    time = int(moved.end_ticks[i])
                    heapq.heappush(queue, (time, next(entry), moved))
                if others:
                    heapq.heappush(queue, (max(time, others[0].end), next(entry), others))


class _Move:
    """Times a plan with operation `i` in another place, and the `later` ones behind all work."""

    def __init__(
        self, plan: Schedule, i: int, later: Ints, not_before: Ints, guarantee: Guarantee
    ) -> None:
        self._plan, self._i, self._later = plan, i, later
        self._not_before, self._guarantee = not_before, guarantee
        self._stays = ~np.isin(np.arange(len(not_before)), [i, *later])
        order, operator = as_list(plan)
        self.order = order[self._stays[order]]  # This lists the other operations.
        self._operator = np.where(self._stays, operator, ANYONE)
        self._booked: dict[int, Instance] = {}

    def to(self, place: Slot) -> Schedule | None:
        """Gives the plan with the operation in this place, or None if that breaks the guarantee."""
        i, machine, operator = self._i, self._plan.assignment.copy(), self._operator.copy()
        machine[i], operator[i] = place.machine, SAME_LOAD if place.joins else ANYONE
        order = np.concatenate([np.insert(self.order, place.rank, i), self._later])

        def timed_in(shop: Instance, limit: Ints) -> Schedule:
            since = np.maximum(self._not_before, limit)
            return timed(shop, machine, order, operator=operator, not_before=since)

        found: list[Schedule | None] = []
        with suppress(_TooLateError):
            # Giving out all the turns anew is quick, but upsets the plan too much for a deadline.
            if self._plan._timetable.rules.has_operators and self._guarantee.has_deadlines:
                with suppress(InputError):
                    found.append(self._with_turns_kept(place, timed_in))
            found.append(timed_in(self._plan.instance, self._not_before))
        kept = (new for new in found if new and self._guarantee.is_kept_by(new))
        return min(kept, key=lambda new: (new.end_ticks[i], new.end_ticks.sum()), default=None)

    def _with_turns_kept(
        self, place: Slot, timed_in: Callable[[Instance, Ints], Schedule]
    ) -> Schedule | None:
        stays, rounds = self._stays.copy(), count()
        freed = int(self.order[place.rank - 1]) if place.joins else self._i
        stays[freed] = False

        def while_hopeful(shop: Instance, limit: Ints) -> Schedule:
            if not (done := next(rounds)):  # The first shop is always the same, and slow to pack.
                shop = self._booked.setdefault(freed, shop)
            if done == _MOST_ROUNDS:
                raise InputError("too much of the plan has to move")
            if not self._guarantee.is_in_time(new := timed_in(shop, limit)):
                raise _TooLateError
            return new

        return keeping_turns(self._plan._timetable, stays, while_hopeful)


def _without_longest_waits_for(shop: Instance, operations: Ints) -> Instance:
    """Gives a shop in which these operations may wait for any time after their predecessors."""
    rules = rules_of(shop)
    earlier, later = rules.precedence.within.T
    max_wait = rules.max_wait.copy()
    max_wait[earlier[np.isin(later, operations)]] = NEVER
    if np.array_equal(max_wait, rules.max_wait):
        return shop
    return replace(shop, _rules=replace(rules, max_wait=max_wait))
