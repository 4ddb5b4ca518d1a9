"""Trusts a GPU only once it has given the CPU's answers."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import torch
from torch import Tensor

from fjsp_torch._ops import cpu
from fjsp_torch._ops.cuda.launch import run
from fjsp_torch._ops.shop import Shop
from fjsp_torch._ops.task import Task
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.generator import generate
from fjsp_torch._problem.instance import Instance


def checked_device(wanted: str) -> torch.device:
    """The device that "cuda" or "cuda:N" names, or an InputError that says why it is of no use."""
    device = named_device(wanted)
    if fault := _fault(device):
        raise InputError(f"{device} cannot be used: {fault}")
    return device


def named_device(wanted: str) -> torch.device:
    """The same, but not yet tried."""
    if not torch.version.cuda:
        raise InputError(
            f"{wanted}: torch {torch.__version__} is built without CUDA; "
            "install a CUDA build, or use backend=cpu"
        )
    if not torch.cuda.is_available():
        raise InputError(f"{wanted}: torch finds no GPU; check the driver, or use backend=cpu")
    number, count = wanted.partition(":")[2], torch.cuda.device_count()
    if number and int(number) >= count:
        raise InputError(f"{wanted}: there is no such GPU; the last is cuda:{count - 1}")
    try:
        return torch.device("cuda", int(number) if number else torch.cuda.current_device())
    except RuntimeError as error:  # torch starts CUDA here, which fails in a forked process
        raise InputError(f"{wanted} cannot be used: {error}") from None


@cache
def _fault(device: torch.device) -> str | None:
    instance = generate(6, 4, operations=(6, 6), durations=(0, 9))  # more operations than lanes
    try:
        for name, task in sample_tasks(instance, candidates=2, steps=12).items():
            if wrong := next(differences(task, device), None):
                return f"{name} differs from the CPU's answer in {wrong}"
    except (InputError, RuntimeError) as error:  # torch reports a kernel's fault as RuntimeError
        return str(error)
    return None


def sample_tasks(instance: Instance, candidates: int, steps: int) -> dict[str, Task]:
    """Every way to call the kernels, as tasks on the CPU with seeded random candidates."""
    shop, generator = Shop.of(instance), torch.Generator().manual_seed(0)

    def below(bound: Tensor | int, *shape: int) -> Tensor:
        drawn = torch.randint(2**31, (candidates, *shape), generator=generator, device="cpu")
        return (drawn % bound).int()

    option = shop.first_option[:-1] + below(shop.first_option.diff(), shop.operations)
    insa = Task("insa", shop, shop.option_machine[option])
    # Sorted by running sums, each job's operations come in order, among those of the other jobs.
    sums = below(100, shop.operations).cumsum(1)
    order = (sums - sums[:, shop.first_operation[shop.job]]).argsort(stable=True).int()
    inherited = replace(insa, order=order, moved=below(shop.operations + 1) - 1)
    # Little patience, so that even a short search jumps back.
    tsab = {"steps": steps, "tenure": 4, "patience": 2 + steps // 8}
    tsab |= {"memory": 3, "decay": 1, "period": 6}
    tabu = {"steps": steps, "tenure": 3, "target": 0}
    return {
        "insa": insa,
        "insa from an order": inherited,
        "tsab": replace(insa, kernel="tsab", parameters=tsab),
        "tsab from an order": replace(inherited, kernel="tsab", parameters=tsab),
        "tabu": replace(
            insa,
            kernel="tabu",
            order=order,
            seed=below(2**31),
            penalty=5 * shop.option_ticks,
            parameters=tabu,
        ),
    }


def differences(task: Task, device: torch.device) -> Iterator[str]:
    """Each output that the device, in either kind of memory, gives otherwise than the CPU."""
    expected = cpu.run(task, threads=1)
    there = on_device(task, device)
    for memory in ("shared", "global"):
        found = run(there, allow_shared=memory == "shared")
        for name, ours, theirs in zip(expected._fields, expected, found, strict=True):
            if not torch.equal(ours, theirs.cpu()):
                yield f"{name}, using {memory} memory"


def on_device(task: Task, device: torch.device) -> Task:
    """The task on a GPU. It always has a halt flag, as the tasks of a search do."""
    shop = Shop.from_tensors([part.to(device) for part in task.shop.tensors], task.shop.machines)
    names = ("assignment", "order", "moved", "seed", "penalty")
    inputs = {name: getattr(task, name) for name in names}
    inputs = {name: given.to(device) for name, given in inputs.items() if given is not None}
    halt = torch.zeros(1, dtype=torch.int32, device="cpu") if task.halt is None else task.halt
    return replace(task, shop=shop, halt=halt.pin_memory(), **inputs)
