"""Defines `torch.ops.fjsp_torch.insa`, `tsab` and `tabu`. docs/python.md describes them.

`_task` runs any kernel, with its inputs by name. It is private: it takes them on trust.
"""

from dataclasses import replace
from typing import Any

import torch
from torch import Tensor

from fjsp_torch._kernels.batch import INPUTS
from fjsp_torch._kernels.packing import Room
from fjsp_torch._ops import cpu
from fjsp_torch._ops.checks import check_shapes, check_values
from fjsp_torch._ops.shop import INVALID, Schedules, Shop
from fjsp_torch._ops.task import Kernel, Task, TsabParameters
from fjsp_torch._problem.errors import InputError

# `torch.library.custom_op` would be shorter, but its first call takes seconds.
_LIBRARY = torch.library.Library("fjsp_torch", "DEF")
_CANDIDATES = "Tensor[] shop, int machines, Tensor assignment"
_START = "Tensor? order=None, Tensor? moved=None"
_TSAB = ", ".join(f"int {name}={default}" for name, default in vars(TsabParameters()).items())
_CONTROL = "Tensor? halt=None, int threads=0, bool check=True"
_TIMES = "Tensor start, Tensor tail, Tensor makespan"


def _insa(
    shop: list[Tensor],
    machines: int,
    assignment: Tensor,
    order: Tensor | None = None,
    moved: Tensor | None = None,
    halt: Tensor | None = None,
    threads: int = 0,
    check: bool = True,
) -> tuple[Tensor, ...]:
    task = Task("insa", Shop.from_tensors(shop, machines), assignment, order, moved, halt=halt)
    return _run(task, threads, check)[1:4]


def _tsab(
    shop: list[Tensor],
    machines: int,
    assignment: Tensor,
    order: Tensor | None = None,
    moved: Tensor | None = None,
    steps: int = TsabParameters.steps,
    tenure: int = TsabParameters.tenure,
    patience: int = TsabParameters.patience,
    memory: int = TsabParameters.memory,
    decay: int = TsabParameters.decay,
    period: int = TsabParameters.period,
    halt: Tensor | None = None,
    threads: int = 0,
    check: bool = True,
) -> tuple[Tensor, ...]:
    parameters = vars(TsabParameters(steps, tenure, patience, memory, decay, period))
    tensors = Shop.from_tensors(shop, machines)
    task = Task("tsab", tensors, assignment, order, moved, halt=halt, parameters=parameters)
    return _run(task, threads, check)[1:4]


def _tabu(
    shop: list[Tensor],
    machines: int,
    assignment: Tensor,
    order: Tensor,
    seed: Tensor,
    steps: int,
    tenure: int,
    target: int = 0,
    penalty: Tensor | None = None,
    halt: Tensor | None = None,
    threads: int = 0,
    check: bool = True,
) -> tuple[Tensor, ...]:
    parameters = {"steps": steps, "tenure": tenure, "target": target}
    tensors = Shop.from_tensors(shop, machines)
    task = Task("tabu", tensors, assignment, order, None, seed, penalty, halt, parameters)
    return _run(task, threads, check)[:4]


def _task(
    shop: list[Tensor],
    machines: int,
    assignment: Tensor,
    kernel: Kernel,
    names: list[str],
    tensors: list[Tensor],
    keys: list[str],
    values: list[int],
    room: list[int],
    is_listed: bool,
    threads: int = 0,
    check: bool = True,
) -> list[Tensor]:
    extras: dict[str, Any] = dict(zip(names, tensors, strict=True))
    inputs = {name: extras.pop(name) for name in INPUTS if name in extras}
    extras |= {"room": Room(*room), "is_listed": is_listed}
    whole = replace(Shop.from_tensors(shop, machines), **extras)
    task = Task(
        kernel, whole, assignment, **inputs, parameters=dict(zip(keys, values, strict=True))
    )
    found = _run(task, threads, check)
    # No result of an operator may be an argument, or another result.
    new_assignment = assignment.clone() if found.assignment is assignment else found.assignment
    return found._replace(assignment=new_assignment, cost=found.cost.long()).tensors


def _run(task: Task, threads: int, check: bool) -> Schedules:
    check_shapes(task)
    if task.shop.device.type == "cpu":
        schedules = cpu.run(task, threads or torch.get_num_threads())
    elif task.shop.device.type == "cuda":
        from fjsp_torch._ops import cuda

        schedules = cuda.run(task)
    else:
        from fjsp_torch._ops import vectorised

        schedules = vectorised.run(task)
    if check and (schedules.makespan == INVALID).any():  # the one wait for the device
        check_values(task)
    return schedules


def _fake_times(
    shop: list[Tensor], machines: int, assignment: Tensor, *rest: object
) -> tuple[Tensor, ...]:
    # One meta tensor brings a real call here too, which must not get uninitialised results.
    off_host = [given for given in rest if isinstance(given, Tensor) and not given.is_cpu]
    for tensor in (*shop, *off_host):
        if tensor.device != assignment.device:
            raise InputError(
                f"expected a tensor on {assignment.device}, as the assignment is, "
                f"found one on {tensor.device}"
            )
    shape = assignment.shape
    return assignment.new_empty(shape), assignment.new_empty(shape), assignment.new_empty(shape[0])


def _fake_schedules(
    shop: list[Tensor], machines: int, assignment: Tensor, *rest: object
) -> tuple[Tensor, ...]:
    times = _fake_times(shop, machines, assignment, *rest)
    return assignment.new_empty(assignment.shape), *times


def _fake_costs(
    shop: list[Tensor], machines: int, assignment: Tensor, *rest: object
) -> list[Tensor]:
    schedules, is_listed = _fake_schedules(shop, machines, assignment, *rest), rest[6]
    the_list = [assignment.new_empty(assignment.shape) for _ in range(2 if is_listed else 0)]
    return [*schedules, schedules[-1].long(), *the_list]


_LIBRARY.define(f"insa({_CANDIDATES}, {_START}, {_CONTROL}) -> ({_TIMES})")
_LIBRARY.define(f"tsab({_CANDIDATES}, {_START}, {_TSAB}, {_CONTROL}) -> ({_TIMES})")
_LIBRARY.define(
    f"tabu({_CANDIDATES}, Tensor order, Tensor seed, int steps, int tenure, int target=0,"
    f" Tensor? penalty=None, {_CONTROL}) -> (Tensor new_assignment, {_TIMES})"
)
_LIBRARY.define(
    f"_task({_CANDIDATES}, str kernel, str[] names, Tensor[] tensors, str[] keys, int[] values,"
    " int[] room, bool is_listed, int threads=0, bool check=True) -> Tensor[]"
)
for _name, _real, _fake in (
    ("insa", _insa, _fake_times),
    ("tsab", _tsab, _fake_times),
    ("tabu", _tabu, _fake_schedules),
    ("_task", _task, _fake_costs),
):
    _LIBRARY.impl(_name, _real, "CompositeExplicitAutograd")
    torch.library.register_fake(f"fjsp_torch::{_name}", _fake, lib=_LIBRARY)


def call(task: Task, threads: int = 0, check: bool = True) -> Schedules:
    """Run a task through its torch operator."""
    shop, parameters = task.shop, task.parameters
    if shop.is_listed and task.order is None and task.kernel in ("insa", "tsab"):
        task = replace(task, order=_order_on_machines(task, threads, check))
    inputs = {name: tensor for name in INPUTS if (tensor := getattr(task, name)) is not None}
    common = {"shop": shop.tensors, "machines": shop.machines, "threads": threads, "check": check}
    if extras := shop.extras:
        if task.kernel == "tsab":  # as the public operator fills them in
            parameters = vars(TsabParameters(**parameters))
        named = inputs | extras
        found = Schedules(
            *torch.ops.fjsp_torch._task.default(
                **common,
                assignment=named.pop("assignment"),
                kernel=task.kernel,
                names=[*named],
                tensors=[*named.values()],
                keys=[*parameters],
                values=[*parameters.values()],
                room=shop.room,
                is_listed=shop.is_listed,
            )
        )
        return found if shop.rules is not None else found._replace(cost=found.makespan)
    results = getattr(torch.ops.fjsp_torch, task.kernel).default(**common, **inputs, **parameters)
    assignment = results[0] if task.kernel == "tabu" else task.assignment
    start, tail, makespan = results[-3:]
    return Schedules(assignment, start, tail, makespan, cost=makespan)


def _order_on_machines(task: Task, threads: int, check: bool) -> Tensor:
    """[batch, operations], by the starts that INSA gives if only machines and arcs count."""
    alone = Task("insa", replace(task.shop, is_listed=False), task.assignment, halt=task.halt)
    return call(alone, threads, check).start.argsort(dim=1, stable=True).int()
