"""The lower level alone, for people who bring their own batches of assignments."""

import warnings
from collections.abc import Mapping
from typing import Any

import torch
from torch import Tensor

from fjsp_torch._conf import DEFAULT
from fjsp_torch._formats.place import listed
from fjsp_torch._ops.backend import Backend
from fjsp_torch._ops.checks import check_shapes, check_values
from fjsp_torch._ops.shop import INVALID, Schedules, is_ruled
from fjsp_torch._ops.task import Task
from fjsp_torch._problem.errors import InputError, InputWarning
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.objective import COST_BITS, Objective
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._search.core.evaluator import Evaluator, joined
from fjsp_torch._search.driver.options import Options, require_instance
from fjsp_torch._search.driver.supervision import supervised


class Evaluation:
    """What `evaluate` found for each assignment."""

    def __init__(
        self,
        instance: Instance,
        schedules: Schedules,
        device: torch.device,
        objective: Objective | None = None,
    ) -> None:
        self._instance, self._schedules, self._device = instance, schedules, device
        self._decimals = objective.decimals if objective else instance.decimals
        self._value_bits = objective.value_bits if objective else COST_BITS

    def __len__(self) -> int:
        return len(self._schedules.makespan)

    @property
    def makespan(self) -> Tensor:
        """[batch], in the user's units, on the assignments' device: int64 or float64.

        Apple's MPS has no float64, and gets float32.
        """
        return self._in_units(self._schedules.makespan, self._instance.decimals)

    @property
    def objective_value(self) -> Tensor:
        """[batch], likewise. A missed pin or longest wait is not counted in it."""
        return self._in_units(self._schedules.cost.long() % 2**self._value_bits, self._decimals)

    def schedule(self, index: int | Tensor) -> Schedule:
        """One candidate's schedule, checked."""
        return self._schedules.schedule(self._instance, index)

    def _in_units(self, whole: Tensor, decimals: int) -> Tensor:
        if not decimals:
            return whole.to(self._device, torch.int64)
        widest = torch.float32 if self._device.type == "mps" else torch.float64
        return whole.to(self._device).to(widest) / 10**decimals


def evaluate(
    instance: Instance,
    assignments: Any,  # [batch, operations], machine of each: a tensor, an array or nested lists
    inner: str | Mapping[str, Any] = DEFAULT["inner"],
    *,
    objective: str = DEFAULT["objective"],
    p: int = DEFAULT["p"],
    backend: str = DEFAULT["backend"],
    threads: int | None = DEFAULT["threads"],
) -> Evaluation:
    """Schedule each assignment from scratch.

    `backend="torch"` runs on the assignments' device, and `"auto"` takes a GPU if they are on it.
    """
    require_instance(instance)
    options = Options.checked(
        objective=objective, inner=inner, p=p, backend=backend, threads=threads
    )
    given = _as_tensor(assignments)
    goal = Objective.of(instance, objective)
    # To measure which is faster would take longer than most batches do.
    wanted = "cpu" if backend == "auto" and given.device.type != "cuda" else backend
    chosen = Backend.choose(wanted, options.threads, given.device, ruled=is_ruled(instance, goal))
    evaluator = Evaluator.of(instance, goal, chosen, options.p)
    batch = given.to(chosen.device, torch.int32, copy=True)
    if chosen.device.type == "cuda":  # the worker's thread has a stream of its own
        torch.cuda.current_stream(batch.device).synchronize()
    whole = Task("insa", evaluator.shop, batch)
    check_shapes(whole)
    if chosen.name == "torch":  # its own check would count rows from the group's first
        check_values(whole)

    schedules = supervised(
        lambda: joined(evaluator.from_scratch(options.inner, batch)),
        chosen,
        watch=lambda: 0.1,
        halt=lambda: evaluator.halt.fill_(1),
    )
    if (schedules.makespan == INVALID).any():
        check_values(whole)
    if rules_of(instance).can_be_missed:
        _warn_of_misses(schedules.cost >> goal.value_bits > 0)
    return Evaluation(instance, schedules, given.device, goal)


def _warn_of_misses(misses: Tensor) -> None:
    """`misses` is [batch], true for a candidate that misses a pin or a longest wait."""
    if rows := misses.nonzero()[:, 0].tolist():
        message = (
            f"{len(rows):,} of {len(misses):,} schedules miss a pin or a longest wait, "
            f"in rows {listed([str(row) for row in rows])}"
        )
        warnings.warn(message, InputWarning, stacklevel=3)


def _as_tensor(assignments: Any) -> Tensor:
    try:
        given = assignments if isinstance(assignments, Tensor) else torch.tensor(assignments)
    except (TypeError, ValueError, RuntimeError) as error:
        raise InputError(f"assignments: expected [batch, operations] integers: {error}") from None
    if given.is_floating_point() or given.is_complex() or given.dtype == torch.bool:
        raise InputError(f"assignments: expected integers, found {given.dtype}")
    if (given.int().long() != given.long()).any():
        raise InputError("assignments: a machine's number does not fit 32 bits")
    return given
