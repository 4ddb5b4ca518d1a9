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

# INSA's time grows with the square of the operations, so only a large shop's first are timed.
SAMPLE_OPERATIONS = 2000
_RULED_OPERATIONS = 500
_WANTED_ROUNDS = 3  # With this many, the median leaves out one disturbed round.
_STEADY_RATIO = 1.25  # The largest s of the rounds should be at most this multiple of the least.
_NOISE = 1.1  # The gain from cores may seem to exceed their number by this factor.

Timer = Callable[[int, int, int], float]


@dataclass(frozen=True)
class Speedup:
    t_s: float  # seconds at p = 1
    t_p: float  # seconds at p
    candidates: int
    t_b: float | None = None  # seconds at p on one thread; a GPU has no such setting
    rounds: tuple[float, ...] = ()  # the s of each, in rising order; none if s is 1 by definition
    threads: int | None = None

    @property
    def s(self) -> float:
        return self.t_s / self.t_p

    @property
    def by_batching(self) -> float | None:
        """The factor of s that comes from paying for one call in place of many."""
        return self.t_s / self.t_b if self.t_b else None

    @property
    def by_cores(self) -> float | None:
        """The factor of s that comes from using several cores."""
        return self.t_b / self.t_p if self.t_b else None

    @property
    def doubt(self) -> str | None:
        """Why the figure is unsteady, if it is."""
        if len(self.rounds) == 1:
            return "there was time for one round only"
        if self.rounds and self.rounds[-1] > _STEADY_RATIO * self.rounds[0]:
            return "the rounds disagree; is the machine busy?"
        if self.threads and self.by_cores and self.by_cores > _NOISE * self.threads:
            return f"{self.threads} threads cannot gain that much; is the machine busy?"
        return None

    @property
    def spread(self) -> str:
        return f"{self.rounds[0]:.2f} to {self.rounds[-1]:.2f}" if len(self.rounds) > 1 else ""

    def __str__(self) -> str:
        if self.candidates == 1:
            return "1 at p=1, by definition"
        text = f"{self.s:.2f} times p=1"
        if self.spread:
            text += f" ({self.spread} in {len(self.rounds)} rounds)"
        if self.t_b is not None:
            text += f": {self.by_cores:.2f} from cores, {self.by_batching:.2f} from batching"
        return f"{text}; unsteady: {self.doubt}" if self.doubt else text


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
        if options.p == 1:
            once = timed(1, 1, chosen.threads)  # The probe also paid for warming up.
            on_one_thread = None if chosen.name == "cuda" else once
            return None if halt.item() else Speedup(once, once, 1, on_one_thread)
        per_round = (deadline - time.perf_counter()) / min(most_rounds, _WANTED_ROUNDS)
        affordable = int(per_round / (3.5 * probe))
        count = max(2, min(options.p, affordable))
        rounds: list[Speedup] = []
        for _ in range(most_rounds):
            began, latest = time.perf_counter(), _round(timed, count, options.p, chosen)
            if halt.item():  # The kernels stopped early, so these times are too short.
                break
            rounds.append(latest)
            # Another round would not fit.
            if began + 2.1 * (time.perf_counter() - began) > deadline:
                break
        return _median(rounds, chosen.threads) if rounds else None

    return supervised(work, chosen, watch, lambda: halt.fill_(1))


def _median(rounds: list[Speedup], threads: int) -> Speedup:
    rounds = sorted(rounds, key=lambda speedup: speedup.s)
    middle = rounds[(len(rounds) - 1) // 2]
    return replace(middle, rounds=tuple(speedup.s for speedup in rounds), threads=threads)


def _round(timed: Timer, count: int, p: int, backend: Backend) -> Speedup:
    t_s, t_p = timed(count, 1, backend.threads), timed(count, p, backend.threads)
    if backend.name == "cuda":
        return Speedup(t_s, t_p, count)
    return Speedup(t_s, t_p, count, t_b=t_p if backend.threads == 1 else timed(count, p, 1))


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
        last.cpu()  # This waits for the device.
        return time.perf_counter() - began

    return timed


def _sample(instance: Instance, operations: int) -> Instance:
    """The shop's first operations, under its rules."""
    if instance.num_operations <= operations:
        return instance
    return part_of(instance, rules_of(instance), np.arange(instance.num_operations) < operations)
