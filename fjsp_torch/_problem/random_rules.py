"""The rules of a random shop. `generate` says what each setting means."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise, permutations
from random import Random

import numpy as np

from fjsp_torch._problem import limits
from fjsp_torch._problem import random_resources as resources
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.random_resources import Range
from fjsp_torch._problem.stated import Changeover, StatedRules, with_rules
from fjsp_torch._problem.ticks import Exact

Streams = Callable[[str], Random]  # by the name of a rule


@dataclass(frozen=True)
class RandomRules:
    releases: Range | None
    due: tuple[float, float] | None
    weights: Range | None
    lags: Range | None
    changeovers: Range | None
    families: int
    breaks: Range | None
    no_pause: float
    branches: float
    assemblies: float
    operators: int
    skills: Range
    shifts: Range | None
    speeds: tuple[float, float] | None
    unattended: float
    tools: int
    ovens: int
    unlimited: int
    overlaps: float
    max_waits: Range | None
    operation_releases: Range | None
    pins: float

    def added_to(self, plain: Instance, seed: int) -> Instance:
        """Add the rules to a shop.

        Each rule has its own stream of random numbers, so that adding one does not change the
        others.
        """

        def stream(rule: str) -> Random:
            return Random(f"{seed} {rule}")

        jobs, operations = plain.num_jobs, plain.num_operations
        stated = StatedRules(
            release=_drawn(stream("releases"), jobs, self.releases),
            weight=_drawn(stream("weights"), jobs, self.weights),
            lag=_drawn(stream("lags"), operations, self.lags),
            pauses=dict.fromkeys(_chosen(stream("no_pause"), operations, self.no_pause), False),
            earliest=_drawn(stream("operation_releases"), operations, self.operation_releases),
            unlimited={plain.num_machines - 1 - n: True for n in range(self.unlimited)},
        )
        if self.branches:
            _branch(stated, plain, stream("branches"), self.branches)
        if self.assemblies:
            _assemble(stated, plain, stream("assemblies"), self.assemblies)
        if self.due:
            _set_due_dates(stated, plain, stream("due"), self.due)
        if self.changeovers or self.ovens:
            _change_over(stated, plain, stream("changeovers"), self.changeovers, self.families)
        if self.breaks:
            machines = plain.num_machines
            stated.breaks = _breaks(stated, plain, stream("breaks"), self.breaks, machines)
        self._add_resources(stated, plain, stream)
        self._add_timing(stated, plain, stream)
        return plain if stated == StatedRules() else with_rules(plain, stated)

    def _add_resources(self, stated: StatedRules, plain: Instance, stream: Streams) -> None:
        if self.operators:
            resources.train(stated, plain, stream("skills"), self.operators, self.skills)
        if self.shifts:
            rng = stream("shifts")
            stated.operator_breaks = _breaks(stated, plain, rng, self.shifts, self.operators)
        if self.speeds:
            resources.set_speeds(stated, plain, stream("speeds"), self.speeds)
        if self.unattended:
            resources.leave_unattended(stated, plain, stream("unattended"), self.unattended)
        if self.tools:
            resources.hand_out_tools(stated, plain, stream("tools"), self.tools)
        if self.ovens:
            resources.build_ovens(stated, plain, stream("ovens"), self.ovens)

    def _add_timing(self, stated: StatedRules, plain: Instance, stream: Streams) -> None:
        operations, rng = plain.num_operations, stream("overlaps")
        for operation in _chosen(rng, operations, self.overlaps):
            stated.overlap[operation] = Decimal(rng.choice(("0.1", "0.25", "0.5")))
        for operation, wait in _drawn(stream("max_waits"), operations, self.max_waits).items():
            stated.max_wait[operation] = stated.lag.get(operation, 0) + wait
        if self.pins:
            _pin(stated, plain, stream("pins"), self.pins)


def _drawn(rng: Random, count: int, between: Range | None) -> dict[int, Exact]:
    return {n: rng.randint(*between) for n in range(count)} if between else {}


def _chosen(rng: Random, count: int, share: float) -> list[int]:
    return [n for n in range(count) if rng.random() < share] if share else []


def _branch(stated: StatedRules, plain: Instance, rng: Random, share: float) -> None:
    """Turn jobs into stages, whose operations may run at once but follow the stage before."""
    for first, end in pairwise(plain.first_operation.tolist()):
        before, stage = [], [first]
        for operation in range(first + 1, end):
            if rng.random() >= share:
                before, stage = stage, []
            stage.append(operation)
            stated.after[operation] = before


def _assemble(stated: StatedRules, plain: Instance, rng: Random, share: float) -> None:
    """Make some jobs parts. Each goes into one assembly, which may itself be a part."""
    unused = [0]
    for job in range(1, plain.num_jobs):
        if rng.random() < share:
            stated.parts[job] = [unused.pop() for _ in range(min(rng.randint(1, 3), len(unused)))]
        unused.append(job)


def _set_due_dates(
    stated: StatedRules, plain: Instance, rng: Random, factors: tuple[float, float]
) -> None:
    """Draw due dates. A job's allowance runs from its release, or from when its parts are due."""
    for job, work in enumerate(_least_work(plain)):
        parts = (stated.due[part] for part in stated.parts.get(job, ()))
        ready = max([stated.release.get(job, 0), *parts])
        allowance = min(rng.uniform(*factors) * work, limits.MAX_TOTAL_TICKS)
        stated.due[job] = min(ready + round(allowance), limits.MAX_TOTAL_TICKS)


def _change_over(
    stated: StatedRules, plain: Instance, rng: Random, times: Range | None, families: int
) -> None:
    of_job = [f"F{rng.randint(1, families)}" for _ in range(plain.num_jobs)]
    stated.family = {operation: of_job[job] for operation, job in enumerate(plain.job.tolist())}
    if times is None:  # the families are for ovens alone
        return
    used = list(dict.fromkeys(of_job))
    count = plain.num_machines * len(used) * (len(used) - 1)
    limits.require_at_most(count, limits.MAX_CHANGEOVERS, "changeovers")
    for machine in range(plain.num_machines - len(stated.unlimited)):
        stated.machine_family[machine] = rng.choice(used)
        stated.changeovers += (
            Changeover(machine, *pair, rng.randint(*times)) for pair in permutations(used, 2)
        )


def _breaks(
    stated: StatedRules, plain: Instance, rng: Random, lengths: Range, calendars: int
) -> dict[int, list[Range]]:
    """Draw the breaks of so many machines or operators, until well after any good plan ends."""
    work, longest = _least_work(plain), max(1, int(plain.option_ticks.max()))
    needed = 2 * (sum(work) // min(calendars, plain.num_machines) + max(work))
    latest_release = int(max(stated.release.values(), default=0))
    count = 1 + (needed + latest_release) // (2 * longest)
    limits.require_at_most(count * calendars, limits.MAX_BREAKS, "breaks")
    breaks: dict[int, list[Range]] = {n: [] for n in range(calendars)}
    for calendar in breaks.values():
        end = 0
        for _ in range(count):
            begin = end + rng.randint(2 * longest, 5 * longest)
            end = begin + rng.randint(*lengths)
            calendar.append((begin, end))
    return breaks


def _pin(stated: StatedRules, plain: Instance, rng: Random, share: float) -> None:
    """Draw pins. A pinned start leaves room for the job's earlier work, but may be impossible."""
    longest = np.maximum.reduceat(plain.option_ticks, plain.first_option[:-1])
    before = longest.cumsum() - longest
    before -= before[plain.first_operation[plain.job]]
    span = sum(_least_work(plain)) // plain.num_machines
    for operation in _chosen(rng, plain.num_operations, share):
        to_machine, to_start = rng.choice([(True, False), (False, True), (True, True)])
        if to_machine:
            option = rng.randrange(*plain.first_option[operation : operation + 2].tolist())
            stated.pin_machine[operation] = int(plain.option_machine[option])
        if to_start:
            ready = stated.release.get(int(plain.job[operation]), 0) + 2 * int(before[operation])
            ready = max(ready, stated.earliest.get(operation, 0))
            stated.pin_start[operation] = ready + rng.randint(0, span)


def _least_work(plain: Instance) -> list[int]:
    """[jobs], the least work of each job."""
    shortest = np.minimum.reduceat(plain.option_ticks, plain.first_option[:-1])
    return np.add.reduceat(shortest, plain.first_operation[:-1]).tolist()
