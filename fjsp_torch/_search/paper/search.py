"""The upper loop: a tabu search over assignments, with the parts that the paper gives it."""

from collections.abc import Callable
from dataclasses import dataclass

import torch
from torch import Tensor

from fjsp_torch._ops.shop import Schedules
from fjsp_torch._ops.task import Task
from fjsp_torch._search.core.construction import global_minimum
from fjsp_torch._search.core.context import Context, Search
from fjsp_torch._search.core.evaluator import standing
from fjsp_torch._search.core.moves import adjacent_options, reassigned
from fjsp_torch._search.core.parameters import parameter


@dataclass(frozen=True)
class Paper(Search):
    tenure: int = parameter(0)

    def search(self, context: Context) -> None:
        AssignmentSearch(context, self.tenure).search()


class AssignmentSearch:
    """Steps 0 to 6."""

    def __init__(self, context: Context, tenure: int) -> None:
        self.context, self.shop, self.progress = context, context.shop, context.progress
        self.tenure = tenure
        # The tabu list: [options], the iteration from which each may be taken again.
        self.free_from = torch.zeros(self.shop.options, dtype=torch.int64, device=self.shop.device)

    def search(self) -> None:
        current: Schedules | None = self.start()
        while current is not None and self.progress.running:
            moves = self.neighbourhood(current)
            current = self.step(current, moves) if len(moves) else self.escape(current)

    def step(self, current: Schedules, moves: Tensor) -> Schedules:
        """Steps 2 to 5."""
        chosen, neighbour = self.context.best_of(
            len(moves), self.neighbours(current, moves), self.scores(current, moves)
        )
        self.forbid_return(current, moves.index_select(0, chosen)[0])
        self.progress.iterations += 1
        return self.move_to(neighbour)

    def move_to(self, schedule: Schedules) -> Schedules:
        self.progress.record(schedule)
        return schedule

    def start(self) -> Schedules:
        """Step 0."""
        if self.context.init:
            return self.context.adopt(self.context.init)
        assignment = self.context.tensor(global_minimum(self.context.instance)[None]).int()
        task = self.context.inner.task(self.shop, assignment)
        _, first = self.context.best_of(1, lambda _: task)
        self.progress.record(first)
        return (
            first if self.progress.best else self.context.first_schedule()
        )  # time ran out in INSA

    def neighbourhood(self, current: Schedules) -> Tensor:
        """Step 1: [moves, 1]."""
        return (adjacent_options(self.shop, current.assignment) & ~self.tabu()).nonzero()

    def neighbours(self, current: Schedules, moves: Tensor) -> Callable[[slice], Task]:
        """Every neighbour is scheduled from scratch."""
        return lambda group: self.context.inner.task(
            self.shop, reassigned(self.shop, current.assignment, moves[group])
        )

    def scores(self, current: Schedules, moves: Tensor) -> Callable[[slice, Schedules], Tensor]:
        return lambda _, neighbours: standing(neighbours)

    def escape(self, current: Schedules) -> Schedules | None:
        """With no move allowed, free the oldest tabu one. None if no operation can ever move."""
        waiting = self.free_from[adjacent_options(self.shop, current.assignment)]
        if not len(waiting):
            return None
        self.free_from[self.free_from <= waiting.min()] = 0
        return current

    def tabu(self) -> Tensor:
        """[options]"""
        return self.free_from > self.progress.iterations

    def forbid_return(self, current: Schedules, move: Tensor) -> None:
        left = self.shop.option_of(current.assignment[0])[self.shop.option_operation[move]]
        self.free_from.index_fill_(0, left, self.progress.iterations + 1 + self.tenure)
