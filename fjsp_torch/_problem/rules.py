"""What a shop asks beyond chains of operations on machines that never stop. See docs/rules.md."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.calendars import FOREVER, Calendars
from fjsp_torch._problem.changeovers import ANY, Changeovers
from fjsp_torch._problem.precedence import Precedence

NEVER = FOREVER  # the due date of a job that has none


@dataclass(frozen=True, eq=False)
class Rules:
    """In ticks. `stated.with_rules` makes and checks them; `instance.rules_of` gives any shop's."""

    release: Ints  # [jobs]
    due: Ints  # [jobs], or NEVER; below 0 if the job was due before time 0
    weight: Ints  # [jobs], in units of 10 ** -weight_decimals
    weight_decimals: int
    precedence: Precedence
    earliest: Ints  # [operations], its job's release, or later if it waits for work already begun
    lag: Ints  # [operations]
    pauses: Bools  # [operations]
    family: Ints  # [operations]
    family_names: tuple[str, ...]
    machine_family: Ints  # [machines], or ANY
    machine_ready: Ints  # [machines], when each has finished the work already begun
    changeovers: Changeovers
    calendars: Calendars

    @classmethod
    def plain(cls, first_operation: Ints, job_names: tuple[str, ...], machines: int) -> Rules:
        jobs, operations = len(job_names), first_operation[-1]
        return cls(
            release=np.zeros(jobs, np.int64),
            due=np.full(jobs, NEVER),
            weight=np.ones(jobs, np.int64),
            weight_decimals=0,
            precedence=Precedence.chains(first_operation),
            earliest=np.zeros(operations, np.int64),
            lag=np.zeros(operations, np.int64),
            pauses=np.ones(operations, bool),
            family=np.repeat(np.arange(jobs), np.diff(first_operation)),
            family_names=job_names,
            machine_family=np.full(machines, ANY),
            machine_ready=np.zeros(machines, np.int64),
            changeovers=Changeovers(np.empty((0, 4), np.int64)),
            calendars=Calendars.unbroken(machines),
        )

    @cached_property
    def in_force(self) -> tuple[str, ...]:
        """The kinds of rule that bear on the plan, in the user's words."""
        kinds = {
            "releases": self.earliest.any() or self.machine_ready.any(),
            "due dates": self.has_due_dates,
            "precedence graphs": not self.precedence.is_chains,
            "lags": self.lag.any(),
            "changeovers": bool(self.changeovers),
            "breaks": self.calendars.last_break_end > 0,
        }
        return tuple(kind for kind, holds in kinds.items() if holds)

    @property
    def constrain(self) -> bool:
        """Whether they can make a plain shop's schedule infeasible. Due dates alone cannot."""
        return bool(set(self.in_force) - {"due dates"})

    @cached_property
    def has_due_dates(self) -> bool:
        return bool((self.due != NEVER).any())

    def horizon(self, longest: Ints) -> int:
        """No schedule without needless waits ends later. `longest`: each operation's duration."""
        begin = max(self.earliest.max(), self.machine_ready.max(), self.calendars.last_break_end)
        steps = longest + self.lag
        if self.changeovers:  # a tick at least, which can keep two zero durations in their order
            steps += self.changeovers.longest_into(len(self.family_names))[self.family].clip(1)
        return int(begin) + sum(steps.tolist())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Rules):
            return NotImplemented
        return all(map(np.array_equal, self._content(), other._content()))

    def _content(self) -> list[Ints | Bools]:
        names = np.array([*self.family_names, ""], object)
        entries = self.changeovers.entries
        return [
            *(self.release, self.due, self.weight, np.array(self.weight_decimals)),
            *(self.precedence.within, self.precedence.between),
            *(self.earliest, self.lag, self.pauses, self.machine_ready),
            *(names[self.family], names[self.machine_family]),
            *(entries[:, ::3], names[entries[:, 1:3]]),
            *(self.calendars.of_machine, self.calendars.opens, self.calendars.closes),
        ]
