"""The upper loop: a tabu search over assignments, with the parts that the paper gives it."""

from dataclasses import dataclass

import torch
from torch import Tensor

from fjsp_torch._ops.shop import Schedules
from fjsp_torch._ops.task import Task
from fjsp_torch._search.core.construction import global_minimum
from fjsp_torch._search.core.context import Context, Search
from fjsp_torch._search.core.evaluator import joined, rows, sort_key
from fjsp_torch._search.core.parameters import parameter
from fjsp_torch._search.paper.moves import adjacent_options, reassigned


@dataclass(frozen=True)
class Paper(Search):
    tenure: int = parameter(0)

    def search(self, context: Context) -> None:
        AssignmentSearch(context, self.tenure).search()


class AssignmentSearch:
    def __init__(self, context: Context, tenure: int) -> None:
        self.context, self.shop, self.progress = context, context.shop, context.progress
        self.tenure = tenure
        # The tabu list holds for each option the iteration from which it may be taken again.
        self.free_from = torch.zeros(self.shop.options, dtype=torch.int64, device=self.shop.device)

    def search(self) -> None:
        """Runs the paper's steps 0 to 6. It ends by itself only if no operation can ever move."""
        current = self.start()
        while self.progress.running and self.shop.options > self.shop.operations:
            moves = self.neighbourhood(current)
            move, neighbour = self.best_neighbour(current, moves)
            self.forbid_return(current, move)
            self.progress.iterations += 1
            self.progress.record(current := neighbour)

    def start(self) -> Schedules:
        """Step 0 schedules the first assignment."""
        context = self.context
        if context.init:
            return context.adopt(context.init)
        assignment = context.ints(global_minimum(context.instance)[None])
        first = joined(context.evaluate(1, lambda _: context.inner.task(self.shop, assignment)))
        self.progress.record(first)
        # The time can run out in INSA.
        return first if self.progress.best else context.first_schedule()

    def neighbourhood(self, current: Schedules) -> Tensor:
        """Step 1 lists the moves, as [moves, 1]. If every move is tabu, the oldest is freed."""
        adjacent = adjacent_options(self.shop, current.assignment)
        while not len(moves := (adjacent & (self.free_from <= self.progress.iterations)).nonzero()):
            self.free_from[self.free_from <= self.free_from[adjacent].min()] = 0
        return moves

    def best_neighbour(self, current: Schedules, moves: Tensor) -> tuple[Tensor, Schedules]:
        """Steps 2 to 4 find the first best move and its schedule, keeping each group's winner."""

        def from_scratch(group: slice) -> Task:
            assignment = reassigned(self.shop, current.assignment, moves[group])
            return self.context.inner.task(self.shop, assignment)

        places, winners, first = [], [], 0
        for group in self.context.evaluate(len(moves), from_scratch):
            place = sort_key(group).argmin(0, keepdim=True)
            places.append(first + place)
            winners.append(rows(group, place))
            first += len(group.makespan)
        finalists = joined(winners)
        best = sort_key(finalists).argmin(0, keepdim=True)
        return moves[torch.cat(places)[best]][0], rows(finalists, best)

    def forbid_return(self, current: Schedules, move: Tensor) -> None:
        """Step 5 makes it tabu to put the operation back on the machine that it leaves."""
        left = self.shop.option_of(current.assignment[0])[self.shop.option_operation[move]]
        self.free_from.index_fill_(0, left, self.progress.iterations + 1 + self.tenure)
