"""Converts between schedules of a whole shop and those of its *rest*, which has not begun."""

from dataclasses import replace

import numpy as np

from fjsp_torch._problem.feasibility import rest_of
from fjsp_torch._problem.handovers import Turn, chained, turn_arrays, turn_lists
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.past import Past
from fjsp_torch._problem.result import Result
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._problem.turns import Turns


def joined(shop: Instance, rest: Schedule | None) -> Schedule:
    """Joins the shop's past and a schedule of its rest into one schedule."""
    past = shop._past
    assert past
    machine, start = np.zeros((2, shop.num_operations), np.int64)
    machine[past.operations], start[past.operations] = past.machine, past.start
    turns = past.turns
    if rest:
        machine[past.ahead], start[past.ahead] = rest.assignment, rest.start_ticks
        turns = turns.merged(_with_changeovers_begun(past, rest).renumbered(past.ahead))
    return Schedule(shop, machine, start, turns)


def _with_changeovers_begun(past: Past, rest: Schedule) -> Turns:
    """Gives the rest's turns, with the past turns of each changeover that is under way."""
    if not (past.changing and len(past.changing.turns.operation)):
        return rest._turns
    plan, lists, begun = rest._timetable, turn_lists(rest._turns), turn_lists(past.changing.turns)
    goes_first = np.isin(plan.load, plan.queues.operation[plan.queues.is_first])
    gains = goes_first & plan.is_manned & (plan.rules.family == past.changing.to[plan.machine])
    for i in plan.where(gains & ~plan.rules.unlimited[plan.machine]):
        if earlier := begun.get(int(plan.machine[i])):
            since = earlier[-1].end  # A turn of no length may lie anywhere before the start.
            later = [Turn(who, max(a, since), max(b, since)) for who, a, b in lists.get(i, [])]
            lists[i] = chained(earlier, later)
    return turn_arrays(lists)


class Parts:
    """Makes the rest of a first schedule a problem of its own, and converts its results back."""

    def __init__(self, first: Schedule, objective: str, wins_ties: bool) -> None:
        """With `wins_ties`, `first` is not replaced at equal cost, even by a shorter makespan."""
        shop, past = first.instance, first.instance._past
        assert past
        self._first, self._past, self._wins_ties = first, past, wins_ties
        self._objective = Objective.of(shop, objective)
        self._busy_until = np.zeros(shop.num_jobs, np.int64)  # when each job ends its begun work
        np.maximum.at(self._busy_until, shop.job[past.operations], past.end)
        self._lifted: tuple[Schedule | None, Schedule] = None, first
        self._is_priced = bool(shop._earlier and shop._earlier.stability)
        self._missed = 0  # the missed ticks of the rest's first schedule
        self.is_settled = False  # whether no search could change the latest result of `whole`

    @property
    def objective(self) -> str:
        """The objective of the work that has not begun.

        Any sum becomes a tardiness, by the due dates that `rest` gives the jobs.
        """
        return "tardiness" if self._objective.is_sum else "makespan"

    def rest(self) -> Schedule | None:
        """Gives the first schedule of the work that has not begun, or None if there is none.

        In its shop, a job is charged only for ending later than the work that it has already begun.
        """
        first, ahead, rest = self._first, self._past.ahead, self._past.rest
        if rest is None:
            return None
        due = np.maximum(self._objective.charged_from, self._busy_until)
        rules = replace(rules_of(rest), due=due[np.unique(first.instance.job[ahead])])
        rest = replace(rest, _rules=rules)
        plan = rest_of(first._timetable, self._past)
        schedule = Schedule(rest, plan.machine, plan.start, plan.turns)
        self._missed = schedule._missed_ticks
        return schedule

    def whole(self, part: Result) -> Result:
        """Turns a result of the rest into one with the whole shop's schedule, values and bounds."""
        history, values = self._improvements(part)
        if len(history) == 1:
            self._lifted = None, self._first
        elif self._lifted[0] is not part.schedule:
            self._lifted = part.schedule, joined(self._first.instance, part.schedule)
        lower_bound = self._makespan(part.lower_bound)
        bound = self._value(part.objective_bound or 0, lower_bound)
        no_tie_left = history[-1][2] <= lower_bound or (self._wins_ties and len(history) == 1)
        may_be_steadier = self._is_priced and len(history) > 1 and part.status != "optimal"
        is_improvable = values[-1] > bound or may_be_steadier or self._lifted[1]._misses
        self.is_settled = no_tie_left and not is_improvable
        is_optimal = self.is_settled and part.status != "running"
        return replace(
            part,
            schedule=self._lifted[1],
            lower_bound=lower_bound,
            status="optimal" if is_optimal else part.status,
            history=tuple(history),
            objective=self._objective.name,
            objective_bound=bound,
            _values=tuple(values),
        )

    def finished(self, search: str, backend: str, seed: int) -> Result:
        """Gives the result for a shop in which everything has begun, so nothing is searched."""
        return self.whole(Result(self._first, 0, "optimal", 0.0, 0, 0, search, backend, seed, ()))

    def _improvements(self, part: Result) -> tuple[list[tuple[float, int, float]], list[float]]:
        """Gives the history and its values: the first schedule, then each that improves on it.

        A history records neither misses nor the price of reorderings. If the search has gained by
        those, its later schedules count even though their values are higher.
        """
        misses_less = bool(self._missed) and part.schedule._missed_ticks < self._missed
        history = [(0.0, 0, self._first.makespan)]
        values = [self._first._value(self._objective.name)]
        points = list(zip(part._objective_history, part.history, strict=True))
        is_kept = False
        for (*_, value), (seconds, iteration, makespan) in points[1:] if misses_less else points:
            makespan = self._makespan(makespan)
            value = self._value(value, makespan)
            rival = 0 if self._is_priced else -1
            is_tie = self._wins_ties and value == values[0]
            is_kept = misses_less or (
                (value, makespan) < (values[rival], history[rival][2]) and not is_tie
            )
            if is_kept:
                history.append((seconds, iteration, makespan))
                values.append(value)
        if self._is_priced and not is_kept:  # Only the search's last schedule is at hand.
            return history[:1], values[:1]
        return history, values

    def _makespan(self, of_rest: float) -> float:
        return max(of_rest, self._first.instance.time(self._busy_until.max()))

    def _value(self, of_rest: float, makespan: float) -> float:
        objective = self._objective
        if not objective.is_sum:
            return makespan
        cost = round(of_rest * 10**objective.decimals)
        return objective.value(objective.cost(self._busy_until) + cost)
