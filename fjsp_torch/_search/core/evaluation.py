"""A batch of schedules as the user gets it: tensors in their units, on their device."""

from functools import cached_property

import numpy as np
import torch
from torch import Tensor

from fjsp_torch._ops.shop import Schedules, Shop
from fjsp_torch._ops.shops import Shops, widest_float
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.schedule import Schedule


class Evaluation:
    """What `evaluate` or `dispatch` found for each row.

    Times are in the user's units: int64, or float64 if they have decimals. Where `Shops` are
    padded, the assignment is -1, times are 0 and nothing is critical.
    """

    def __init__(
        self,
        source: Instance | Shops,
        shop: Shop,
        schedules: Schedules,
        device: torch.device,
        objective: Objective | None = None,  # None for `Shops`, which have only the makespan
    ) -> None:
        self._source, self._shop, self._schedules = source, shop, schedules
        self._device, self._objective = device, objective

    def __len__(self) -> int:
        return len(self._schedules.makespan)

    @property
    def makespan(self) -> Tensor:
        """Each row's makespan, as [batch]."""
        return self._in_units(self._schedules.makespan)

    @property
    def objective_value(self) -> Tensor:
        """Each row's objective, as [batch]. Missed pins and longest waits are not counted in it."""
        if not self._objective:
            return self.makespan
        value = self._schedules.cost.long() % 2**self._objective.value_bits
        return self._in_units(value, self._objective.decimals)

    @property
    def assignment(self) -> Tensor:
        """Each operation's machine, as [batch, operations]."""
        return self._for_user(self._padded(self._schedules.assignment, -1), torch.int64)

    @property
    def start(self) -> Tensor:
        """Each operation's start, as [batch, operations]."""
        return self._in_units(self._schedules.start)

    @property
    def end(self) -> Tensor:
        """Each operation's end after any pauses, as [batch, operations]."""
        return self._in_units(self._work_and_end[1])

    @property
    def slack(self) -> Tensor:
        """How much later each operation could end at no cost, as [batch, operations].

        The machines keep their orders. With breaks or operators it is an estimate.
        """
        return self._in_units(self._slack)

    @property
    def critical(self) -> Tensor:
        """Marks the operations that have no slack, as [batch, operations]."""
        return self._for_user(self._padded(self._slack == 0, False), torch.bool)

    def schedule(self, index: int | Tensor) -> Schedule:
        """Gives one row as a `Schedule`, which has passed the feasibility check."""
        if isinstance(self._source, Instance):
            return self._schedules.schedule(self._source, index)
        instance = self._source[int(index)]
        own = int(index), slice(instance.num_operations)
        assignment, start = (part[own].cpu().numpy() for part in self._schedules[:2])
        return Schedule(instance, assignment, start)

    @cached_property
    def _work_and_end(self) -> tuple[Tensor, Tensor]:
        """Each operation's working time and end, in ticks.

        If they depend on more than the machine, each row's schedule has to be built for them.
        """
        found = self._schedules
        if isinstance(self._source, Instance) and len(self):
            has_breaks = rules_of(self._source).calendars.last_break_end
            if has_breaks or self._shop.is_listed or rules_of(self._source).has_operators:
                plans = [self.schedule(row)._timetable for row in range(len(self))]
                both = torch.from_numpy(np.array([(plan.ticks, plan.end) for plan in plans]))
                work, end = both.to(self._shop.device).unbind(1)
                return work, end
        work = self._padded(self._shop.ticks_on(found.assignment), 0)
        return work, found.start + work

    @property
    def _slack(self) -> Tensor:
        """Every kernel's tail is the makespan less the start, the work and the slack, in ticks."""
        found, (work, end) = self._schedules, self._work_and_end
        latest_end = found.makespan[:, None]
        slack = latest_end - found.start - work - found.tail
        return self._padded(torch.minimum(slack, latest_end - end).clamp(min=0), 0)

    def _padded(self, values: Tensor, padding: int) -> Tensor:
        return values.masked_fill(self._shop.is_padding, padding)

    def _in_units(self, ticks: Tensor, decimals: int | None = None) -> Tensor:
        if isinstance(self._source, Shops):
            scale = 10**self._source._arrays.decimals
        else:
            scale = np.array([10 ** (self._source.decimals if decimals is None else decimals)])
        if scale.max() == 1:
            return self._for_user(ticks, torch.int64)
        kind = widest_float(self._device)
        by_row = torch.from_numpy(scale).to(kind).view(-1, *[1] * (ticks.dim() - 1))
        return self._for_user(ticks, kind) / by_row.to(self._device)

    def _for_user(self, values: Tensor, kind: torch.dtype) -> Tensor:
        """It makes a copy, since autograd refuses a tensor that was made in inference mode."""
        return values.to(self._device, kind, copy=True)
