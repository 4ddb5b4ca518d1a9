"""The paper's speedup: one batch of neighbours, timed one at a time and then p at a time."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import torch

from fjsp_torch._ops.backend import Backend
from fjsp_torch._ops.shop import Shop
from fjsp_torch._problem.instance import Instance
from fjsp_torch._search.construction import global_minimum
from fjsp_torch._search.evaluator import Evaluator
from fjsp_torch._search.inner import Insa
from fjsp_torch._search.moves import adjacent_options, reassigned
from fjsp_torch._search.options import Options
from fjsp_torch._search.supervision import supervised

# INSA's time grows with the square of the operations, so a large shop is sampled by its first.
SAMPLE_OPERATIONS = 2000
_RULED_OPERATIONS = 500
_MOST_ROUNDS = 15


@dataclass(frozen=True)
class Speedup:
    t_s: float  # seconds at p = 1
    t_p: float  # seconds at p
    candidates: int

    @property
    def s(self) -> float:
        return self.t_s / self.t_p


def measure_speedup(
    instance: Instance,
    *,
    inner: str | Mapping[str, Any] = "tsab",
    p: int = 128,
    backend: str = "auto",
    threads: int | None = None,
    seconds: float = 0.4,
) -> Speedup | None:
    """Time as many neighbours as fit in `seconds`, up to p. None if not even two fit.

    Both times come from one round, that with the median s, because a machine's speed drifts.
    """
    options = Options.checked(inner=inner, p=p, backend=backend, threads=threads)
    chosen = Backend.choose(backend, options.threads)
    halt = chosen.halt_flag()
    deadline = time.perf_counter() + seconds

    def watch() -> float:
        if time.perf_counter() > deadline:
            halt.fill_(1)
        return seconds / 10

    def work() -> Speedup | None:
        timed = _timer(_sample(instance), options.inner, chosen, halt)
        probe = timed(1, 1)
        affordable = int((deadline - time.perf_counter()) / (2.5 * probe))
        count = max(2, min(options.p, affordable))
        rounds: list[Speedup] = []
        for _ in range(_MOST_ROUNDS):
            latest = Speedup(timed(count, 1), timed(count, options.p), count)
            if halt.item():  # the kernels stopped early, so these times are too short
                break
            rounds.append(latest)
            if time.perf_counter() + 1.5 * (latest.t_s + latest.t_p) > deadline:
                break
        rounds.sort(key=lambda speedup: speedup.s)
        return rounds[(len(rounds) - 1) // 2] if rounds else None

    return supervised(work, chosen, watch, lambda: halt.fill_(1))


def _timer(
    instance: Instance, inner: Insa, backend: Backend, halt: torch.Tensor
) -> Callable[[int, int], float]:
    """Times `count` neighbours of the paper's first assignment, in groups of `p`."""
    shop = Shop.of(instance, backend.device)
    first = torch.tensor(global_minimum(instance)[None], dtype=torch.int32, device=shop.device)
    moves = adjacent_options(shop, first).nonzero()
    neighbours = reassigned(shop, first, moves[:SAMPLE_OPERATIONS]) if len(moves) else first

    def timed(count: int, p: int) -> float:
        batch = neighbours[torch.arange(count, device=shop.device) % len(neighbours)]
        evaluator = Evaluator(shop, backend, p, halt)
        began = time.perf_counter()
        for group in evaluator.from_scratch(inner, batch):
            last = group.makespan
        last.cpu()  # waits for the device
        return time.perf_counter() - began

    return timed


def _sample(instance: Instance) -> Instance:
    """A sample has no rules, which may tie it to the rest of the shop."""
    operations = min(SAMPLE_OPERATIONS, instance.num_operations)
    if instance.num_operations <= (_RULED_OPERATIONS if instance._rules else operations):
        return instance
    jobs, options = instance.job[operations - 1] + 1, instance.first_option[operations]
    return replace(
        instance,
        first_operation=np.append(instance.first_operation[:jobs], operations),
        first_option=instance.first_option[: operations + 1],
        option_machine=instance.option_machine[:options],
        option_ticks=instance.option_ticks[:options],
        job_names=instance.job_names[:jobs],
        operation_names=instance.operation_names[:operations],
        _rules=None,
        _past=None,
    )
