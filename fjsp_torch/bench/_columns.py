"""What a solver reached in a given time, drawn from the journal's runs."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from statistics import fmean

from fjsp_torch._report.text import gap
from fjsp_torch.bench._cases import case
from fjsp_torch.bench._journal import PYJOBSHOP, RIVALS, Run


@dataclass(frozen=True)
class Column:
    """A solver at a time, with a run for each instance and seed."""

    solver: str
    seconds: float
    workers: int | None
    runs: dict[str, list[Run]]  # by instance
    outdone: tuple[Column, ...] = ()  # the same solver with the other worker counts

    @property
    def name(self) -> str:
        return f"{RIVALS.get(self.solver, self.solver)} {self.seconds:g} s"

    @property
    def all_runs(self) -> list[Run]:
        return [run for runs in self.runs.values() for run in runs]

    @property
    def solved(self) -> list[str]:
        """The instances for which every seed has a schedule."""
        return [instance for instance in self.runs if self.value(instance) is not None]

    def values(self, instance: str, seconds: float | None = None) -> list[float | None]:
        """Gives each seed's value, at the column's time or at an earlier one."""
        return [run.value_at(seconds or self.seconds) for run in self.runs.get(instance, [])]

    def value(self, instance: str, seconds: float | None = None) -> float | None:
        """Gives the mean over the seeds, or None if any lacks a schedule, lest the rest flatter."""
        values = self.values(instance, seconds)
        found = [value for value in values if value is not None]
        return fmean(found) if found and len(found) == len(values) else None

    def mean_gap(self, instances: Collection[str], seconds: float | None = None) -> float | None:
        """Gives the mean gap to the best known in percent, or None if any instance is unsolved."""
        gaps = []
        for instance in instances:
            value = self.value(instance, seconds)
            if value is None:
                return None
            if best := case(instance).best_known:
                gaps.append(gap(value, best))
        return fmean(gaps) if gaps else None


def gather(solver: str, seconds: float, runs: Iterable[Run]) -> Column | None:
    """Takes the worker count that solves the most instances, and then has the least mean gap."""
    long_enough = [run for run in runs if run.trial.solver == solver and _covers(run, seconds)]
    counts = dict.fromkeys(run.trial.workers for run in long_enough)
    variants = [_column(solver, seconds, workers, long_enough) for workers in counts]
    variants.sort(key=lambda column: (-len(column.solved), column.mean_gap(column.solved) or 0))
    return replace(variants[0], outdone=tuple(variants[1:])) if variants else None


def with_best_known(instances: Iterable[str]) -> list[str]:
    return [name for name in instances if case(name).best_known]


def solved_by_all(columns: list[Column], instances: list[str]) -> list[str]:
    return [name for name in instances if all(c.value(name) is not None for c in columns)]


def _covers(run: Run, seconds: float) -> bool:
    """PyJobShop gives only its last schedule, so a longer run says nothing of earlier times."""
    limit = run.trial.time_limit
    return limit == seconds or (limit > seconds and run.trial.solver != PYJOBSHOP)


def _column(solver: str, seconds: float, workers: int | None, runs: list[Run]) -> Column:
    """Takes the shortest run for each instance and seed."""
    shortest: dict[str, dict[int, Run]] = {}
    for run in sorted(runs, key=lambda run: run.trial.time_limit):
        if run.trial.workers == workers:
            shortest.setdefault(run.trial.instance, {}).setdefault(run.trial.seed, run)
    by_instance = {instance: list(by_seed.values()) for instance, by_seed in shortest.items()}
    return Column(solver, seconds, workers, by_instance)
