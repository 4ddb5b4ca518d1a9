"""Trusts a GPU only once it has given the CPU's answers."""

from collections.abc import Iterator
from functools import cache

import torch

from fjsp_torch._ops import cpu
from fjsp_torch._ops.cuda.launch import repeat, run
from fjsp_torch._ops.cuda.modules import Module
from fjsp_torch._ops.cuda.samples import (
    EVERY_RESOURCE,
    EVERY_RULE,
    on_device,
    sample_tasks,
    sample_walks,
    tasks_of_shops,
)
from fjsp_torch._ops.task import Task
from fjsp_torch._ops.walks import Step
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.generator import generate


def checked_device(wanted: str, module: Module = "plain") -> torch.device:
    """The device that "cuda" or "cuda:N" names, or an InputError that says why it is of no use."""
    device = named_device(wanted)
    if fault := _fault(device, module):
        raise InputError(f"{device} cannot be used: {fault}")
    return device


def named_device(wanted: str) -> torch.device:
    """The device that "cuda" or "cuda:N" names, before any kernel has been tried on it."""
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
def _fault(device: torch.device, module: Module) -> str | None:
    try:
        _try_torch(device)
        for rules in (EVERY_RULE, EVERY_RULE | EVERY_RESOURCE) if module == "ruled" else ({},):
            # It has more operations than a warp has lanes.
            instance = generate(6, 4, operations=(6, 6), durations=(0, 9), **rules)
            if module == "shops":
                tasks = tasks_of_shops([generate(2, 2), instance], steps=12)
            else:
                tasks = sample_tasks(instance, candidates=2, steps=12)
            for name, task in tasks.items():
                if wrong := next(differences(task, device), None):
                    return f"{name} differs from the CPU's answer in {wrong}"
        if module != "shops" and (wrong := next(walk_differences(tasks["tsab"], device), None)):
            return f"a walk differs from the CPU's in {wrong}"
    except (InputError, RuntimeError) as error:  # torch reports a kernel's fault as RuntimeError
        return str(error)
    return None


def _try_torch(device: torch.device) -> None:
    """A search needs torch's kernels as well as ours, and a build has them for only some GPUs."""
    try:
        torch.arange(8, device=device).neg().argsort(stable=True).cpu()
    except RuntimeError as error:
        cause = str(error).partition("\n")[0]  # the rest is advice on debugging
        raise InputError(f"torch {torch.__version__} cannot compute on it: {cause}") from None


def differences(task: Task, device: torch.device) -> Iterator[str]:
    """Each output that the device, in either kind of memory, gives otherwise than the CPU."""
    expected = cpu.run(task, threads=1)
    there = on_device(task, device)
    for memory in ("shared", "global"):
        found = run(there, allow_shared=memory == "shared")
        for name, ours, theirs in zip(
            expected._fields, expected.tensors, found.tensors, strict=False
        ):
            if not torch.equal(ours, theirs.cpu()):
                yield f"{name}, using {memory} memory"


def walk_differences(task: Task, device: torch.device, iterations: int = 2) -> Iterator[str]:
    """Each part of the walks' state that the device leaves otherwise than the CPU."""
    first = cpu.run(task, threads=1)
    ours, theirs = sample_walks(task, first), sample_walks(on_device(task, device), first)
    cpu.repeat(ours, list(Step), iterations, threads=1)
    repeat(theirs, list(Step), iterations, p=theirs.neighbours.candidates)
    for name, tensor in theirs.state().items():
        if not torch.equal(ours.state()[name], tensor.cpu()):
            yield name
