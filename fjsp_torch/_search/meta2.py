"""The paper's loop with stronger parts."""

from collections.abc import Callable
from dataclasses import dataclass

import torch
from torch import Tensor

from fjsp_torch._ops.shop import Schedules
from fjsp_torch._ops.task import Task
from fjsp_torch._search.evaluator import order_of, sorted_by
from fjsp_torch._search.paper import AssignmentSearch, reassigned
from fjsp_torch._search.parameters import parameter
from fjsp_torch._search.run import Run, Search


@dataclass(frozen=True)
class Meta2(Search):
    name: str = "meta2"
    tenure: int = parameter(20, 0)
    neighbours: int = parameter(128, 1)
    patience: int = parameter(200, 1)

    def search(self, run: Run) -> None:
        CriticalSearch(run, self).search()


class CriticalSearch(AssignmentSearch):
    def __init__(self, run: Run, parameters: Meta2) -> None:
        super().__init__(run, parameters.tenure)
        self.parameters = parameters

    def start(self) -> Schedules:
        return self.run.first_schedule()

    def neighbourhood(self, current: Schedules) -> Tensor:
        shop = self.shop
        critical = (
            current.start + shop.ticks_on(current.assignment) + current.tail == current.makespan
        )
        elsewhere = shop.option_machine != current.assignment[0, shop.option_operation]
        return (critical[0, shop.option_operation] & elsewhere & ~self.tabu()).nonzero()[:, 0]

    def neighbours(self, current: Schedules, moves: Tensor) -> Callable[[slice], Task]:
        order = order_of(self.shop, current.assignment, current.start)

        def task_of(group: slice) -> Task:
            assignment = reassigned(self.shop, current.assignment, moves[group])
            moved = self.shop.option_operation[moves[group]].int()
            return self.run.inner.task(self.shop, assignment, order.expand_as(assignment), moved)

        return task_of
