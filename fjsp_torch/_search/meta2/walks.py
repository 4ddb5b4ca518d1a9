"""The paper's loop for a batch of walks, each of which is a tabu search over assignments."""

import math
from dataclasses import dataclass, replace

from torch import Tensor

from fjsp_torch._ops.shop import Schedules
from fjsp_torch._ops.task import Task
from fjsp_torch._ops.walks import Step, WalkBatch, WalkSettings
from fjsp_torch._search.core.context import Context
from fjsp_torch._search.core.parameters import Parameters, parameter

# Each step is an operator on the tensors of all walks. The back end repeats them by itself.
_ITERATION = (
    Step.NEIGHBOURHOOD,  # move critical operations that are not tabu to other machines
    Step.SCHEDULE,  # the lower level, INSA or TSAB, schedules every neighbour
    Step.CHOOSE,  # go to the best neighbour, and keep it if it is the best so far
    Step.FORBID,  # the operations that have moved become tabu
)
_MOST_CELLS = 2**24  # operations in all of an iteration's neighbours; bounds the memory
_PARTS, _RULED_PARTS = 3, 1  # the most moves in a neighbour; under rules the offers are rough
# Under rules, the lower level's effort on a neighbour is multiplied by this over the operations.
_DEPTH_OPERATIONS, _LEAST_DEPTH = 2000, 2
# The work between two returns to Python, as operations times the lower level's effort. It is about
# a quarter of a second, and the kernels for rules take about ten times as long for the same work.
_STRETCH_WORK, _RULED_STRETCH_WORK = 60_000_000, 6_000_000


@dataclass(frozen=True)
class WalkParameters(Parameters):
    tenure: int = parameter(0)
    neighbours: int = parameter(1)
    patience: int = parameter(1)
    thrift: float = parameter(0, 100)


class Walks:
    def __init__(
        self,
        context: Context,
        parameters: WalkParameters,
        task: Task,
        penalty: Tensor,
        first: Schedules,
    ) -> None:
        """Start a walk from each of `first`, which are the results of `task`."""
        self._context, shop, inner = context, task.shop, context.inner
        if is_ruled := shop.rules is not None:
            inner = inner.deepened(max(_LEAST_DEPTH, round(_DEPTH_OPERATIONS / shop.operations)))
        affordable = max(1, _MOST_CELLS // first.assignment.numel())
        settings = WalkSettings(
            width=min(parameters.neighbours, shop.operations, affordable),
            parts=_RULED_PARTS if is_ruled else _PARTS,
            tenure=parameters.tenure,
            seed=int(context.rng.integers(2**31)),
            weight=context.progress.objective.mean_weight,
        )
        lower = inner.of(replace(task, halt=context.evaluator.halt))
        self._batch = WalkBatch(lower, first, penalty, settings)
        self.iterations = self._evaluations = 0

        lanes = 1 if context.progress.time_limit is None else context.evaluator.lanes
        work = math.ceil(len(self._batch.task.assignment) / lanes) * shop.operations * inner.effort
        # So many iterations are worth running before the caller looks at the result and the clock.
        self.stretch = max(1, (_RULED_STRETCH_WORK if is_ruled else _STRETCH_WORK) // work)

    @property
    def best(self) -> Schedules:
        """The best schedule of each walk so far. Further iterations change it in place."""
        return self._batch.best

    def advance(self, iterations: int) -> None:
        """Run so many iterations, or fewer if the search is halted, and wait for their end."""
        evaluator, before = self._context.evaluator, self._evaluations
        evaluator.backend.repeat(self._batch, _ITERATION, iterations, evaluator.group_size)
        self.iterations, self._evaluations = self._batch.work_done()
        self._context.progress.evaluations += self._evaluations - before
