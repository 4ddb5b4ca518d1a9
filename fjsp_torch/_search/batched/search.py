"""Decides which shops are searched together and for how long, and keeps the best of each."""

import itertools
import math
import time
from collections import defaultdict
from collections.abc import Mapping

import numpy as np
from torch import Tensor

from fjsp_torch._ops.backend import Backend
from fjsp_torch._ops.shop import HALTED
from fjsp_torch._ops.shops import Shops
from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.bounds import lower_bound
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.result import Result, Status
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._search.batched.populations import MEMBERS, Members, Populations
from fjsp_torch._search.core.penalties import Costs

# With more operations or time, a shop's own search spends little of its time in Python.
MOST_OPERATIONS, MOST_SECONDS = 256, 0.5
_STEPS = 6  # A child's tabu search takes this many steps for each unit of its shop's `_size`.
_PATIENCE = 15  # A population ends after this many generations without a new best.
# A batch takes about this long on one core, which suits a progress bar and an even finish.
_BATCH_SECONDS = 2
_USUAL_SECONDS = 1.5e-5  # With no limit, a shop takes about this long times its size squared.
_GPU_SHOPS = 1024


def _size(instance: Instance) -> int:
    """Rounds the operations up to a power of two. Shops of one size get the same steps."""
    return 1 << (instance.num_operations - 1).bit_length()


def batches_of(
    shops: Mapping[int, Instance], time_limit: float | None, threads: int, is_for_gpu: bool
) -> list[list[int]]:
    """Groups the shops' keys into batches of one size, with the largest shops first."""
    by_size = defaultdict(list)
    for key, instance in shops.items():
        by_size[_size(instance)].append(key)
    batches = []
    for size, keys in sorted(by_size.items(), reverse=True):
        seconds = time_limit or _USUAL_SECONDS * max(size, 32) ** 2
        count = math.ceil(min(_BATCH_SECONDS / seconds, len(keys) / threads))
        count = _GPU_SHOPS if is_for_gpu else count
        batches += [keys[first : first + count] for first in range(0, len(keys), count)]
    return batches


class BatchSearch:
    """Each shop gets one population or, if there is a limit, one after another until then."""

    def __init__(
        self,
        instances: list[Instance],
        backend: Backend,
        halt: Tensor,
        time_limit: float | None,
        iterations: int | None,
        seed: int,
    ) -> None:
        self._instances, self._backend, self._halt, self._seed = instances, backend, halt, seed
        self._time_limit, self._iteration_limit = time_limit, iterations
        self._clock = time.perf_counter()
        costs, count = [Costs(instance) for instance in instances], len(instances)
        steps = _STEPS * _size(instances[0])
        self._populations = Populations(Shops(instances), costs, backend, halt, steps)
        self._bound = np.array(
            [lower_bound(s, c.prices) for s, c in zip(instances, costs, strict=True)]
        )
        self._makespan = np.full(count, HALTED)  # each shop's best makespan
        self._best: dict[int, tuple[Ints, Ints]] = {}  # that schedule's assignment and starts
        self._history: list[list[tuple[float, int, int | float]]] = [[] for _ in instances]
        self._seconds = np.zeros(count)  # each shop's share of the time
        self._iterations, self._evaluations = np.zeros((2, count), np.int64)

    def results(self) -> list[Result]:
        live = np.arange(len(self._instances))
        for population in itertools.count():
            self._evolve(live, population)
            live = live[self._is_running[live]]
            if not len(live) or (self._time_limit is None and self._iteration_limit is None):
                break
        return [self._result(shop) for shop in range(len(self._instances))]

    def _evolve(self, live: Ints, population: int) -> None:
        members = self._populations.founders(live, np.random.default_rng([self._seed, population]))
        self._record(live, members)
        idle = np.zeros(len(live), np.int64)
        for generation in itertools.count(1):
            goes_on = self._is_running[live] & (idle < _PATIENCE)
            live, members, idle = live[goes_on], members.of(goes_on), idle[goes_on]
            if not len(live):
                return
            rng = np.random.default_rng([self._seed, population, generation])
            children = self._populations.offspring(live, members, rng, crossed=generation > 1)
            self._iterations[live] += 1
            self._record(live, children)
            idle = np.where(children.makespan.min(1) < members.makespan.min(1), 0, idle + 1)
            members = members.replaced_by(children)

    def _record(self, live: Ints, found: Members) -> None:
        before, self._clock = self._clock, time.perf_counter()
        self._seconds[live] += (self._clock - before) * self._backend.threads / len(live)
        self._evaluations[live] += MEMBERS - (found.makespan == HALTED).sum(1)
        for row in np.flatnonzero(found.makespan.min(1) < self._makespan[live]):
            shop, best = live[row], (row, found.makespan[row].argmin())
            self._makespan[shop] = found.makespan[best]
            self._best[shop] = found.assignment[best].copy(), found.start[best].copy()
            makespan = self._instances[shop].time(found.makespan[best])
            self._history[shop].append(
                (float(self._seconds[shop]), int(self._iterations[shop]), makespan)
            )

    @property
    def _endings(self) -> dict[Status, Bools]:
        """Maps each reason to stop to a mask of the shops that have it."""
        seconds, iterations = (
            math.inf if limit is None else limit
            for limit in (self._time_limit, self._iteration_limit)
        )
        return {
            "optimal": self._makespan <= self._bound,
            "time_limit": self._seconds >= seconds,
            "iterations": self._iterations >= iterations,
            "interrupted": np.full(len(self._bound), bool(self._halt.item())),
        }

    @property
    def _is_running(self) -> Bools:
        return ~np.logical_or.reduce(list(self._endings.values()))

    def _result(self, shop: int) -> Result:
        instance = self._instances[shop]
        assignment, start = (part[: instance.num_operations] for part in self._best[shop])
        reasons = [reason for reason, holds in self._endings.items() if holds[shop]]
        return Result(
            schedule=Schedule(instance, assignment, start),
            lower_bound=instance.time(self._bound[shop]),
            objective_bound=instance.time(self._bound[shop]),
            status=reasons[0] if reasons else "exhausted",
            seconds=float(self._seconds[shop]),
            iterations=int(self._iterations[shop]),
            evaluations=int(self._evaluations[shop]),
            search="batched",
            backend=self._backend.name,
            seed=self._seed,
            history=tuple(self._history[shop]),
        )
