"""The paper's speedup: one batch of neighbours, timed one at a time and then p at a time."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import torch

from fjsp_torch._conf import DEFAULT
from fjsp_torch._ops.backend import Backend
from fjsp_torch._ops.shop import Shop, is_ruled
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.remainder import part_of
from fjsp_torch._search.core.construction import global_minimum
from fjsp_torch._search.core.evaluator import Evaluator
from fjsp_torch._search.core.inner import Insa
from fjsp_torch._search.driver.options import Options
from fjsp_torch._search.driver.supervision import set_torch_threads, supervised
from fjsp_torch._search.paper.moves import adjacent_options, reassigned

# INSA's time grows with the square of the operations, so a large shop is sampled by its first.
SAMPLE_OPERATIONS = 2000
_RULED_OPERATIONS = 500

Timer = Callable[[int, int, int], float]


@dataclass(frozen=True)
class Speedup:
    t_s: float  # seconds at p = 1
    t_p: float  # seconds at p
    candidates: int
    t_b: float | None = None  # seconds at p on one thread; a GPU has no such setting

    @property
    def s(self) -> float:
        return self.t_s / self.t_p

    @property
    def by_batching(self) -> float | None:
        """The factor of s that comes from paying for one call in place of many."""
        return self.t_s / self.t_b if self.t_b else None

    @property
    def by_cores(self) -> float | None:
        """The other factor."""
        return self.t_b / self.t_p if self.t_b else None


def measure_speedup(
    instance: Instance,
    *,
    objective: str = DEFAULT["objective"],
    inner: str | Mapping[str, Any] = DEFAULT["inner"],
    p: int = DEFAULT["p"],
    backend: str = DEFAULT["backend"],
    threads: int | None = DEFAULT["threads"],
    seconds: float = 0.4,
    most_rounds: int = 15,
) -> Speedup | None:
    """Time as many neighbours as fit in `seconds`, up to p. None if not even two fit.

    All times come from one round, that with the median s, because a machine's speed drifts.
    """
    options = Options.checked(
        objective=objective, inner=inner, p=p, backend=backend, threads=threads
    )
    goal = Objective.of(instance, objective)
    ruled = is_ruled(instance, goal)
    chosen = Backend.choose(backend, options.threads, ruled=ruled)
    halt = chosen.halt_flag()
    deadline = time.perf_counter() + seconds

    def watch() -> float:
        if time.perf_counter() > deadline:
            halt.fill_(1)
        return seconds / 10

    def work() -> Speedup | None:
        sample = _sample(instance, _RULED_OPERATIONS if ruled else SAMPLE_OPERATIONS)
        timed = _timer(sample, Objective.of(sample, goal.name), options.inner, chosen, halt)
        probe = timed(1, 1, chosen.threads)
        affordable = int((deadline - time.perf_counter()) / (3.5 * probe))
        count = max(2, min(options.p, affordable))
        rounds: list[Speedup] = []
        for _ in range(most_rounds):
            began, latest = time.perf_counter(), _round(timed, count, options.p, chosen)
            if halt.item():  # the kernels stopped early, so these times are too short
                break
            rounds.append(latest)
            if began + 2.5 * (time.perf_counter() - began) > deadline:  # no room for another
                break
        rounds.sort(key=lambda speedup: speedup.s)
        return rounds[(len(rounds) - 1) // 2] if rounds else None

    return supervised(work, chosen, watch, lambda: halt.fill_(1))


def _round(timed: Timer, count: int, p: int, backend: Backend) -> Speedup:
    t_s, t_p = timed(count, 1, backend.threads), timed(count, p, backend.threads)
    if backend.name == "cuda":
        return Speedup(t_s, t_p, count)
    is_serial = backend.threads == 1 or p == 1
    return Speedup(t_s, t_p, count, t_b=t_p if is_serial else timed(count, p, 1))


def _timer(
    instance: Instance, objective: Objective, inner: Insa, backend: Backend, halt: torch.Tensor
) -> Timer:
    """Times `count` neighbours of the paper's first assignment, in groups of `p`, on `threads`."""
    shop = Shop.of(instance, backend.device, objective)
    first = torch.tensor(global_minimum(instance)[None], dtype=torch.int32, device=shop.device)
    moves = adjacent_options(shop, first).nonzero()
    neighbours = reassigned(shop, first, moves[:SAMPLE_OPERATIONS]) if len(moves) else first

    def timed(count: int, p: int, threads: int) -> float:
        batch = neighbours[torch.arange(count, device=shop.device) % len(neighbours)]
        evaluator = Evaluator(shop, replace(backend, threads=threads), p, halt)
        set_torch_threads(evaluator.backend)
        began = time.perf_counter()
        for group in evaluator.from_scratch(inner, batch):
            last = group.makespan
        last.cpu()  # waits for the device
        return time.perf_counter() - began

    return timed


def _sample(instance: Instance, operations: int) -> Instance:
    """The shop's first operations, under its rules."""
    if instance.num_operations <= operations:
        return instance
    return part_of(instance, rules_of(instance), np.arange(instance.num_operations) < operations)
