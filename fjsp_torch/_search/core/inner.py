"""The lower level: how a fixed assignment is scheduled."""

from dataclasses import dataclass, replace

from torch import Tensor

from fjsp_torch._ops.checks import LARGEST, PARAMETER_RANGES
from fjsp_torch._ops.shop import Shop
from fjsp_torch._ops.task import Task, TsabParameters
from fjsp_torch._search.core.parameters import Parameters, parameter


@dataclass(frozen=True)
class Insa(Parameters):
    def task(self, shop: Shop, assignment: Tensor, order: Tensor | None = None) -> Task:
        return self.of(Task("insa", shop, assignment, order))

    def of(self, task: Task) -> Task:
        """The task's candidates, to be scheduled this way."""
        return replace(task, kernel="insa")

    def deepened(self, factor: int) -> "Insa":
        """The same, searching `factor` times as long if it searches at all."""
        return self


@dataclass(frozen=True)
class Tsab(Insa):
    steps: int = parameter(*PARAMETER_RANGES["steps"])
    tenure: int = parameter(*PARAMETER_RANGES["tenure"])
    patience: int = parameter(*PARAMETER_RANGES["patience"])
    memory: int = parameter(*PARAMETER_RANGES["memory"])
    decay: int = parameter(*PARAMETER_RANGES["decay"])
    period: int = parameter(*PARAMETER_RANGES["period"])

    def of(self, task: Task) -> Task:
        parameters = {key: value for key, value in vars(self).items() if key != "name"}
        return replace(task, kernel="tsab", parameters=parameters)

    def deepened(self, factor: int) -> "Tsab":
        factor = max(1, min(factor, TsabParameters.patience // self.patience))  # ample as published
        steps, patience = (min(count * factor, LARGEST) for count in (self.steps, self.patience))
        return replace(self, steps=steps, patience=patience)


INNERS = {"insa": Insa, "tsab": Tsab, "tsab_full": Tsab}
