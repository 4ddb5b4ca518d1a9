"""Defines `torch.ops.fjsp_torch.insa`, `tsab` and `tabu`. docs/python.md describes them."""

import torch
from torch import Tensor

from fjsp_torch._ops import cpu
from fjsp_torch._ops.checks import check_shapes, check_values
from fjsp_torch._ops.shop import INVALID, Schedules, Shop
from fjsp_torch._ops.task import Task, TsabParameters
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
    return _run(task, threads, check)[1:]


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
    return _run(task, threads, check)[1:]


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
    return tuple(_run(task, threads, check))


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
    """Run a task through its torch operator."""
    given = {name: getattr(task, name) for name in ("order", "moved", "seed", "penalty", "halt")}
    results = getattr(torch.ops.fjsp_torch, task.kernel).default(
        task.shop.tensors,
        task.shop.machines,
        task.assignment,
        **{name: tensor for name, tensor in given.items() if tensor is not None},
        **task.parameters,
        threads=threads,
        check=check,
    )
    return Schedules(*results) if task.kernel == "tabu" else Schedules(task.assignment, *results)
