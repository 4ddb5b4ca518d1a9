"""Defines `torch.ops.fjsp_torch.insa`, `tsab` and `tabu`. docs/python.md describes them.

`_ruled` runs the kernels for rules. It is private: it takes the packed rules on trust.
"""

import torch
from torch import Tensor

from fjsp_torch._ops import cpu
from fjsp_torch._ops.checks import check_shapes, check_values
from fjsp_torch._ops.shop import INVALID, Schedules, Shop
from fjsp_torch._ops.task import INPUTS, Kernel, Task, TsabParameters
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


def _ruled(
    shop: list[Tensor],
    machines: int,
    assignment: Tensor,
    rules: Tensor,
    kernel: Kernel,
    keys: list[str],
    values: list[int],
    order: Tensor | None = None,
    moved: Tensor | None = None,
    seed: Tensor | None = None,
    penalty: Tensor | None = None,
    policy: Tensor | None = None,
    halt: Tensor | None = None,
    threads: int = 0,
    check: bool = True,
) -> tuple[Tensor, ...]:
    tensors = Shop.from_tensors(shop, machines, rules)
    parameters = dict(zip(keys, values, strict=True))
    task = Task(kernel, tensors, assignment, order, moved, seed, penalty, halt, parameters, policy)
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


def _fake_costs(
    shop: list[Tensor], machines: int, assignment: Tensor, *rest: object
) -> tuple[Tensor, ...]:
    schedules = _fake_schedules(shop, machines, assignment, *rest)
    return *schedules, schedules[-1].long()


_LIBRARY.define(f"insa({_CANDIDATES}, {_START}, {_CONTROL}) -> ({_TIMES})")
_LIBRARY.define(f"tsab({_CANDIDATES}, {_START}, {_TSAB}, {_CONTROL}) -> ({_TIMES})")
_LIBRARY.define(
    f"tabu({_CANDIDATES}, Tensor order, Tensor seed, int steps, int tenure, int target=0,"
    f" Tensor? penalty=None, {_CONTROL}) -> (Tensor new_assignment, {_TIMES})"
)
_LIBRARY.define(
    f"_ruled({_CANDIDATES}, Tensor rules, str kernel, str[] keys, int[] values, {_START},"
    f" Tensor? seed=None, Tensor? penalty=None, Tensor? policy=None, {_CONTROL})"
    f" -> (Tensor new_assignment, {_TIMES}, Tensor cost)"
)
for _name, _real, _fake in (
    ("insa", _insa, _fake_times),
    ("tsab", _tsab, _fake_times),
    ("tabu", _tabu, _fake_schedules),
    ("_ruled", _ruled, _fake_costs),
):
    _LIBRARY.impl(_name, _real, "CompositeExplicitAutograd")
    torch.library.register_fake(f"fjsp_torch::{_name}", _fake, lib=_LIBRARY)


def call(task: Task, threads: int = 0, check: bool = True) -> Schedules:
    """Run a task through its torch operator."""
    shop, parameters = task.shop, task.parameters
    given = {name: tensor for name in INPUTS if (tensor := getattr(task, name)) is not None}
    given |= {"shop": shop.tensors, "machines": shop.machines, "threads": threads, "check": check}
    if shop.rules is not None:
        named = {"kernel": task.kernel, "keys": [*parameters], "values": [*parameters.values()]}
        return Schedules(*torch.ops.fjsp_torch._ruled.default(rules=shop.rules, **named, **given))
    results = getattr(torch.ops.fjsp_torch, task.kernel).default(**parameters, **given)
    assignment = results[0] if task.kernel == "tabu" else task.assignment
    start, tail, makespan = results[-3:]
    return Schedules(assignment, start, tail, makespan, cost=makespan)
