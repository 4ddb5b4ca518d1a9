"""Schedules the assignments, and perhaps the orders, that a user gives."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import torch
from torch import Tensor

from fjsp_torch._kernels.timing import ANYONE, SAME_LOAD
from fjsp_torch._ops.checks import (
    LARGEST,
    PARAMETER_RANGES,
    check_flagged,
    check_shapes,
    check_values,
)
from fjsp_torch._ops.shop import Schedules, Shop
from fjsp_torch._ops.shops import Shops
from fjsp_torch._ops.task import Task
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.objective import Objective
from fjsp_torch._search.core.evaluation import Evaluation
from fjsp_torch._search.core.evaluator import Evaluator, joined, rows, sort_key
from fjsp_torch._search.core.inner import INNERS, Insa
from fjsp_torch._search.core.parameters import choose, parameter, whole

# Under rules, annealing stands in for the tabu search. These are its first and last temperature, in
# mean durations. The kernel counts 256 degrees in a tick.
_TEMPERATURES = {"hot": 0.12 * 256, "cold": 0.03 * 256}


@dataclass(frozen=True)
class Reassigning(Insa):
    """The tabu search that also changes machines, after INSA or from the given orders."""

    steps: int = parameter(*PARAMETER_RANGES["steps"])
    tenure: int = parameter(*PARAMETER_RANGES["tenure"])


# A search chooses machines and orders itself, so these two are not in conf/inner/.
_OWN_DEFAULTS: dict[str, dict[str, int]] = {"none": {}, "tabu": {"steps": 1000, "tenure": 2}}
_INNERS = INNERS | {"none": Insa, "tabu": Reassigning}


def chosen_inner(inner: object, steps: int | None = None) -> Insa:
    """`steps` overrides the choice's own, if it searches at all."""
    chosen = choose("inner", inner, _INNERS, _OWN_DEFAULTS)
    given: dict[str, Any] = {} if steps is None else {"steps": whole("steps", steps, 0)}
    return replace(chosen, **given) if given and hasattr(chosen, "steps") else chosen


def evaluated(
    source: Instance | Shops,
    objective: Objective | None,
    evaluator: Evaluator,
    assignments: Any,
    inner: Insa | str | Mapping[str, Any],
    start: Any = None,
    steps: int | None = None,
    seed: Any = 0,
) -> Evaluation:
    """Runs `evaluate` in this thread. After a halt, rows can be missing or have no schedule."""
    inner = inner if isinstance(inner, Insa) else chosen_inner(inner, steps)
    given, shop = as_tensor("assignments", assignments), evaluator.shop
    task = inner.task(shop, _as_int32("assignments", given, shop.device))
    check_shapes(task)
    if start is not None:
        has_loads = isinstance(source, Instance) and rules_of(source).has_loads
        task = _in_order_of(_checked_start(start, task), task, has_loads)
    elif inner.name == "none":
        raise InputError('inner: "none" only times an order, so it needs `start`')
    # The torch back end would name a bad row by its number within a group.
    if evaluator.backend.name == "torch" and not shop.is_batch:
        check_values(task)

    if isinstance(inner, Reassigning):
        found = _reassigned(evaluator, replace(task, seed=_seeds(seed, task)), inner)
    else:
        found = evaluator.scheduled(task)
    check_flagged(task, found.makespan)
    return Evaluation(source, shop, found, given.device, objective)


def as_tensor(name: str, given: Any) -> Tensor:
    try:
        return given if isinstance(given, Tensor) else torch.from_numpy(np.array(given))
    except (TypeError, ValueError, RuntimeError) as error:
        raise InputError(
            f"{name}: expected a tensor, an array or lists of numbers: {error}"
        ) from None


def _as_int32(name: str, given: Tensor, device: torch.device) -> Tensor:
    if given.is_floating_point() or given.is_complex() or given.dtype == torch.bool:
        raise InputError(f"{name}: expected integers, found {given.dtype}")
    if given.layout != torch.strided or given.is_nested or given.is_meta:
        raise InputError(f"{name}: expected a dense tensor that holds its values")
    if given.dtype != torch.int32 and not torch.equal(given.int().long(), given.long()):
        raise InputError(f"{name}: a number does not fit 32 bits")
    return given.to(device, torch.int32, copy=True)


def _seeds(seed: Any, task: Task) -> Tensor:
    """Gives a seed for each row. One number serves all, so a result never depends on its row."""
    count, device = len(task.assignment), task.shop.device
    if not isinstance(seed, Tensor) and not hasattr(seed, "__len__"):
        number = whole("seed", seed, 0, 2**63 - 1) % 2**31
        return torch.full((count,), number, dtype=torch.int32, device=device)
    seeds = _as_int32("seed", as_tensor("seed", seed), device)
    if seeds.shape not in ((), (count,)):
        raise InputError(f"seed: expected a number or shape [{count}], found {list(seeds.shape)}")
    return seeds.expand(count)


def _checked_start(start: Any, task: Task) -> Tensor:
    shop, shape = task.shop, task.assignment.shape
    times = as_tensor("start", start).detach().to(shop.device)
    if times.shape != shape or times.is_complex() or times.dtype == torch.bool:
        raise InputError(
            f"start: expected numbers of shape {list(shape)}, as the assignments have, "
            f"found {times.dtype} of shape {list(times.shape)}"
        )
    if times.is_floating_point() and not (is_known := times.isfinite() | shop.is_padding).all():
        place = (~is_known).nonzero()[0].tolist()
        raise InputError(f"start{place}: {float(times[tuple(place)])} is not a finite number")
    return times


def _in_order_of(start: Tensor, task: Task, has_loads: bool = False) -> Task:
    """Gives the task the orders in which its operations start. Those that tie may share a load."""
    shop, assignment = task.shop, task.assignment
    if shop.is_batch:
        last = torch.inf if start.is_floating_point() else torch.iinfo(start.dtype).max
        start = start.masked_fill(shop.is_padding, last)
    if shop.has_zero_durations or has_loads:
        takes_time = (shop.ticks_on(assignment) > 0) | shop.is_padding
        on_ties = takes_time * shop.machines + assignment * has_loads
        order = on_ties.argsort(dim=1, stable=True)
        order = order.gather(1, start.gather(1, order).argsort(dim=1, stable=True))
    else:
        order = start.argsort(dim=1, stable=True)
    if has_loads:
        in_order = start.gather(1, order), assignment.gather(1, order)
        same_start, same_machine = (part == part.roll(1, 1) for part in in_order)
        shares = (same_start & same_machine).index_fill(1, order.new_zeros(1), False)
        attendant = torch.where(shares.scatter(1, order, shares), SAME_LOAD, ANYONE)
        task = replace(task, attendant=attendant.int())
    # The kernels for rules hold an operation back themselves.
    if shop.rules is None and (
        shop.has_zero_durations or ((start[:, 1:] < start[:, :-1]) & shop.follows_in_job).any()
    ):
        order = _held_back(order, shop)
    return replace(task, order=order.int())


def _held_back(order: Tensor, shop: Shop) -> Tensor:
    """Gives the same order, but with each operation held back until its predecessor has come."""
    places = torch.arange(shop.operations, device=shop.device).expand_as(order)
    apart = shop.job * shop.operations  # This makes a running maximum start anew at each job.
    latest = (order.scatter(1, order, places) + apart).cummax(1).values - apart
    return latest.argsort(dim=1, stable=True)


def _reassigned(evaluator: Evaluator, task: Task, inner: Reassigning) -> Schedules:
    """Improves an INSA task's schedules by the tabu search or, under rules, by annealing."""
    shop, parameters = task.shop, {"steps": inner.steps, "tenure": inner.tenure}
    if shop.rules is None and task.order is not None:
        return evaluator.scheduled(replace(task, kernel="tabu", parameters=parameters))
    first = evaluator.scheduled(replace(task, seed=None))
    if evaluator.halt.item():
        return first
    if first.order is None:
        task = _in_order_of(first.start, replace(task, assignment=first.assignment))
    else:
        task = replace(
            task, assignment=first.assignment, order=first.order, attendant=first.attendant
        )
    if shop.rules is None:
        return _reassigned(evaluator, task, inner)

    mean = int(shop.option_ticks.sum()) / shop.options
    degrees = {name: min(round(each * mean), LARGEST) for name, each in _TEMPERATURES.items()}
    task = replace(task, kernel="anneal", parameters={"steps": inner.steps} | degrees)
    annealed = evaluator.scheduled(task)
    # Annealing can end worse than it began.
    count = len(annealed.makespan)
    is_worse = sort_key(annealed) > sort_key(first)[:count]
    return rows(
        joined([annealed, first]), torch.arange(count, device=shop.device) + count * is_worse
    )
