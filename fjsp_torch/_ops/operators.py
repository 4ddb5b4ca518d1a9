"""Defines `torch.ops.fjsp_torch.insa`, `tsab` and `tabu`. docs/python.md describes them.

The kernels take rules and windows on trust, so no operator offers them: `call` runs those itself.
"""

from dataclasses import replace

import torch
from torch import Tensor

from fjsp_torch._kernels.batch import INPUTS
from fjsp_torch._ops import cpu
from fjsp_torch._ops.checks import check_flagged, check_shapes
from fjsp_torch._ops.shop import Schedules, Shop
from fjsp_torch._ops.task import PUBLIC_KERNELS, Task, TsabParameters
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
    if check:  # the one wait for the device
        check_flagged(task, schedules.makespan)
    return schedules


def _fake_times(
    shop: list[Tensor], machines: int, assignment: Tensor, *rest: object
) -> tuple[Tensor, ...]:
    # torch also sends a real call here if one of its tensors is on the meta device. Such a call
    # must fail rather than get uninitialised results.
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


_LIBRARY.define(f"insa({_CANDIDATES}, {_START}, {_CONTROL}) -> ({_TIMES})")
_LIBRARY.define(f"tsab({_CANDIDATES}, {_START}, {_TSAB}, {_CONTROL}) -> ({_TIMES})")
_LIBRARY.define(
    f"tabu({_CANDIDATES}, Tensor order, Tensor seed, int steps, int tenure, int target=0,"
    f" Tensor? penalty=None, {_CONTROL}) -> (Tensor new_assignment, {_TIMES})"
)
for _name, _real, _fake in (
    ("insa", _insa, _fake_times),
    ("tsab", _tsab, _fake_times),
    ("tabu", _tabu, _fake_schedules),
):
    _LIBRARY.impl(_name, _real, "CompositeExplicitAutograd")
    torch.library.register_fake(f"fjsp_torch::{_name}", _fake, lib=_LIBRARY)


def call(task: Task, threads: int = 0, check: bool = True) -> Schedules:
    """Run a task, through its torch operator if it has one."""
    shop, parameters = task.shop, task.parameters
    if shop.is_listed and task.order is None and task.kernel in ("insa", "tsab"):
        task = replace(task, order=_order_on_machines(task, threads, check))
    if not shop.is_whole_and_plain or task.kernel not in PUBLIC_KERNELS or task.drift is not None:
        if task.kernel == "tsab":  # as the operator fills them in
            task = replace(task, parameters=vars(TsabParameters(**parameters)))
        return _run(task, threads, check)
    inputs = {name: tensor for name in INPUTS if (tensor := getattr(task, name)) is not None}
    common = {"shop": shop.tensors, "machines": shop.machines, "threads": threads, "check": check}
    results = getattr(torch.ops.fjsp_torch, task.kernel).default(**common, **inputs, **parameters)
    assignment = results[0] if task.kernel == "tabu" else task.assignment
    start, tail, makespan = results[-3:]
    return Schedules(assignment, start, tail, makespan, cost=makespan)


def _order_on_machines(task: Task, threads: int, check: bool) -> Tensor:
    """Return orders, [batch, operations], by INSA's starts when only machines and arcs count."""
    alone = Task("insa", replace(task.shop, is_listed=False), task.assignment, halt=task.halt)
    return call(alone, threads, check).start.argsort(dim=1, stable=True).int()
