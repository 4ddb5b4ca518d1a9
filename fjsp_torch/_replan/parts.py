"""Between the schedules and results of a whole shop, and those of what is left of it at `now`."""

from dataclasses import replace

import numpy as np

from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.result import Result
from fjsp_torch._problem.schedule import Schedule


def joined(shop: Instance, rest: Schedule | None) -> Schedule:
    """The shop's past, and a schedule of its rest."""
    past = shop._past
    assert past
    machine, start = np.zeros((2, shop.num_operations), np.int64)
    machine[past.operations], start[past.operations] = past.machine, past.start
    if rest:
        machine[past.ahead], start[past.ahead] = rest.assignment, rest.start_ticks
    return Schedule(shop, machine, start)


class Parts:
    """Poses the rest of a first schedule as a search of its own, and lifts its results back."""

    def __init__(self, first: Schedule, objective: str, wins_ties: bool) -> None:
        """With `wins_ties`, not even a shorter makespan replaces `first` at the same cost."""
        shop, past = first.instance, first.instance._past
        assert past
        self._first, self._past, self._wins_ties = first, past, wins_ties
        self._objective = Objective.of(shop, objective)
        self._busy_until = np.zeros(shop.num_jobs, np.int64)  # with the work already begun
        np.maximum.at(self._busy_until, shop.job[past.operations], past.end)
        self._lifted: tuple[Schedule | None, Schedule] = None, first

    @property
    def objective(self) -> str:
        """The rest's. Any sum is a tardiness, by the due dates that `rest` gives its jobs."""
        return "tardiness" if self._objective.is_sum else "makespan"

    def rest(self) -> Schedule | None:
        """A job is charged only for ending later than the work that it has begun."""
        first, ahead, rest = self._first, self._past.ahead, self._past.rest
        if rest is None:
            return None
        due = np.maximum(self._objective.charged_from, self._busy_until)
        rules = replace(rules_of(rest), due=due[np.unique(first.instance.job[ahead])])
        rest = replace(rest, _rules=rules)
        return Schedule(rest, first.assignment[ahead], first.start_ticks[ahead])

    def whole(self, part: Result) -> Result:
        """`part`, a result of the rest, with the whole shop's schedule, figures and bounds."""
        if self._lifted[0] is not part.schedule:
            found = joined(self._first.instance, part.schedule)
            is_better = self._rank(found._value(self._objective.name), found.makespan) < self._bar
            self._lifted = part.schedule, found if is_better else self._first
        lower_bound = max(part.lower_bound, self._makespan(0))
        bound = self._value(part.objective_bound or 0, lower_bound)
        whole = replace(part, schedule=self._lifted[1], lower_bound=lower_bound)
        return self._with_history(
            replace(whole, objective=self._objective.name, objective_bound=bound), part
        )

    def finished(self, search: str, backend: str, seed: int) -> Result:
        """The result when everything has begun, and there is nothing to search for."""
        first, name = self._first, self._objective.name
        value, history = first._value(name), ((0.0, 0, first.makespan),)
        figures = 0.0, 0, 0, search, backend, seed
        return Result(first, first.makespan, "optimal", *figures, history, name, value, (value,))

    def _with_history(self, whole: Result, part: Result) -> Result:
        """It begins with the first schedule, and has only what improves the whole."""
        first = self._first
        history, values = [(0.0, 0, first.makespan)], [first._value(whole.objective)]
        for (*when, makespan), (*_, value) in zip(
            part.history, part._objective_history, strict=True
        ):
            makespan = self._makespan(makespan)
            value = self._value(value, makespan)
            if self._rank(value, makespan) < self._bar and (value, makespan) < (
                values[-1],
                history[-1][2],
            ):
                history.append((*when, makespan))
                values.append(value)
        return replace(whole, history=tuple(history), _values=tuple(values))

    @property
    def _bar(self) -> tuple[float, float]:
        return self._rank(self._first._value(self._objective.name), self._first.makespan)

    def _rank(self, value: float, makespan: float) -> tuple[float, float]:
        return value, 0 if self._wins_ties else makespan

    def _makespan(self, of_rest: float) -> float:
        return max(of_rest, self._first.instance.time(self._busy_until.max()))

    def _value(self, of_rest: float, makespan: float) -> float:
        objective = self._objective
        if not objective.is_sum:
            return makespan
        cost = round(of_rest * 10**objective.decimals)
        return objective.value(objective.cost(self._busy_until) + cost)
