"""Machines that work in loads, as ovens do. A load is the operations that start there together."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from fjsp_torch._problem import limits
from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.rules.declarations import (
    Axis,
    Rule,
    Unit,
    column,
    part,
)

if TYPE_CHECKING:
    from fjsp_torch._problem.instance import Instance
    from fjsp_torch._problem.timetable import Timetable


@dataclass(frozen=True, eq=False)
class Loads(Rule):
    capacity: Ints = column(Axis.MACHINE, Unit.SIZE, key="capacity")  # 0 if it takes no loads
    size: Ints = column(Axis.OPERATION, Unit.SIZE, 1, key="size")
    size_decimals: int = part(lambda _: 0)

    def require_valid(self, instance: Instance) -> None:
        assert instance._rules
        for m in np.flatnonzero((self.capacity > 0) & instance._rules.unlimited)[:1]:
            name = instance.machine_names[m]
            raise InputError(f"machine {name} has a capacity, so it cannot also be unlimited")
        if max(self.capacity.max(), self.size.max()) > limits.MAX_SIZE:
            raise InputError("the capacities and sizes are too large or too fine; round them")

    @cached_property
    def has_loads(self) -> bool:
        return bool(self.capacity.any())

    def kinds(self) -> dict[str, Any]:
        return {"loads": self.has_loads}

    def size_text(self, size: int) -> str:
        return f"{Decimal(int(size)).scaleb(-self.size_decimals).normalize():f}"

    def faults(self, plan: Timetable) -> Iterator[str]:
        if not self.has_loads:
            return
        is_overfull, filled = self._overfull(plan)
        capacity = self.capacity[plan.known_machine]
        for i in plan.where(is_overfull):
            yield (
                f"the load of {plan.span(i)} has a size of {self.size_text(filled[i])}, but "
                f"{plan.machine_of(i)} takes only {self.size_text(capacity[i])}"
            )
        for what, differs in _differences_within_loads(plan).items():
            for i in plan.where(differs):
                yield (
                    f"{plan.span(i)} shares a load on {plan.machine_of(i)} with "
                    f"{plan.span(plan.load[i])}, but not its {what}"
                )

    def must_move(self, plan: Timetable) -> Bools:
        is_overfull, _ = self._overfull(plan)
        return np.any([is_overfull[plan.load], *_differences_within_loads(plan).values()], axis=0)

    def _overfull(self, plan: Timetable) -> tuple[Bools, Ints]:
        """Gives, at each load's first operation, whether the load is too large, and its size."""
        filled, capacity = np.zeros_like(plan.load), self.capacity[plan.known_machine]
        np.add.at(filled, plan.load, self.size)
        return (capacity > 0) & (filled > capacity), filled


def _differences_within_loads(plan: Timetable) -> dict[str, Bools]:
    """Marks the operations that differ from the first of their load, by what they differ in."""
    family = plan.rules.family
    return {"family": family != family[plan.load], "operators": plan.has_own_turns}
