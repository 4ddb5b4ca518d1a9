"""An instance as the operators take it, and what they give back."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import torch
from torch import Tensor

from fjsp_torch._kernels.packing import NO_ROOM, Room, packed, room_for
from fjsp_torch._kernels.sharing import needs_list, own_operators
from fjsp_torch._kernels.timing import timed
from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.schedule import Schedule

# A candidate that has no schedule gets one of these as its makespan.
INVALID = -1
HALTED = 2**31 - 1
NO_COST = 2**58  # the cost of such a candidate under rules

BY_ARRIVAL = -(2**31)  # in place of a priority for dispatching: first come, first served
INSIDE = -1  # in place of a head or a tail at a boundary, where a job goes on within its window


@dataclass(frozen=True, eq=False)
class Shop:
    """The arrays of an `Instance` as int32 tensors on one device.

    In a batch of different plain shops, each array has a padded row for each candidate, and the
    sizes are those of the rows: see csrc/shops.hpp.
    """

    first_operation: Tensor  # [jobs + 1]
    first_option: Tensor  # [operations + 1]
    option_machine: Tensor  # [options], rising within each operation
    option_ticks: Tensor  # [options]
    machines: int
    rules: Tensor | None = None  # `packing.packed`; None if the plain kernels can schedule the shop
    # [windows, 2 * (operations + machines)], of a plain shop that is cut up: see csrc/windows.hpp.
    # `operations` then counts those of one window, and only the kernels may read the arrays.
    boundaries: Tensor | None = None
    room: Room = NO_ROOM
    is_listed: bool = False  # whether its rules take more than the machines' orders: see sharing.py

    @classmethod
    def of(
        cls,
        instance: Instance,
        device: torch.device | str = "cpu",
        objective: Objective | None = None,
    ) -> Shop:
        def tensor(array: Ints) -> Tensor:
            return torch.tensor(array, dtype=torch.int32, device=device)

        objective = objective or Objective.of(instance)
        return cls(
            tensor(instance.first_operation),
            tensor(instance.first_option),
            tensor(instance.option_machine),
            tensor(instance.option_ticks),
            instance.num_machines,
            tensor(packed(instance, objective)) if is_ruled(instance, objective) else None,
            room=room_for(instance),
            is_listed=needs_list(instance),
        )

    @classmethod
    def from_tensors(cls, tensors: list[Tensor], machines: int) -> Shop:
        if len(tensors) != 4:
            raise InputError(f"shop: expected a list of 4 tensors, found {len(tensors)}")
        return cls(tensors[0], tensors[1], tensors[2], tensors[3], machines)

    @property
    def is_batch(self) -> bool:
        return self.first_option.dim() == 2

    def rows(self, index: slice | Tensor) -> Shop:
        """Return some of the shops of a batch."""
        return Shop.from_tensors([tensor[index] for tensor in self.tensors], self.machines)

    @property
    def is_whole_and_plain(self) -> bool:
        """Whether the torch operators can take it."""
        return self.rules is None and self.boundaries is None

    @property
    def tensors(self) -> list[Tensor]:
        return [self.first_operation, self.first_option, self.option_machine, self.option_ticks]

    @property
    def device(self) -> torch.device:
        return self.first_option.device

    @property
    def jobs(self) -> int:
        return self.first_operation.shape[-1] - 1

    @property
    def operations(self) -> int:
        windows = 1 if self.boundaries is None else len(self.boundaries)
        return (self.first_option.shape[-1] - 1) // windows

    @property
    def options(self) -> int:
        return self.option_machine.shape[-1]

    @cached_property
    def job(self) -> Tensor:
        """[operations], the job of each. Padding gets the number after the last job's."""
        return _owners(self.first_operation, self.operations)

    @cached_property
    def option_operation(self) -> Tensor:
        """[options], the operation of each."""
        return _owners(self.first_option, self.options)

    def option_of(self, assignment: Tensor) -> Tensor:
        """[..., operations], the option of each; a wrong one if its machine is not eligible."""
        wanted = self._operation_keys + assignment
        found = torch.searchsorted(self._option_keys, wanted.contiguous())
        return found.clamp_(max=self.options - 1)

    def ticks_on(self, assignment: Tensor) -> Tensor:
        """[..., operations], each one's duration on its machine."""
        option = self.option_of(assignment)
        return self.option_ticks.gather(1, option) if self.is_batch else self.option_ticks[option]

    def of_options(self, reduction: Literal["amin", "sum"]) -> Tensor:
        """[operations], int64: the least or the sum of each one's durations; 0 for padding."""
        room, ticks = torch.zeros_like(self.first_option).long(), self.option_ticks.long()
        found = room.scatter_reduce(-1, self.option_operation, ticks, reduction, include_self=False)
        return found[..., :-1]  # the last has collected the padding

    @cached_property
    def is_padding(self) -> Tensor:
        """[operations], whether a shop of a batch has ended before it."""
        return self.first_option.diff() == 0

    @cached_property
    def follows_in_job(self) -> Tensor:
        """[operations - 1], whether each but the first is of the same job as the one before it."""
        return self.job.diff() == 0

    @cached_property
    def has_zero_durations(self) -> bool:
        return bool(((self.option_ticks == 0) & (self.option_operation < self.operations)).any())

    @cached_property
    def _operation_keys(self) -> Tensor:
        return torch.arange(self.operations, device=self.device) * self.machines

    @cached_property
    def _option_keys(self) -> Tensor:
        return self.option_operation * self.machines + self.option_machine


def is_ruled(instance: Instance, objective: Objective) -> bool:
    """Whether the shop needs the kernels for rules under this objective."""
    return objective.is_sum or rules_of(instance).constrain


def _owners(first: Tensor, total: int) -> Tensor:
    ends = first[..., 1:].long()
    passed = ends.new_zeros(*first.shape[:-1], total + 1)
    return passed.scatter_add_(-1, ends, torch.ones_like(ends))[..., :-1].cumsum(-1)


class Schedules(NamedTuple):
    """A batch of schedules, as int32 tensors counted in ticks."""

    assignment: Tensor  # [batch, operations], machine of each
    start: Tensor  # [batch, operations]
    tail: Tensor  # [batch, operations], the longest path after each one's end
    makespan: Tensor  # [batch]
    cost: Tensor  # [batch], the objective: int64 under rules, and otherwise `makespan` itself
    # [batch, operations] each, only if the shop `is_listed`: the list that gives the schedule, and
    # each operation's preferred operator, ANYONE or SAME_LOAD, as `timing.timed` takes them.
    order: Tensor | None = None
    attendant: Tensor | None = None

    @property
    def tensors(self) -> list[Tensor]:
        return [field for field in self if field is not None]

    def map(self, change: Callable[[Tensor], Tensor]) -> Schedules:
        return Schedules(*map(change, self.tensors))

    def schedule(self, instance: Instance, row: int | Tensor = 0) -> Schedule:
        """Return one row as a checked `Schedule`. Timing it again gives its operators' turns."""
        assignment, start = (part[row].cpu().numpy() for part in self[:2])
        if not rules_of(instance).has_operators:
            return Schedule(instance, assignment, start)
        if self.order is not None and self.attendant is not None:
            order, operator = (part[row].cpu().numpy() for part in (self.order, self.attendant))
        else:
            own = own_operators(instance)
            assert own is not None
            order, operator = start.argsort(kind="stable"), own[assignment]
        return timed(
            instance, assignment, order, operator=operator, not_before=start, puts_off=False
        )
