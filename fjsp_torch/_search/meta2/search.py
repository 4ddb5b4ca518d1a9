"""The paper's loop with stronger parts."""

from collections.abc import Callable
from dataclasses import dataclass

import torch
from torch import Tensor

from fjsp_torch._ops.shop import Schedules
from fjsp_torch._ops.task import Task
from fjsp_torch._search.core.context import Context, Search
from fjsp_torch._search.core.evaluator import order_of
from fjsp_torch._search.core.moves import critical_options, exchanges, reassigned, transfers
from fjsp_torch._search.core.parameters import parameter
from fjsp_torch._search.core.penalties import TICK
from fjsp_torch._search.core.variation import shaken, strayed
from fjsp_torch._search.paper.search import AssignmentSearch

_ITERATION_OPERATIONS = 40_000  # in all of an iteration's neighbours: large shops get fewer
_EXCHANGE_OPTIONS = 20_000  # finding partners sorts the options, which beyond this does not pay
_DECISIVE = 2**50  # outweighs any makespan and penalty in a score
_LARGE = 2**44  # a change in cost beyond this counts as this
_SHAKEN_COPIES, _SHAKEN_JOBS, _STRAYS = 8, 2, 4
_THRIFT_POWERS = -1, 0.5  # a restart scales thrift by 3 to a power in this range
_ESCAPE_DEPTH = 16  # an escape gets the lower level's effort of this many iterations


@dataclass(frozen=True)
class Meta2(Search):
    tenure: int = parameter(0)
    neighbours: int = parameter(1)
    patience: int = parameter(1)
    thrift: float = parameter(0, 100)

    def search(self, context: Context) -> None:
        CriticalSearch(context, self).search()


class CriticalSearch(AssignmentSearch):
    """Critical operations transfer or exchange, and a neighbour keeps its parent's orders."""

    elite: Schedules  # the latest schedule that costs no more than the best
    taken: Tensor  # [operations], the current schedule's options
    penalty: Tensor  # [options]

    def __init__(self, context: Context, parameters: Meta2) -> None:
        super().__init__(context, parameters.tenure)
        affordable = max(8, _ITERATION_OPERATIONS // self.shop.operations)
        self.width = min(parameters.neighbours, affordable)
        self.parameters, self.thrift = parameters, parameters.thrift
        self.noise = 1 + int(2 * TICK * context.instance.option_ticks.mean())
        self.idle = 0  # iterations since the last new best or restart

    def start(self) -> Schedules:
        first = self.elite = self.context.first_schedule()
        self.reprice()
        return self.move_to(first)

    def move_to(self, schedule: Schedules) -> Schedules:
        best = self.progress.best
        cost = self.progress.record(schedule)
        self.idle += 1
        if self.progress.best is not best:
            self.idle = 0
            self.reprice()
        if cost <= self.progress.cost:
            self.elite = schedule
        self.taken = self.shop.option_of(schedule.assignment[0])
        return schedule

    def reprice(self) -> None:
        self.penalty = self.context.penalties(self.thrift).long()

    def neighbourhood(self, current: Schedules) -> Tensor:
        """A random sample that leans to cheap moves. Tabu ones stay in, for aspiration."""
        if self.idle >= self.parameters.patience:
            return self.taken[:0]
        options = critical_options(self.shop, current, self.taken).nonzero()[:, 0]
        moves = transfers(options)
        if self.shop.options <= _EXCHANGE_OPTIONS:
            moves = torch.cat([moves, exchanges(self.shop, current, options)])
        noise = self.context.tensor(self.context.rng.integers(self.noise, size=len(moves)))
        ranking = (self.added_penalty(moves) + noise).argsort(stable=True)
        return moves.index_select(0, ranking[: self.width])

    def neighbours(self, current: Schedules, moves: Tensor) -> Callable[[slice], Task]:
        """The fewer the moves, the longer the lower level works on each."""
        order = order_of(current.start, self.shop.option_ticks.take(self.taken))
        inner = self.context.inner.deepened(self.parameters.neighbours // len(moves))
        moved = self.shop.option_operation.take(moves[:, 0]).int()

        def task_of(group: slice) -> Task:
            assignment = reassigned(self.shop, current.assignment, moves[group])
            return inner.task(self.shop, assignment, order.expand_as(assignment), moved[group])

        return task_of

    def scores(self, current: Schedules, moves: Tensor) -> Callable[[slice, Schedules], Tensor]:
        """A new best comes first and a tabu move last.

        Most of the others tie on makespan, so half of their score is the longest path through a
        moved operation: a move that gives it slack has broken a critical path.
        """
        moved, ticks = self.shop.option_operation.take(moves), self.shop.option_ticks.take(moves)
        handicap = self.added_penalty(moves).add_(self.tabu().take(moves).any(1), alpha=_DECISIVE)

        def by_sum(group: slice, neighbours: Schedules) -> Tensor:
            change = (neighbours.cost - self.progress.cost).clamp(-_LARGE, _LARGE)
            usual = TICK * change // self.progress.objective.mean_weight + handicap[group]
            return torch.where(change < 0, change - _DECISIVE, usual + neighbours.makespan)

        def score(group: slice, neighbours: Schedules) -> Tensor:
            makespan, these = neighbours.makespan.long(), moved[group]
            through = neighbours.start.gather(1, these) + neighbours.tail.gather(1, these)
            usual = TICK // 2 * (makespan + (through + ticks[group]).amax(1)) + handicap[group]
            return torch.where(makespan < self.progress.makespan, makespan - _DECISIVE, usual)

        return by_sum if self.progress.objective.is_sum else score

    def added_penalty(self, moves: Tensor) -> Tensor:
        """[moves]. A transfer's option counts once."""
        left = self.taken.take(self.shop.option_operation.take(moves))
        first, second = (self.penalty.take(moves) - self.penalty.take(left)).unbind(1)
        return first + second * torch.ne(*moves.unbind(1))

    def forbid_return(self, current: Schedules, move: Tensor) -> None:
        """An operation may go to no other machine either, for one to two times the tenure."""
        steps = self.tenure + int(self.context.rng.integers(self.tenure + 1))
        operation = self.shop.option_operation
        first, second = operation.take(move)
        is_moved = (operation == first) | (operation == second)
        self.free_from.masked_fill_(is_moved, self.progress.iterations + 1 + steps)

    def escape(self, current: Schedules) -> Schedules:
        """Disturb a schedule and let the lower level go on from it.

        With no move, it is the current one. Out of patience, it is the elite: a restart, under
        another thrift, since no one value suits every shop.
        """
        if self.idle >= self.parameters.patience:
            current, self.idle = self.elite, 0
            self.thrift = self.parameters.thrift * 3 ** self.context.rng.uniform(*_THRIFT_POWERS)
            self.reprice()
        copies = min(_SHAKEN_COPIES, self.width)
        order = shaken(self.context, current, copies, _SHAKEN_JOBS)
        assignment = strayed(self.context, current.assignment, _STRAYS).expand(copies, -1)
        inner = self.context.inner.deepened(_ESCAPE_DEPTH * self.width // copies)
        _, best = self.context.best_of(
            copies, lambda group: inner.task(self.shop, assignment[group], order[group])
        )
        self.progress.iterations += 1
        return self.move_to(best)
