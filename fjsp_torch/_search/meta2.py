"""The paper's loop with stronger parts."""

from collections.abc import Callable
from dataclasses import dataclass

import torch
from torch import Tensor

from fjsp_torch._ops.shop import Schedules
from fjsp_torch._ops.task import Task
from fjsp_torch._search.evaluator import order_of
from fjsp_torch._search.paper import AssignmentSearch, reassigned
from fjsp_torch._search.parameters import parameter
from fjsp_torch._search.penalties import TICK
from fjsp_torch._search.run import Run, Search
from fjsp_torch._search.variation import shaken

_ITERATION_OPERATIONS = 1_000_000  # in all of an iteration's neighbours: large shops get fewer
_DECISIVE = 2**50  # outweighs any makespan and penalty in a score
_SHAKEN_COPIES, _SHAKEN_JOBS = 8, 2
_ESCAPE_DEPTH = 16  # an escape gets the lower level's effort of this many iterations


@dataclass(frozen=True)
class Meta2(Search):
    name: str = "meta2"
    tenure: int = parameter(2, 0)
    neighbours: int = parameter(48, 1)
    patience: int = parameter(200, 1)
    thrift: float = parameter(0.7, 0, 100)

    def search(self, run: Run) -> None:
        CriticalSearch(run, self).search()


class CriticalSearch(AssignmentSearch):
    """Only critical operations move, to any machine, and a neighbour keeps its parent's orders."""

    elite: Schedules  # the latest schedule as short as the best
    taken: Tensor  # [operations], the current schedule's options
    penalty: Tensor  # [options]

    def __init__(self, run: Run, parameters: Meta2) -> None:
        super().__init__(run, parameters.tenure)
        affordable = max(4, _ITERATION_OPERATIONS // self.shop.operations)
        self.width = min(parameters.neighbours, affordable)
        self.thrift = parameters.thrift
        self.noise = 1 + int(2 * TICK * run.instance.option_ticks.mean())
        self.patience = parameters.patience
        self.idle = 0  # iterations since the last new best or restart

    def start(self) -> Schedules:
        first = self.run.first_schedule()
        self.penalty = self.run.penalties(self.thrift).long()
        return self.move_to(first)

    def move_to(self, schedule: Schedules) -> Schedules:
        best = self.progress.makespan
        makespan = self.progress.record(schedule)
        self.idle += 1
        if makespan < best:
            self.idle, self.penalty = 0, self.run.penalties(self.thrift).long()
        if makespan <= best:
            self.elite = schedule
        self.taken = self.shop.option_of(schedule.assignment[0])
        return schedule

    def neighbourhood(self, current: Schedules) -> Tensor:
        """A random sample that leans to cheap options. Tabu moves stay in, for aspiration."""
        shop = self.shop
        if self.idle >= self.patience:
            return self.taken[:0]
        length = current.start[0] + shop.option_ticks[self.taken] + current.tail[0]
        is_critical = (length == current.makespan)[shop.option_operation]
        moves = is_critical.index_fill_(0, self.taken, False).nonzero()[:, 0]
        noise = self.run.tensor(self.run.rng.integers(self.noise, size=len(moves)))
        return moves[(self.added_penalty(moves) + noise).argsort(stable=True)[: self.width]]

    def neighbours(self, current: Schedules, moves: Tensor) -> Callable[[slice], Task]:
        """The fewer the moves, the longer the lower level works on each."""
        order = order_of(current.start, self.shop.option_ticks[self.taken])
        inner = self.run.inner.deepened(self.width // len(moves))

        def task_of(group: slice) -> Task:
            assignment = reassigned(self.shop, current.assignment, moves[group])
            moved = self.shop.option_operation[moves[group]].int()
            return inner.task(self.shop, assignment, order.expand_as(assignment), moved)

        return task_of

    def scores(self, current: Schedules, moves: Tensor) -> Callable[[slice, Schedules], Tensor]:
        """A new best comes first and a tabu move last.

        Most of the others tie on makespan, so half of their score is the longest path through the
        moved operation: a move that gives it slack has broken a critical path.
        """
        moved, ticks = self.shop.option_operation[moves, None], self.shop.option_ticks[moves]
        handicap = self.added_penalty(moves) + _DECISIVE * self.tabu()[moves]

        def score(group: slice, neighbours: Schedules) -> Tensor:
            makespan = neighbours.makespan.long()
            around = neighbours.start.gather(1, moved[group]) + neighbours.tail.gather(
                1, moved[group]
            )
            usual = TICK // 2 * (makespan + around[:, 0] + ticks[group]) + handicap[group]
            return torch.where(makespan < self.progress.makespan, makespan - _DECISIVE, usual)

        return score

    def added_penalty(self, moves: Tensor) -> Tensor:
        return self.penalty[moves] - self.penalty[self.taken[self.shop.option_operation[moves]]]

    def forbid_return(self, current: Schedules, move: Tensor) -> None:
        """The operation may go to no other machine either, for one to two times the tenure."""
        steps = self.tenure + int(self.run.rng.integers(self.tenure + 1))
        is_its = self.shop.option_operation == self.shop.option_operation[move]
        self.free_from.masked_fill_(is_its, self.progress.iterations + 1 + steps)

    def escape(self, current: Schedules) -> Schedules:
        """Keep an assignment and let the lower level go on, from shaken orders.

        With no move, it is the current assignment. Out of patience, it is the elite's: a restart.
        """
        if self.idle >= self.patience:
            current, self.idle = self.elite, 0
        copies = min(_SHAKEN_COPIES, self.width)
        assignment, order = shaken(self.run, current, copies, _SHAKEN_JOBS)
        inner = self.run.inner.deepened(_ESCAPE_DEPTH * self.width // copies)
        _, best = self.run.best_of(
            copies, lambda group: inner.task(self.shop, assignment[group], order[group])
        )
        self.progress.iterations += 1
        return self.move_to(best)
