"""The paper's loop for a batch of walks: an iteration is two kernel calls, however many walk.

The walks' own state is on the host. A walk's neighbours stand in a row in the batch.
"""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from torch import Tensor

from fjsp_torch._ops.offers import Int32s, Offers
from fjsp_torch._ops.shop import Schedules
from fjsp_torch._ops.task import Task
from fjsp_torch._problem.arrays import Ints
from fjsp_torch._search.core.context import Context
from fjsp_torch._search.core.evaluator import on_host
from fjsp_torch._search.core.parameters import Parameters, parameter
from fjsp_torch._search.core.penalties import TICK

_DOUBLED = 0.7  # the share of neighbours that make a better offer's move besides their own
# The lower level's effort on a neighbour is multiplied by this over the shop's operations, so that
# a small shop's iteration, too, is long beside the Python around it.
_DEPTH_OPERATIONS, _LEAST_DEPTH = 2000, 2
_MOST_CELLS = 2**24  # operations in all of an iteration's neighbours; bounds the memory
_DRAWS = 61  # iterations after which the walks' random numbers repeat
_DECISIVE = 2**50  # outweighs any makespan and penalty in a score
_LARGE = 2**44  # a change in cost beyond this counts as this


@dataclass(frozen=True)
class WalkParameters(Parameters):
    tenure: int = parameter(0)
    neighbours: int = parameter(1)
    patience: int = parameter(1)
    thrift: float = parameter(0, 100)


class Moves(NamedTuple):
    operation: Int32s  # [neighbours, 4], which need not all differ
    machine: Int32s  # [neighbours, 4], where each goes
    penalty: Ints  # [neighbours], that they add


class Walks:
    def __init__(
        self,
        context: Context,
        parameters: WalkParameters,
        task: Task,
        penalty: Tensor,
        first: Schedules,
    ) -> None:
        """They walk in the shop or the windows of `task`, which gave the `first` schedules."""
        shop, walks, rng = task.shop, len(first.makespan), context.rng
        self.context, self.iteration = context, 0
        affordable = max(1, _MOST_CELLS // task.assignment.numel())
        self.width = width = min(
            parameters.neighbours, shop.operations, affordable
        )  # neighbours of each
        threads = context.evaluator.backend.threads
        self._offers = Offers(task, penalty, width, int(rng.integers(2**31)), threads)
        self._free_from = self._offers.free_from
        self._offers.schedules[:] = [part.cpu().numpy() for part in first[:3]]
        # The offers read the first three of these. Any further ones are the schedules' lists.
        self._current = [
            *self._offers.schedules,
            *(part.cpu().numpy().copy() for part in first.tensors[5:]),
        ]
        self._best = [part.copy() for part in self._current]
        self._makespan, self._cost = on_host(first.makespan, first.cost)
        self._added_penalty = np.zeros(walks, np.int64)  # since each one's best

        self._walk, self._neighbour = np.arange(walks), np.arange(walks * width)
        self._mates = self._drawn_mates()
        tenure = min(parameters.tenure, 2**28)
        self._tenures = rng.integers(tenure, 2 * tenure + 1, (_DRAWS, walks, 1))

        depth = max(_LEAST_DEPTH, round(_DEPTH_OPERATIONS / shop.operations))
        window = None if task.window is None else task.window.repeat_interleave(width)
        self._task = context.inner.deepened(depth).of(replace(task, window=window))

    @property
    def least_cost(self) -> int:
        return int(self._cost.min())

    def best(self) -> Schedules:
        """Of each walk so far."""
        makespan = self.context.tensor(self._makespan).int()
        cost = makespan if self._task.shop.rules is None else self.context.tensor(self._cost)
        assignment, start, tail, *the_list = map(self.context.tensor, self._best)
        return Schedules(assignment, start, tail, makespan, cost, *the_list)

    def step(self) -> None:
        moves = self.neighbourhood()
        assignment, start, tail, makespan, cost, *the_list = self.scheduled(moves)
        if len(makespan) < len(self._neighbour):  # halted between two groups
            return
        chosen = self.scores(moves, makespan, cost).argmin(1) + self._neighbour[:: self.width]
        self.forbid_return(moves.operation[chosen])
        for current, found in zip(self._current, (assignment, start, tail, *the_list), strict=True):
            found.take(chosen, 0, out=current, mode="clip")
        self._added_penalty += moves.penalty[chosen]
        self.keep_if_best(makespan[chosen], cost[chosen])

    def neighbourhood(self) -> Moves:
        """The best offers to critical operations that are not tabu.

        A walk has few iterations, so many of its neighbours make two moves at once.
        """
        offers, mate = self._offers, self._mates[self.iteration % _DRAWS]
        offers.ask(self.iteration)
        return Moves(
            np.concatenate([offers.operation, offers.operation.take(mate, 0)], 1),
            np.concatenate([offers.machine, offers.machine.take(mate, 0)], 1),
            offers.added_penalty + offers.added_penalty[mate] * (mate != self._neighbour),
        )

    def scheduled(self, moves: Moves) -> list[np.ndarray]:
        """A neighbour keeps its walk's orders, with the moved operations reinserted."""
        ints = self.context.ints
        assignment = self._current[0].repeat(self.width, 0)
        assignment[self._neighbour[:, None], moves.operation] = moves.machine
        the_list = self._current[3:] or [self._offers.order]
        given = (ints(part.repeat(self.width, 0)) for part in the_list)
        named: dict[str, Any] = dict(zip(("order", "attendant"), given, strict=False))
        task = replace(
            self._task, assignment=ints(assignment), moved=ints(moves.operation), **named
        )
        return [part.cpu().numpy() for part in self.context.scheduled(task).tensors]

    def scores(self, moves: Moves, makespan: np.ndarray, cost: np.ndarray) -> Ints:
        """[walks, width], less is better: a walk's new best, or the least cost and penalty."""
        change = cost - self._cost.repeat(self.width)
        charged = TICK * np.minimum(change, _LARGE) // self.context.progress.objective.mean_weight
        scores = np.where(change < 0, change - _DECISIVE, charged + moves.penalty + makespan)
        return scores.reshape(-1, self.width)

    def forbid_return(self, operation: Int32s) -> None:
        """An operation may go to no other machine either, for one to two times the tenure."""
        self.iteration += 1
        tenure = self._tenures[self.iteration % _DRAWS]
        self._free_from[self._walk[:, None], operation] = self.iteration + tenure

    def keep_if_best(self, makespan: np.ndarray, cost: np.ndarray) -> None:
        """Of schedules that tie, the latest with the least penalty leaves the most room."""
        is_thriftier = self._added_penalty <= 0
        wins_tie = np.where(makespan == self._makespan, is_thriftier, makespan < self._makespan)
        (better,) = np.where(cost == self._cost, wins_tie, cost < self._cost).nonzero()
        for best, current in zip(self._best, self._current, strict=True):
            best[better] = current[better]
        self._makespan[better], self._cost[better] = makespan[better], cost[better]
        self._added_penalty[better] = 0

    def _drawn_mates(self) -> Ints:
        """[draws, neighbours]: one of the same walk with a better offer, or else itself."""
        rng, shape = self.context.rng, (_DRAWS, len(self._neighbour))
        better = self._neighbour % self.width  # how many there are
        back = np.ceil(rng.random(shape) * better).astype(np.int64)
        return self._neighbour - back * (rng.random(shape) < _DOUBLED)
