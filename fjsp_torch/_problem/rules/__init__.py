"""The rules that a shop adds to chains of operations on machines. See docs/rules.md.

Each module here is one kind of rule. `Rules` has the fields of them all, and needs only their
declarations to rescale, slice and compare them.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields, is_dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.rules.arcs import Arcs
from fjsp_torch._problem.rules.declarations import (
    NEVER,
    TIMES,
    Axis,
    Column,
    Part,
    Table,
    Unit,
    finer,
)
from fjsp_torch._problem.rules.due_dates import DueDates
from fjsp_torch._problem.rules.families import Families
from fjsp_torch._problem.rules.loads import Loads
from fjsp_torch._problem.rules.machines import Machines
from fjsp_torch._problem.rules.operators import Operators
from fjsp_torch._problem.rules.tools import Tools
from fjsp_torch._problem.rules.windows import Windows

if TYPE_CHECKING:
    from fjsp_torch._problem.instance import Instance

__all__ = ["COLUMNS", "NEVER", "RULES", "Rules"]


@dataclass(frozen=True, eq=False)
class Rules(Windows, DueDates, Arcs, Families, Machines, Loads, Operators, Tools):
    """All rules of a shop, in ticks. `stated.with_rules` makes them, and `rules_of` reads them."""

    @classmethod
    def plain(cls, instance: Instance) -> Rules:
        """Gives the rules of a plain shop, which ask for nothing."""
        sizes = {
            Axis.JOB: instance.num_jobs,
            Axis.OPERATION: instance.num_operations,
            Axis.OPTION: len(instance.option_machine),
            Axis.MACHINE: instance.num_machines,
        }
        values: dict[str, Any] = {}
        for name, declared in _DECLARED.items():
            if isinstance(declared, Column):
                values[name] = defaults(declared, sizes.get(declared.axis, 0))
            elif isinstance(declared, Table):
                values[name] = np.empty((0, len(declared.units)), np.int64)
            else:
                values[name] = declared.default(instance)
        values.update(family=instance.job, family_names=instance.job_names)
        return cls(**values)

    @cached_property
    def in_force(self) -> tuple[str, ...]:
        """The kinds of rule that bear on the plan, in the user's words."""
        return tuple(kind for rule in RULES for kind, holds in rule.kinds(self).items() if holds)

    @property
    def constrain(self) -> bool:
        """Whether they change which schedules are feasible. Due dates alone do not."""
        return bool(set(self.in_force) - {"due dates"})

    @property
    def can_be_missed(self) -> bool:
        return self.has_pins or self.has_longest_waits

    def horizon(self, instance: Instance) -> int:
        """Gives a time by which every schedule without needless waits has ended."""
        begin = max(
            self.earliest.max(),
            self.machine_ready.max(),
            self.last_share_from.max(),
            self.pin_start.max(initial=0, where=self.pin_start != NEVER),
            self.calendars.last_break_end,
            self.operator_calendars.last_break_end,
            self.booked[:, 2].max(initial=0),
            self.tools_held[:, 1].max(initial=0),
        )
        slowest = instance.option_ticks + self.crews.most_extra[self.crew]
        steps = np.maximum.reduceat(slowest, instance.first_option[:-1]) + self.lag
        # It can take a tick to keep two zero durations in their order.
        if self.changeovers or self.has_loads:
            steps += self.changeovers.longest_into(len(self.family_names))[self.family].clip(1)
        return int(begin) + sum(steps.tolist())

    def scaled(self, factor: int) -> Rules:
        """Gives the same rules in ticks that are `factor` times as fine."""
        changed: dict[str, Any] = {}
        for name, declared in _DECLARED.items():
            value = getattr(self, name)
            if isinstance(declared, Column) and declared.unit in TIMES:
                changed[name] = finer(value, factor)
            elif isinstance(declared, Table):
                changed[name] = value * [factor if unit in TIMES else 1 for unit in declared.units]
            elif hasattr(value, "scaled"):
                changed[name] = value.scaled(factor)
        return replace(self, **changed)

    def among(self, kept: Mapping[Axis, Bools]) -> Rules:
        """Gives the rules of some jobs, operations and options, which are numbered anew."""
        changed: dict[str, Any] = {}
        for name, declared in _DECLARED.items():
            value = getattr(self, name)
            if isinstance(declared, Table):
                changed[name] = _rows_among(value, declared, kept)
            elif declared.axis is not None and declared.axis in kept:
                mask = kept[declared.axis]
                changed[name] = value[mask] if isinstance(declared, Column) else value.among(mask)
        return replace(self, **changed)

    def padded(self, axis: Axis, count: int) -> Rules:
        """Adds machines or operators that have no rules. The caller gives them their names."""
        changed: dict[str, Any] = {}
        for name, declared in _DECLARED.items():
            if isinstance(declared, Column) and declared.axis is axis:
                changed[name] = np.append(getattr(self, name), defaults(declared, count))
            elif isinstance(declared, Part) and declared.axis is axis:
                changed[name] = getattr(self, name).padded(count)
        return replace(self, **changed)

    def __eq__(self, other: object) -> bool:
        return _same(self, other) if isinstance(other, Rules) else NotImplemented


RULES: tuple[Any, ...] = Rules.__bases__
_DECLARED: dict[str, Column | Table | Part] = {
    each.name: each.metadata["declared"] for rule in RULES for each in fields(rule)
}
COLUMNS = {name: declared for name, declared in _DECLARED.items() if isinstance(declared, Column)}


def defaults(declared: Column, count: int) -> Any:
    """Gives a column that asks for nothing. It repeats one value, so it takes no memory."""
    value = np.array(declared.default, bool if declared.unit is Unit.FLAG else np.int64)
    return np.broadcast_to(value, count)


def _rows_among(rows: Ints, declared: Table, kept: Mapping[Axis, Bools]) -> Ints:
    for place, unit in enumerate(declared.units):
        if isinstance(unit, Axis) and unit in kept:
            rows = rows[kept[unit][rows[:, place]]]
            rows[:, place] = (kept[unit].cumsum() - 1)[rows[:, place]]
    return rows


def _same(one: Any, other: Any) -> bool:
    if is_dataclass(one):
        names = (each.name for each in fields(one) if each.compare)
        return all(_same(getattr(one, name), getattr(other, name)) for name in names)
    return bool(np.array_equal(one, other) if isinstance(one, np.ndarray) else one == other)
