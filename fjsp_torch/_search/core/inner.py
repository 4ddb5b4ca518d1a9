"""The lower level: how a fixed assignment is scheduled."""

from dataclasses import dataclass, replace

from torch import Tensor

from fjsp_torch._ops.checks import LARGEST, PARAMETER_RANGES
from fjsp_torch._ops.shop import Shop
from fjsp_torch._ops.task import Task, TsabParameters
from fjsp_torch._search.core.parameters import Parameters, parameter

_INSERTION_EFFORT = 10  # inheriting orders and reinserting takes about as long as so many swaps


@dataclass(frozen=True)
class Insa(Parameters):
    @property
    def effort(self) -> int:
        """Roughly the time to schedule a candidate that has an order, counted in swaps."""
        return _INSERTION_EFFORT

    def task(self, shop: Shop, assignment: Tensor, order: Tensor | None = None) -> Task:
        return self.of(Task("insa", shop, assignment, order))

    def of(self, task: Task) -> Task:
        """Return the task with its candidates to be scheduled by this lower level."""
        return replace(task, kernel="insa")

    def deepened(self, factor: int) -> "Insa":
        """Return a lower level that searches `factor` times as long, if it searches at all."""
        return self


@dataclass(frozen=True)
class Tsab(Insa):
    steps: int = parameter(*PARAMETER_RANGES["steps"])
    tenure: int = parameter(*PARAMETER_RANGES["tenure"])
    patience: int = parameter(*PARAMETER_RANGES["patience"])
    memory: int = parameter(*PARAMETER_RANGES["memory"])
    decay: int = parameter(*PARAMETER_RANGES["decay"])
    period: int = parameter(*PARAMETER_RANGES["period"])

    @property
    def effort(self) -> int:
        return _INSERTION_EFFORT + min(self.steps, self.patience * (1 + self.memory))

    def of(self, task: Task) -> Task:
        parameters = {key: value for key, value in vars(self).items() if key != "name"}
        return replace(task, kernel="tsab", parameters=parameters)

    def deepened(self, factor: int) -> "Tsab":
        # The published patience is ample, so deepening never goes beyond it.
        factor = max(1, min(factor, TsabParameters.patience // self.patience))
        steps, patience = (min(count * factor, LARGEST) for count in (self.steps, self.patience))
        return replace(self, steps=steps, patience=patience)


INNERS = {"insa": Insa, "tsab": Tsab, "tsab_full": Tsab}
