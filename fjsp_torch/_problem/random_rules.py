"""The rules of a random shop. `generate` says what each setting means."""

from dataclasses import dataclass
from itertools import pairwise, permutations
from random import Random

import numpy as np

from fjsp_torch._problem import limits
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.stated import Changeover, StatedRules, with_rules
from fjsp_torch._problem.ticks import Exact

Range = tuple[int, int]  # inclusive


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

    def added_to(self, plain: Instance, seed: int) -> Instance:
        """Each rule draws from a stream of its own, so that one more leaves the others alone."""

        def stream(rule: str) -> Random:
            return Random(f"{seed} {rule}")

        jobs, operations = plain.num_jobs, plain.num_operations
        stated = StatedRules(
            release=_drawn(stream("releases"), jobs, self.releases),
            weight=_drawn(stream("weights"), jobs, self.weights),
            lag=_drawn(stream("lags"), operations, self.lags),
            pauses=dict.fromkeys(_chosen(stream("no_pause"), operations, self.no_pause), False),
        )
        if self.branches:
            _branch(stated, plain, stream("branches"), self.branches)
        if self.assemblies:
            _assemble(stated, plain, stream("assemblies"), self.assemblies)
        if self.due:
            _set_due_dates(stated, plain, stream("due"), self.due)
        if self.changeovers:
            _change_over(stated, plain, stream("changeovers"), self.changeovers, self.families)
        if self.breaks:
            _take_breaks(stated, plain, stream("breaks"), self.breaks)
        return plain if stated == StatedRules() else with_rules(plain, stated)


def _drawn(rng: Random, count: int, between: Range | None) -> dict[int, Exact]:
    return {n: rng.randint(*between) for n in range(count)} if between else {}


def _chosen(rng: Random, count: int, share: float) -> list[int]:
    return [n for n in range(count) if rng.random() < share] if share else []


def _branch(stated: StatedRules, plain: Instance, rng: Random, share: float) -> None:
    """A job becomes stages of operations that may run at once, each after the stage before."""
    for first, end in pairwise(plain.first_operation.tolist()):
        before, stage = [], [first]
        for operation in range(first + 1, end):
            if rng.random() >= share:
                before, stage = stage, []
            stage.append(operation)
            stated.after[operation] = before


def _assemble(stated: StatedRules, plain: Instance, rng: Random, share: float) -> None:
    """A part goes into one assembly, which may itself be a part."""
    unused = [0]
    for job in range(1, plain.num_jobs):
        if rng.random() < share:
            stated.parts[job] = [unused.pop() for _ in range(min(rng.randint(1, 3), len(unused)))]
        unused.append(job)


def _set_due_dates(
    stated: StatedRules, plain: Instance, rng: Random, factors: tuple[float, float]
) -> None:
    """A job's allowance runs from its release, or from when its parts are due."""
    for job, work in enumerate(_least_work(plain)):
        parts = (stated.due[part] for part in stated.parts.get(job, ()))
        ready = max([stated.release.get(job, 0), *parts])
        allowance = min(rng.uniform(*factors) * work, limits.MAX_TOTAL_TICKS)
        stated.due[job] = min(ready + round(allowance), limits.MAX_TOTAL_TICKS)


def _change_over(
    stated: StatedRules, plain: Instance, rng: Random, times: Range, families: int
) -> None:
    of_job = [f"F{rng.randint(1, families)}" for _ in range(plain.num_jobs)]
    used = list(dict.fromkeys(of_job))
    count = plain.num_machines * len(used) * (len(used) - 1)
    limits.require_at_most(count, limits.MAX_CHANGEOVERS, "changeovers")
    stated.family = {operation: of_job[job] for operation, job in enumerate(plain.job.tolist())}
    for machine in range(plain.num_machines):
        stated.machine_family[machine] = rng.choice(used)
        stated.changeovers += (
            Changeover(machine, *pair, rng.randint(*times)) for pair in permutations(used, 2)
        )


def _take_breaks(stated: StatedRules, plain: Instance, rng: Random, lengths: Range) -> None:
    """They go on well past the end of any good plan."""
    work, longest = _least_work(plain), max(1, int(plain.option_ticks.max()))
    needed = 2 * (sum(work) // plain.num_machines + max(work))
    latest_release = int(max(stated.release.values(), default=0))
    count = 1 + (needed + latest_release) // (2 * longest)
    limits.require_at_most(count * plain.num_machines, limits.MAX_BREAKS, "breaks")
    for machine in range(plain.num_machines):
        breaks, end = [], 0
        for _ in range(count):
            begin = end + rng.randint(2 * longest, 5 * longest)
            end = begin + rng.randint(*lengths)
            breaks.append((begin, end))
        stated.breaks[machine] = breaks


def _least_work(plain: Instance) -> list[int]:
    """[jobs]"""
    shortest = np.minimum.reduceat(plain.option_ticks, plain.first_option[:-1])
    return np.add.reduceat(shortest, plain.first_operation[:-1]).tolist()
