"""INSA and TSAB in plain tensor operations: the specification of the compiled kernels.

Each tensor has a row for each candidate, and all candidates take each step together. Read
graph.py first, then insa.py and tsab.py.
"""

from contextlib import suppress

import torch

from fjsp_torch._ops.checks import check_values
from fjsp_torch._ops.shop import HALTED, Schedules
from fjsp_torch._ops.task import Task, TsabParameters
from fjsp_torch._ops.vectorised.insa import insa
from fjsp_torch._ops.vectorised.paths import Halted
from fjsp_torch._ops.vectorised.tsab import Tsab
from fjsp_torch._problem.errors import InputError

NO_RULES = (
    "backend=torch schedules only plain shops, for the makespan; "
    "for rules or another objective, use backend=cpu or backend=cuda"
)
_LACKING = {"tabu": "reassigning tabu search", "dispatch": "dispatching rules"}


def run(task: Task) -> Schedules:
    """Runs a task whose shapes have been checked."""
    if task.shop.rules is not None:
        raise InputError(NO_RULES)
    if task.kernel in _LACKING:
        raise InputError(f"the torch back end has no {_LACKING[task.kernel]}; use cpu or cuda")
    if task.shop.is_batch:
        raise InputError("the torch back end takes one shop at a time; use cpu or cuda")
    check_values(task)
    assignment = task.assignment
    makespan = assignment.new_full((len(assignment),), HALTED)
    best = Schedules(
        assignment,
        start=assignment.new_zeros(assignment.shape),
        tail=assignment.new_zeros(assignment.shape),
        makespan=makespan,
        cost=makespan,
    )
    if len(assignment) == 0:
        return best
    with suppress(Halted):
        graph = insa(task)
        graph.publish(best, torch.ones_like(best.makespan, dtype=torch.bool))
        if task.kernel == "tsab":
            Tsab(graph, TsabParameters(**task.parameters), task.drift).improve(best)
    return best
