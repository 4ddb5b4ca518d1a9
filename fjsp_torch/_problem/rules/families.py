"""Families of operations, and the changeovers that a machine needs between them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from fjsp_torch._problem.arrays import Bools, Ints, Ticks
from fjsp_torch._problem.changeovers import ANY, Changeovers
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.rules.declarations import (
    Axis,
    Rule,
    ToTicks,
    Unit,
    column,
    marked,
    part,
)

if TYPE_CHECKING:
    from fjsp_torch._problem.instance import Instance
    from fjsp_torch._problem.stated import StatedRules
    from fjsp_torch._problem.timetable import Timetable


@dataclass(frozen=True, eq=False)
class Families(Rule):
    family: Ints = column(Axis.OPERATION, Unit.NAME)  # In a plain shop, each job is a family.
    family_names: tuple[str, ...] = part(lambda _: ())
    machine_family: Ints = column(Axis.MACHINE, Unit.NAME, ANY)  # what it is set up for at first
    changeovers: Changeovers = part(lambda _: Changeovers(np.empty((0, 4), np.int64)))

    @staticmethod
    def built(plain: Instance, stated: StatedRules, ticks: ToTicks) -> dict[str, Any]:
        """An entry for a family that no operation or machine has is left out."""
        names = [stated.family.get(i, plain.job_names[j]) for i, j in enumerate(plain.job.tolist())]
        of_machines = [stated.machine_family.get(machine) for machine in range(plain.num_machines)]
        known = tuple(name for name in dict.fromkeys([*names, *of_machines]) if name is not None)
        number: dict[str | None, int] = {None: ANY, **{name: n for n, name in enumerate(known)}}
        used = [one for one in stated.changeovers if one.before in number and one.after in number]
        rows = [
            (ANY if machine is None else machine, number[before], number[after])
            for machine, before, after, _ in used
        ]
        entries = np.array(rows, np.int64).reshape(-1, 3)
        entries = np.column_stack([entries, ticks(entry.time for entry in used)])
        unlimited = tuple(sorted(machine for machine, given in stated.unlimited.items() if given))
        return {
            "family": np.array([number[name] for name in names]),
            "family_names": known,
            "machine_family": np.array([number[name] for name in of_machines]),
            "changeovers": Changeovers.of(entries, exempt=unlimited),
        }

    def require_valid(self, instance: Instance) -> None:
        machine, *_, ticks = self.changeovers.entries.T
        for m in machine[np.isin(machine, self.changeovers.exempt) & (ticks > 0)][:1]:
            name = instance.machine_names[m]
            raise InputError(f"machine {name} is unlimited, so it can have no changeovers")

    def kinds(self) -> dict[str, Any]:
        return {"changeovers": self.changeovers}

    def faults(self, plan: Timetable) -> Iterator[str]:
        if not self.changeovers:
            return
        after, before, is_first, free = plan.queues
        is_short, left = self._short_changeovers(plan)
        for place in np.flatnonzero(is_short & (plan.start[after] >= free)):
            i, names = after[place], self.family_names
            initial = self.machine_family[plan.machine[i]]
            family = initial if is_first[place] else self.family[before[place]]
            with_operator = " with an operator" if plan.is_manned[i] else ""
            yield (
                f"{plan.span(i)} leaves {plan.machine_of(i)} {plan.time(left[place])} of the "
                f"{plan.time(plan.changeover[i])} that it needs{with_operator} to change over from "
                f"{names[family]} to {names[self.family[i]]}"
            )

    def must_move(self, plan: Timetable) -> Bools:
        is_short, _ = self._short_changeovers(plan)
        return marked(plan, plan.queues.operation[is_short])

    def _short_changeovers(self, plan: Timetable) -> tuple[Bools, Ticks]:
        """Says which places in `plan.queues` leave too little time, and how much each leaves."""
        after, _, _, free = plan.queues
        left = plan.time_to_change_over(after, free)
        return left < plan.changeover[after], left
