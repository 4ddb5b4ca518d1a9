"""Finds the operations of an old plan that could still run just as it says."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from fjsp_torch._problem.arrays import Bools
from fjsp_torch._problem.rules import RULES
from fjsp_torch._problem.timetable import Timetable


def keeps_rules(plan: Timetable, rules: Iterable[Any] = RULES) -> Bools:
    """Marks the placed operations that none of these rules forces to move."""
    return plan.is_placed & ~np.any([rule.must_move(plan.rules, plan) for rule in rules], axis=0)
