"""Batches of different small shops: what `evaluate` costs, and how fast `solve_many` labels them.

The shops have 10 jobs of 4 to 6 operations and 5 machines, in the style of Song, Chen, Li and Cao
(2023). Labels are compared on a sample, with the best makespan that any run here found for it.
"""

import argparse
import math
import time
from collections.abc import Callable
from functools import partial
from statistics import fmean, median
from typing import Any

import numpy as np
import torch
from torch import Tensor

from fjsp_torch._conf import defaults
from fjsp_torch._ops.shop import Shop
from fjsp_torch._ops.shops import Shops
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.result import Result
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._report.text import gap
from fjsp_torch._search.core.evaluation import Evaluation
from fjsp_torch._search.driver.options import Options
from fjsp_torch._search.evaluate import evaluate
from fjsp_torch._search.exact.cpsat import require_ortools, run_cpsat
from fjsp_torch._search.solve import solve
from fjsp_torch._search.solve_many import solve_many
from fjsp_torch.bench import _arguments
from fjsp_torch.bench._publish import hardware, markdown_table, note, publish

_JOBS, _MACHINES, _LONGEST_JOB = 10, 5, 6
_STEPS = 100  # Each search within `evaluate` takes this many steps.
_LOOP_SHARES = (1 / 4, 1 / 2, 1)  # The loops over `solve` get these shares of --seconds.
# CP-SAT gets this multiple of --seconds, on this share of the sample.
_CPSAT_FACTOR, _CPSAT_SHARE = 10, 1 / 3

Metrics = dict[str, float]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add, count = parser.add_argument, _arguments.count
    add("--shops", type=count, default=1024, help="batch size (default: %(default)s)")
    add("--sample", type=count, default=90, help="shops to compare (default: %(default)s)")
    add(
        "--seconds",
        type=_arguments.seconds,
        default=0.24,
        help="the longest `solve` (default: %(default)s)",
    )
    add("--repeats", type=count, default=15, help="rounds of `evaluate` (default: %(default)s)")
    add("--seed", type=count, default=1, help="the shops' seed (default: %(default)s)")
    _arguments.add_shared(parser, backend=None)


def run(arguments: argparse.Namespace) -> None:
    require_ortools()
    threads = Options.checked(threads=arguments.threads).threads
    shops = _random_shops(arguments.shops, arguments.seed)
    metrics: Metrics = {}
    parts = [
        _evaluating(shops, arguments.repeats, threads, metrics),
        _labelling(shops, arguments.sample, arguments.seconds, threads, metrics),
        f"Measured with {hardware('cpu', threads)}.",
    ]
    publish("shops", arguments, "\n\n".join(parts), metrics)


def _random_shops(count: int, seed: int) -> Shops:
    """An operation takes within a fifth of its own mean time, from 1 to 20, on 1 to 5 machines."""
    rng, shape = np.random.default_rng(seed), (count, _JOBS * _LONGEST_JOB, _MACHINES)
    job_lengths = rng.integers(4, _LONGEST_JOB, (count, _JOBS), endpoint=True)
    mean, options = (rng.integers(1, most + 1, (*shape[:2], 1)) for most in (20, _MACHINES))
    times = rng.integers((8 * mean + 5) // 10, ((12 * mean + 5) // 10).clip(max=20) + 1, shape)
    exists = np.arange(shape[1]) < job_lengths.sum(1, keepdims=True)
    can_run = (rng.random(shape).argsort(2) < options) & exists[..., None]
    return Shops.from_dense(times * can_run, job_lengths)


def _seconds(call: Callable[[], object], times: int = 3) -> float:
    """Gives the mean time of so many calls, after one that is not timed."""
    call()
    began = time.perf_counter()
    for _ in range(times):
        call()
    return (time.perf_counter() - began) / times


def _evaluating(shops: Shops, repeats: int, threads: int, metrics: Metrics) -> str:
    """Each round takes another of the shops as the single one."""
    rows = []
    for inner in ("none", "insa", "tsab", "tabu"):
        note(f"evaluate with inner={inner}")
        call = partial(_evaluation, inner=inner, threads=threads)
        first = _random_schedules(shops, threads)
        together, same = call(shops, first)(), 0
        for i, shop in enumerate(shops):
            same += together.schedule(i) == call(shop, first, rows=slice(i, i + 1))().schedule(0)
        rounds = []
        for turn in range(repeats):
            copies = shops[[turn % len(shops)] * len(shops)]
            one, own = copies[0], _random_schedules(copies, threads)
            batches = call(shops, first), call(one, own)
            singles = call(one, own, rows=slice(1)), _operator(one, own, inner)
            rounds.append([*map(_seconds, batches), *(_seconds(each, 50) for each in singles)])
        different, of_one, row, raw = np.median(rounds, 0)
        of_batch, of_row = np.median([(a / b, c / d) for a, b, c, d in rounds], 0)
        metrics |= {f"shops_over_rows/{inner}": of_batch, f"row_over_operator/{inner}": of_row}
        cells = [f"{1e3 * different:.1f}", f"{1e3 * of_one:.1f}", f"{of_batch:.2f}", f"{same:,}"]
        rows.append([inner, *cells, f"{1e6 * row:.0f}", f"{1e6 * raw:.0f}", f"{of_row:.2f}"])
    header = ["inner", f"{len(shops):,} shops, ms", "rows of one, ms", "ratio", "same as alone"]
    return markdown_table([*header, "one row, µs", "operator, µs", "ratio"], rows)


def _random_schedules(shops: Shops, threads: int) -> tuple[Tensor, Tensor]:
    """Random assignments, and the starts that INSA gives them."""
    times = shops.to_dense()[0]
    drawn = torch.rand(times.shape, generator=torch.Generator().manual_seed(0))
    assignment = drawn.where(times > 0, -1).argmax(2)
    return assignment, evaluate(shops, assignment, "insa", threads=threads).start


def _evaluation(
    source: Shops | Instance,
    first: tuple[Tensor, Tensor],
    inner: str,
    threads: int,
    rows: slice = slice(None),
) -> Callable[[], Evaluation]:
    """A call of `evaluate`. Only "none" and "tabu" are given the starts."""
    own = rows, slice(source.num_operations if isinstance(source, Instance) else None)
    assignment, start = (part[own].contiguous() for part in first)
    given = start if inner in ("none", "tabu") else None
    return partial(evaluate, source, assignment, inner, start=given, steps=_STEPS, threads=threads)


def _operator(instance: Instance, first: tuple[Tensor, Tensor], inner: str) -> Callable[[], object]:
    """The call of a torch operator that does the same for one row, with its tensors made ahead."""
    assignment, start = (part[:1, : instance.num_operations].int() for part in first)
    order, seed = start.argsort(stable=True).int(), torch.zeros(1, dtype=torch.int32)
    given = Shop.of(instance).tensors, instance.num_machines, assignment
    tsab = {key: value for key, value in defaults("tsab", "inner").items() if key != "name"}
    operators = torch.ops.fjsp_torch
    return {
        "none": partial(operators.insa, *given, order),
        "insa": partial(operators.insa, *given),
        "tsab": partial(operators.tsab, *given, **tsab | {"steps": _STEPS}),
        "tabu": partial(operators.tabu, *given, order, seed, _STEPS, 2),
    }[inner]


def _labelling(shops: Shops, count: int, seconds: float, threads: int, metrics: Metrics) -> str:
    sample, runs = list(shops[:count]), {}

    def measure(name: str, label: Callable[[], list[Result]]) -> None:
        note(name)
        began = time.perf_counter()
        makespans = [result.makespan for result in label()]
        runs[name] = (time.perf_counter() - began) / len(makespans), makespans[: len(sample)]

    def loop(limit: float) -> list[Result]:
        options: dict[str, Any] = {"search": "memetic", "backend": "cpu", "threads": threads}
        return [solve(shop, time_limit=limit, **options) for shop in sample]

    measure("solve_many", partial(solve_many, shops, threads=threads))
    longer = partial(solve_many, sample, time_limit=2 * seconds, threads=threads, seed=1)
    measure(f"solve_many, time_limit={2 * seconds:g}", longer)
    for limit in (share * seconds for share in _LOOP_SHARES):
        measure(f"a loop over solve, memetic, time_limit={limit:g}", partial(loop, limit))

    note("CP-SAT")
    (ours, labels), limit = runs["solve_many"], _CPSAT_FACTOR * seconds
    began = time.perf_counter()
    curves = [
        _cpsat(shop, limit, threads) for shop in sample[: math.ceil(_CPSAT_SHARE * len(sample))]
    ]
    spent = time.perf_counter() - began
    best = np.min([makespans for _, makespans in runs.values()], 0).astype(float)
    reached = [min(curve, default=math.inf) for curve in curves]
    best[: len(curves)] = np.minimum(best[: len(curves)], reached)
    runs[f"CP-SAT, time_limit={limit:g}"] = spent / len(curves), reached
    rows = []
    for name, (each, makespans) in runs.items():
        mean_gap = fmean(map(gap, makespans, best))
        rows.append(
            [
                name,
                str(len(makespans)),
                f"{mean_gap:.3f}%",
                f"{1e3 * each:.1f}",
                f"{each / ours:.1f}",
            ]
        )
    metrics |= {"label_seconds": ours, "label_gap": fmean(map(gap, labels, best))}

    to_match = [
        min((at for makespan, at in curve.items() if makespan <= label), default=limit)
        for curve, label in zip(curves, labels, strict=False)
    ]
    header = ["labels by", "shops compared", "above the best", "ms a shop", "times solve_many's"]
    return (
        f"{markdown_table(header, rows)}\n\n"
        f"solve_many labelled {len(shops):,} shops in {ours * len(shops):.1f} s. "
        f"CP-SAT matched its label on {sum(at < limit for at in to_match)} of {len(curves)} within "
        f"its limit. With the rest counted at that limit, it took {1e3 * fmean(to_match):,.0f} ms "
        f"a shop in the mean, and {1e3 * median(to_match):,.0f} in the median."
    )


def _cpsat(instance: Instance, limit: float, workers: int) -> dict[float, float]:
    """Maps each makespan that CP-SAT reached to the seconds that it took."""
    reached, began = {}, time.perf_counter()

    def record(schedule: Schedule) -> None:
        reached[schedule.makespan] = time.perf_counter() - began

    objective = Objective.of(instance)
    run_cpsat(instance, objective, time_limit=limit, workers=workers, seed=0, on_schedule=record)
    return reached
