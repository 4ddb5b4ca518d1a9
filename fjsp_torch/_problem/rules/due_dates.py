"""When each job is due, and how much its delay counts. No plan can break these."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.rules.declarations import (
    NEVER,
    Axis,
    Rule,
    Unit,
    column,
    part,
)


@dataclass(frozen=True, eq=False)
class DueDates(Rule):
    due: Ints = column(Axis.JOB, Unit.MOMENT, NEVER, key="due")  # below 0 if before time 0
    weight: Ints = column(Axis.JOB, Unit.WEIGHT, 1, key="weight")
    weight_decimals: int = part(lambda _: 0)

    @cached_property
    def has_due_dates(self) -> bool:
        return bool((self.due != NEVER).any())

    def kinds(self) -> dict[str, Any]:
        return {"due dates": self.has_due_dates}
