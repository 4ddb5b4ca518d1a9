"""Turns a malformed call of an operator into an error that names the cause."""

from dataclasses import replace

import torch
from torch import Tensor

from fjsp_torch._ops.shop import INVALID, Shop
from fjsp_torch._ops.task import Task
from fjsp_torch._problem import limits
from fjsp_torch._problem.errors import InputError

_HOST = torch.device("cpu")
LARGEST = 2**31 - 1
PARAMETER_RANGES = {
    "steps": (0, LARGEST),
    "tenure": (1, 1000),
    "patience": (1, LARGEST),
    "memory": (0, 100),
    "decay": (0, LARGEST),
    "period": (0, LARGEST),
    "target": (0, LARGEST),
    "enough": (0, limits.MAX_COST),
    "hot": (0, LARGEST),
    "cold": (0, LARGEST),
    "thrift": (0, 2**16),
    "margin": (0, 2**16),
}
_NEEDS = dict.fromkeys(("tabu", "anneal", "smooth"), ("order", "seed")) | {"dispatch": ("policy",)}


def check_shapes(task: Task) -> None:
    """Check all that needs no reading of a tensor, which covers all that the kernels trust."""
    shop = task.shop
    if any(tensor is None for tensor in shop.tensors):
        raise InputError("shop: expected a list of 4 tensors, found None in it")
    for name in ("assignment", *_NEEDS.get(task.kernel, ())):
        if getattr(task, name) is None:
            raise InputError(f"{name}: expected a tensor, found None")
    device = shop.device
    _require_tensor("first_option", shop.first_option, (None,) * (1 + shop.is_batch), device)
    shops = tuple(shop.first_option.shape[:-1])  # their number, if there is a batch of them
    for name, tensor, least, most in (
        ("first_operation", shop.first_operation, 2, limits.MAX_OPERATIONS + 1),
        ("first_option", shop.first_option, 2, limits.MAX_OPERATIONS + 1),
        ("option_machine", shop.option_machine, 1, limits.MAX_OPTIONS),
    ):
        _require_tensor(name, tensor, (*shops, None), device)
        _require_range(f"the length of {name}", tensor.shape[-1], least, most)
    operations, options = shop.operations, shop.options
    _require_tensor("option_ticks", shop.option_ticks, (*shops, options), device)
    _require_range("machines", shop.machines, 1, limits.MAX_MACHINES)

    _require_tensor("assignment", task.assignment, (*(shops or [None]), operations), device)
    batch = task.assignment.shape[0]
    _require_range("the batch's size", batch, 0, LARGEST // 2)
    several = (None,) if task.moved is not None and task.moved.dim() > 1 else ()
    for name, given, shape in (
        ("order", task.order, (batch, operations)),
        ("moved", task.moved, (batch, *several)),
        ("window", task.window, (batch,)),
        ("seed", task.seed, (batch,)),
        ("penalty", task.penalty, (*shops, options)),
        ("policy", task.policy, (batch, operations if shop.rules is None else 2 * operations + 2)),
        ("attendant", task.attendant, (batch, operations)),
        ("side", task.side, (batch, operations)),
        ("drift", task.drift, (batch, 2)),
    ):
        _require_tensor(name, given, shape, device)
    _require_tensor("halt", task.halt, (1,), _HOST)
    if task.moved is not None and task.order is None:
        raise InputError("moved: there is no order to reinsert it in")
    for name, value in task.parameters.items():
        _require_range(name, value, *PARAMETER_RANGES[name])


def check_flagged(task: Task, makespan: Tensor) -> None:
    """If the kernels have flagged a candidate as INVALID, say why."""
    if not len(makespan) or int(makespan.min()) != INVALID:
        return
    row = int(makespan.argmin()) if task.shop.is_batch else 0
    check_values(_unpadded(task.of_group(slice(row, row + 1))) if task.shop.is_batch else task, row)


def check_values(task: Task, first_row: int = 0) -> None:
    """Check the values that the kernels check for themselves, for a task with one shop."""
    shop = task.shop
    _check_shop(shop)
    option = shop.option_of(task.assignment)
    operations = torch.arange(shop.operations, device=shop.device)
    eligible = shop.option_machine[option] == task.assignment
    eligible &= shop.option_operation[option] == operations
    _require_all("assignment", task.assignment, eligible, "is not an eligible machine", first_row)
    if task.order is not None:
        ranked, rank = task.order.sort()
        if not torch.equal(ranked.long(), operations.expand_as(ranked)):
            raise InputError("order: each row must hold every operation once")
        if ((rank.diff() < 0) & shop.follows_in_job).any():
            raise InputError("order: each operation must come after its job predecessor")
    if task.moved is not None:
        known = (task.moved >= -1) & (task.moved < shop.operations)
        _require_all("moved", task.moved, known, "is neither an operation nor -1", first_row)


def _unpadded(task: Task) -> Task:
    """Turn a task for a batch of one shop into one for that shop, as csrc/shops.hpp does."""
    first_operation, first_option, *of_options = (tensor[0] for tensor in task.shop.tensors)
    operations, options = int(first_operation[-1]), int(first_option[-1])
    _require_range("the last of first_operation", operations, 1, task.shop.operations)
    _require_range("the last of first_option", options, 1, task.shop.options)
    jobs = task.shop.jobs
    while jobs > 1 and first_operation[jobs - 1] == operations:
        jobs -= 1
    arrays = [first_operation[: jobs + 1], first_option[: operations + 1]]
    shop = Shop.from_tensors(arrays + [part[:options] for part in of_options], task.shop.machines)
    order = None if task.order is None else task.order[:, :operations]
    return replace(task, shop=shop, assignment=task.assignment[:, :operations], order=order)


def _check_shop(shop: Shop) -> None:
    for name, first, total in (
        ("first_operation", shop.first_operation, shop.operations),
        ("first_option", shop.first_option, shop.options),
    ):
        if first[0] != 0 or first[-1] != total or (first[1:] <= first[:-1]).any():
            raise InputError(f"{name}: must rise at every step, from 0 to {total}")
    machine, ticks = shop.option_machine, shop.option_ticks
    known = (machine >= 0) & (machine < shop.machines)
    _require_all("option_machine", machine, known, f"is not one of {shop.machines} machines")
    if ((machine.diff() <= 0) & (shop.option_operation.diff() == 0)).any():
        raise InputError("option_machine: must rise within each operation")
    _require_all("option_ticks", ticks, ticks >= 0, "is negative")
    longest = ticks.new_zeros(shop.operations)
    longest.scatter_reduce_(0, shop.option_operation, ticks, "amax")
    limits.require_at_most(int(longest.sum()), limits.MAX_TOTAL_TICKS, "ticks of work")


def _require_tensor(
    name: str, tensor: Tensor | None, shape: tuple[int | None, ...], device: torch.device
) -> None:
    if tensor is None:
        return
    if tensor.layout != torch.strided or tensor.is_nested:
        raise InputError(f"{name}: expected a dense tensor, found a sparse or nested one")
    if tensor.dtype != torch.int32:
        raise InputError(f"{name}: expected torch.int32, found {tensor.dtype}")
    if tensor.device != device:
        raise InputError(f"{name}: expected a tensor on {device}, found one on {tensor.device}")
    found = tensor.shape
    if len(found) != len(shape) or not all(map(_allows, shape, found)):
        wanted = ", ".join("any" if size is None else str(size) for size in shape)
        raise InputError(f"{name}: expected shape [{wanted}], found {list(tensor.shape)}")
    if tensor.numel() and tensor.untyped_storage().nbytes() <= 4 * _last_place(tensor):
        raise InputError(f"{name}: the tensor's memory has been freed")


def _last_place(tensor: Tensor) -> int:
    """Return the tensor's last index in its storage, which a program may since have shrunk."""
    first = int(tensor.storage_offset())
    if tensor.is_contiguous():
        return first + tensor.numel() - 1
    return first + sum(
        (size - 1) * step for size, step in zip(tensor.shape, tensor.stride(), strict=True)
    )


def _allows(wanted: int | None, size: int) -> bool:
    return wanted is None or wanted == size


def _require_range(name: str, value: int, least: int, most: int) -> None:
    if not least <= value <= most:
        raise InputError(f"{name}: expected {least:,} to {most:,}, found {value:,}")


def _require_all(name: str, values: Tensor, holds: Tensor, fault: str, first_row: int = 0) -> None:
    if not holds.all():
        place = (~holds).nonzero()[0].tolist()
        value, shown = int(values[tuple(place)]), [first_row + place[0], *place[1:]]
        raise InputError(f"{name}{shown}: {value} {fault}")
