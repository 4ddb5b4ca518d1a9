"""Shares a budget of tabu steps among a population's members and its generations."""

from __future__ import annotations

import math
from dataclasses import dataclass

# The reference budget is so many steps in all for each operation. It is best spent on so many
# members, whose children get so many steps for each operation. `for_budget` scales these.
_REFERENCE_BUDGET, _REFERENCE_MEMBERS, _REFERENCE_STEPS = 1300, 10, 2.7
_LONGEST_GENERATION = 2.0  # seconds; the best schedule is saved only between generations


@dataclass(frozen=True)
class Effort:
    members: int
    steps: int  # for each child
    scale: float = math.inf  # of the whole budget, against the reference for a shop of this size

    @classmethod
    def fixed(cls, operations: int) -> Effort:
        """With no time limit, nothing may depend on the machine's speed."""
        return cls(members=16, steps=min(5 * operations, 10**8 // operations))

    @classmethod
    def for_budget(cls, operations: int, seconds: float, rate: float, lanes: int) -> Effort:
        """Plan for a device that runs `lanes` candidates at once, each at `rate` steps a second."""
        scale = max(seconds, 0) * rate * lanes / operations / _REFERENCE_BUDGET
        turns = max(round(_REFERENCE_MEMBERS * scale**0.25 / lanes), math.ceil(2 / lanes))
        steps = _REFERENCE_STEPS * operations * scale**0.35
        longest = min(_LONGEST_GENERATION, seconds / 8) * rate / turns
        return cls(members=turns * lanes, steps=max(1, round(min(steps, longest))), scale=scale)
