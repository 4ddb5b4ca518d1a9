"""A mode is one way to do an operation: on one machine, at one speed."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._search.exact.cpsat.variables import Time, Variables


@dataclass(eq=False)
class Mode:
    operation: int
    machine: int
    ticks: int
    operators: list[int]  # those who have this speed, or none if it needs nobody
    start: Time
    end: Time
    chosen: Any
    # Whether it takes a turn on its machine. In an oven only the longest of each load does.
    leads: Any
    followers: list[tuple[Mode, Any]] = field(default_factory=list)  # each with whether it joins

    @property
    def load(self) -> list[tuple[Mode, Any]]:
        """The modes that may run for its time, each with whether it does."""
        return [(self, self.leads), *self.followers]


def add_modes(
    new: Variables,
    instance: Instance,
    operation: int,
    times: tuple[Time, Time],
    hint: Schedule | None,
) -> list[Mode]:
    """Adds the operation's modes, of which exactly one is chosen."""
    rules, crews, modes = rules_of(instance), rules_of(instance).crews, []
    for option in range(*instance.first_option[operation : operation + 2]):
        machine, members = int(instance.option_machine[option]), crews.members(rules.crew[option])
        by_extra = defaultdict(list)
        for operator, extra in zip(crews.operator[members], crews.extra[members], strict=True):
            by_extra[int(extra)].append(int(operator))
        for extra, operators in (by_extra or {0: []}).items():
            is_hinted = hint and hint.assignment[operation] == machine
            chosen = new.flag(
                bool(hint and is_hinted and hint._timetable.extra[operation] == extra)
            )
            ticks = int(instance.option_ticks[option]) + extra
            modes.append(Mode(operation, machine, ticks, operators, *times, chosen, chosen))
    new.cp.add_exactly_one(mode.chosen for mode in modes)
    return modes
