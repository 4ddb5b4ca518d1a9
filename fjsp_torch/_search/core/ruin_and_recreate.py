"""Ruin and recreate on a timetable, for plans that must stay steady and for people on shifts.

The kernel in csrc/timetable/ takes a few operations out and puts them back, while all others keep
their times and operators. It runs on the host, with one call for each thread.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import pairwise

import numpy as np

from fjsp_torch._kernels.packing import records
from fjsp_torch._kernels.reinsertion import ALWAYS, Draft, Reinsertion, spliced
from fjsp_torch._ops.checks import LARGEST
from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.limits import MAX_TOTAL_TICKS
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._problem.steadiness import Steadiness
from fjsp_torch._search.core.context import Context
from fjsp_torch._search.core.penalties import DEGREES, TICK
from fjsp_torch._search.core.periods import drawn_cuts

# An operation is due before its job, by this many times the length of the path that follows it.
_LEAD = 1.5
_FIRST_TEMPERATURE = 0.4  # It is measured in mean durations.
# Mending makes at most so many tries, which together place at most so many operations.
_MENDING_TRIES, _MENDED_OPERATIONS = 32, 200_000
# A stage takes about a third of a second. It is shorter in a small shop, and in a large one it is
# long enough to outweigh reading and writing the timetable.
_STAGE_STEPS, _STEPS_BY_OPERATION = 4000, (0.5, 20)
# A job must fit into a period to be moved as a whole, so some stages take the whole plan.
_MOST_PERIODS, _LEAST_PERIOD_OPERATIONS, _WHOLE_STAGES = 4, 400, 0.3
# After a halt, joining the periods of more operations than this would overrun the time limit.
_MOST_JOINED_LATE = 30_000
_UNTIMED_LANES = 2  # With no time limit, the result must not depend on the threads.


def suits(instance: Instance) -> bool:
    """Whether the kernel can search this shop.

    It cannot name the operator of work that has a choice of speeds but needs no operator's time.
    """
    rules = rules_of(instance)
    is_unattended = (rules.attended[instance.option_operation] == 0) | (instance.option_ticks == 0)
    return not (rules.has_operators and rules.crews.most_extra[rules.crew[is_unattended]].any())


def kernel_price(steadiness: Steadiness, objective: Objective) -> int:
    """Return the price of a reordering, in sixteenths of a tick of a job of mean weight."""
    return min(math.ceil(TICK * steadiness.price / objective.mean_weight), LARGEST)


def _tried(
    improve: Callable[..., Draft | None],
    context: Context,
    tries: Sequence[tuple[int, tuple[int, int]]],
) -> list[Draft | None]:
    """Call `improve` with each seed and period, on the threads of this process."""
    halt = context.progress.halt_flag.data_ptr()
    with ThreadPoolExecutor(context.evaluator.backend.threads) as pool:
        return [*pool.map(lambda each: improve(*each, halt=halt), tries)]


class RuinAndRecreate:
    def __init__(self, context: Context, steadiness: Steadiness | None = None) -> None:
        self.context, self.progress, self.steadiness = context, context.progress, steadiness
        objective, self.unit = self.progress.objective, context.policies.unit
        self.kernel = Reinsertion(context.instance, objective, self._guides(), round(self.unit))
        self.price = kernel_price(steadiness, objective) if steadiness else 0

    @property
    def lanes(self) -> int:
        """The number of tries in a stage."""
        if self.progress.time_limit is None:
            return _UNTIMED_LANES
        return (self.context.workers or self.context.evaluator.backend).threads

    def search(self) -> None:
        """Improve the best schedule so far, or the mended old plan if that is better."""
        progress, began = self.progress, self.progress.spent
        assert progress.best
        current = self._best([self._draft_of(progress.best.schedule), *self._mended()])
        while progress.running and not progress.is_least:
            left = 1 - (progress.spent - began) / max(1 - began, 1e-9)
            current = self._best(self._stage(current, _FIRST_TEMPERATURE * left) or [current])
            progress.iterations += 1

    def _mended(self) -> list[Draft]:
        """Place the old plan's infeasible operations anew. Return the best of several tries."""
        if not (steadiness := self.steadiness):
            return []
        draft = Draft.of(steadiness.basis, steadiness.is_sound).priced(steadiness)
        tries = int(np.clip(_MENDED_OPERATIONS // len(draft.start), 2, _MENDING_TRIES))
        found = sorted(filter(None, self._improved(draft, [ALWAYS] * tries)), key=self._sort_key)
        try:  # A plan that was edited by hand may break a rule in a way that was not foreseen.
            for best in found[:1]:
                self.progress.record_schedule(best.schedule(self.context.instance))
        except InputError:
            return []
        return found[:1]

    def _stage(self, draft: Draft, temperature: float) -> list[Draft]:
        """Give each lane a period of a long plan to improve, or else let each try the whole."""
        operations, rng = len(draft.start), self.context.rng
        steps = int(np.clip(_STAGE_STEPS, *np.multiply(_STEPS_BY_OPERATION, operations)))
        count = min(self.lanes, _MOST_PERIODS, operations // _LEAST_PERIOD_OPERATIONS)
        if count < 2 or rng.random() < _WHOLE_STAGES:
            return [*filter(None, self._improved(draft, [ALWAYS] * self.lanes, steps, temperature))]
        cuts = np.quantile(draft.start, drawn_cuts(rng, count)).astype(np.int64)
        periods = [*pairwise([ALWAYS[0], *cuts.tolist(), ALWAYS[1]])]
        tries = self._improved(
            draft, [periods[n % count] for n in range(self.lanes)], steps, temperature
        )
        best = [
            min(filter(None, tries[n::count]), key=self._sort_key, default=draft)
            for n in range(count)
        ]
        if self.progress.halted_by and operations > _MOST_JOINED_LATE:
            return best
        whole = spliced(best, cuts.searchsorted(draft.start, "right")).priced(self.steadiness)
        joined = self._improved(whole, [ALWAYS])
        return [*best, *filter(None, joined)]

    def _improved(
        self,
        draft: Draft,
        periods: Sequence[tuple[int, int]],
        steps: int = 0,
        temperature: float = 0,
    ) -> list[Draft | None]:
        """Make one try for each period. The `temperature` is in mean durations."""
        progress, rng = self.progress, self.context.rng
        # The makespan is lowered by charging each job for its time past a somewhat earlier end.
        target = max(progress.lower_bound, progress.makespan - math.ceil(rng.random() * self.unit))
        improve = partial(
            self.kernel.improved,
            draft,
            price=self.price,
            steps=steps,
            hot=min(round(DEGREES * self.unit * temperature), LARGEST),
            target=0 if progress.objective.is_sum else target,
        )
        tries = [*zip(rng.integers(2**31, size=len(periods)).tolist(), periods, strict=True)]
        work, workers = partial(_tried, improve), self.context.workers
        found = workers.map(work, tries) if workers and steps else work(self.context, tries)
        progress.evaluations += sum(each.moves for each in found if each)
        return [each and each.priced(self.steadiness) for each in found]

    def _best(self, drafts: Sequence[Draft]) -> Draft:
        """Record the best of the drafts and return it."""
        best = min(drafts, key=self._sort_key)
        build = partial(best.schedule, self.context.instance)
        self.progress.record_plan(self._cost(best), best.makespan, best.machine, best.start, build)
        return best

    def _cost(self, draft: Draft) -> int:
        objective = self.progress.objective
        value = draft.sum if objective.is_sum else draft.makespan
        return value + objective.cost_of_missing(draft.missed)

    def _sort_key(self, draft: Draft) -> tuple[bool, tuple[int, float], int]:
        cost = self.progress.objective.sort_key(self._cost(draft), draft.charge or 0)
        return draft.charge is None, cost, draft.makespan

    def _draft_of(self, schedule: Schedule) -> Draft:
        draft = Draft.of(schedule._timetable, np.ones(len(schedule.assignment), bool))
        cost = self.progress.objective.cost(schedule._job_end_ticks)
        return draft._replace(missed=schedule._missed_ticks, sum=cost).priced(self.steadiness)

    def _guides(self) -> Ints:
        weight, due = self.context.policies.urgency(_LEAD)
        old: dict[str, object] = {"old_start": [], "is_frozen": []}
        old["old_machine"] = old["old_operator"] = nobody = np.full(len(due), -1)
        if steadiness := self.steadiness:
            basis, turns = steadiness.basis, steadiness.basis.turns
            old = {
                "old_machine": steadiness.old_machine,
                "old_start": steadiness.old_start,
                "old_operator": turns.main_operator(
                    turns.end > basis.start[turns.operation], nobody
                ),
                "is_frozen": steadiness.is_frozen,
            }
        pressure = np.ceil(TICK * weight).clip(1, 2**20)
        due = due.clip(-MAX_TOTAL_TICKS, MAX_TOTAL_TICKS)
        return records("Guide", pressure=pressure, due=due, **old)
