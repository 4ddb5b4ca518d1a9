"""TSAB (Nowicki and Smutnicki, 1996): tabu search over swaps, with jumps back to earlier bests."""

import torch
from torch import Tensor

from fjsp_torch._ops.shop import Schedules
from fjsp_torch._ops.task import TsabParameters
from fjsp_torch._ops.vectorised.graph import Graph
from fjsp_torch._ops.vectorised.memories import Bests, CycleDetector, TabuList
from fjsp_torch._ops.vectorised.rows import Rows
from fjsp_torch._ops.vectorised.swaps import Swaps, swap

_TABU = 2**31 - 1  # This score lies above any estimate.


class Tsab(Rows):
    """The searches of all candidates. Its own tensors are [batch]."""

    def __init__(self, graph: Graph, parameters: TsabParameters, drift: Tensor | None) -> None:
        self.graph, self.parameters, self.drift = graph, parameters, drift
        self.best = graph.makespan()
        self.tabu = TabuList(self.best, parameters.tenure)
        self.bests = Bests(graph.line, self.tabu.arcs, parameters.memory)
        self.cycles = CycleDetector(self.tabu.arcs, parameters.period)
        self.idle = torch.zeros_like(self.best)
        self.patience = torch.full_like(self.best, parameters.patience)
        self.at_best = torch.ones_like(self.best, dtype=torch.bool)
        self.stuck = ~self.at_best

    def improve(self, results: Schedules) -> None:
        """Searches until no candidate can go on, and keeps `results` at the best of each."""
        for step in range(self.parameters.steps):
            exhausted = self._jump_back()
            swaps = self._untried_swaps()
            # A path with no swap is one job or one machine: no order can beat it.
            going = swaps.offered.any(1) & ~exhausted
            if not going.any():
                return
            if not going.all():
                self.keep(going)
                swaps.keep(going)
            self._take_best(swaps)
            drifts = self._drifts(is_fruitless=self.idle == step)
            self._judge()
            self.graph.publish(results, self.at_best | drifts)

    def _jump_back(self) -> Tensor:
        """Returns stuck searches to their latest best, and marks those that have no best left."""
        jumping = self.stuck & (self.bests.count > 0)
        if jumping.any():
            self.bests.restore(jumping, self.graph.line, self.tabu.arcs)
            self.graph.refresh()
            decay = self.parameters.decay
            decayed = torch.maximum(self.patience - decay, self.patience.clamp(max=decay))
            self.patience = decayed.where(jumping, self.patience)
        return self.stuck & ~jumping

    def _untried_swaps(self) -> Swaps:
        swaps = Swaps(self.graph)
        swaps.offered &= ~self.bests.was_tried(self.stuck, swaps.later)
        return swaps

    def _take_best(self, swaps: Swaps) -> None:
        """Makes the best swap that is free or beats the best, or else the one free soonest."""
        wait = self.tabu.wait(swaps.earlier, swaps.later)
        wait = wait.masked_fill(swaps.estimate < self.best[:, None], 0)
        score = torch.where(wait == 0, swaps.estimate, _TABU + wait)
        ranking = score << 31 | swaps.later  # The lowest operation wins ties.
        ranking = ranking.where(swaps.offered, torch.iinfo(ranking.dtype).max)
        chosen = ranking.argmin(1, keepdim=True)
        earlier, later = swaps.earlier.gather(1, chosen), swaps.later.gather(1, chosen)

        has_others = swaps.offered.sum(1) > 1
        self._remember(later, has_others)
        self.tabu.age(wait.gather(1, chosen) * has_others[:, None])  # A lone swap needs no ageing.
        self.tabu.forbid(later, earlier)
        swap(self.graph, earlier, later)

    def _remember(self, later: Tensor, has_others: Tensor) -> None:
        """A best is remembered for as long as it has a swap that has not been tried."""
        self.bests.push(self.at_best & has_others, self.graph.line, self.tabu.arcs)
        self.bests.mark_tried((self.at_best | self.stuck) & has_others, later)
        self.bests.pop(self.stuck & ~has_others)

    def _drifts(self, is_fruitless: Tensor) -> Tensor:
        """Which schedules become results without being a new best: see `Task.drift`."""
        if self.drift is None:
            return torch.zeros_like(is_fruitless)
        record, leeway = self.drift.unbind(1)
        return self.graph.makespan() - self.best <= leeway * (is_fruitless & (self.best >= record))

    def _judge(self) -> None:
        """After a swap, each search is at a new best, or stuck, or one more step idle."""
        makespan = self.graph.makespan()
        cycling = self.cycles.is_cycling(self.idle, makespan, self.tabu.arcs)
        self.at_best = makespan < self.best
        self.stuck = ~self.at_best & (cycling | (self.idle + 1 >= self.patience))
        self.best = torch.minimum(self.best, makespan)
        self.idle = (self.idle + 1).masked_fill(self.at_best | self.stuck, 0)
        self.patience = self.patience.masked_fill(self.at_best, self.parameters.patience)
