"""What islands gain: on Ray against threads and separate runs, and by simulation for many.

On Ray, N islands of one thread are compared with one process of N threads, and with the best of N
separate runs of one thread. Ray and its workers start once, and that time is reported apart.

The simulation runs N islands as threads of this process. Its clock counts the process's CPU time,
divided by N, so each island gets the work of one core for the given seconds, however few cores
there are. It takes N times the seconds in CPU time, and leaves out the delays of a network.
"""

import argparse
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from statistics import mean
from types import SimpleNamespace
from typing import Any
from unittest import mock

from fjsp_torch import read
from fjsp_torch._formats import catalogue
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.result import Result
from fjsp_torch._report.text import gap
from fjsp_torch._search.core import progress
from fjsp_torch._search.driver.engine import run_search
from fjsp_torch._search.driver.options import Options
from fjsp_torch._search.islands.on_ray import ray_pool
from fjsp_torch._search.islands.pool import Pool
from fjsp_torch._search.islands.running import run_on
from fjsp_torch._search.islands.worker import Worker
from fjsp_torch.bench import _arguments
from fjsp_torch.bench._publish import markdown_table, note, processor, publish

Solver = Callable[[Instance, Options], Result]
Gaps = dict[str, dict[str, float]]  # The mean gap of each solver on each instance.


class LocalPool(Pool):
    """Workers that are objects in this process, with one thread each for the kernels."""

    def __init__(self, count: int) -> None:
        super().__init__(count, threads=1)
        self._workers = [Worker() for _ in range(count)]
        self._calls = ThreadPoolExecutor(2 * count)

    def call(self, number: int, method: str, *arguments: object) -> Future[Any]:
        return self._calls.submit(getattr(self._workers[number], method), *arguments)

    def __enter__(self) -> "LocalPool":
        return self

    def __exit__(self, *_: object) -> None:
        for number in range(len(self._workers)):
            self.call(number, "halt")
        self._calls.shutdown()


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add, usual = parser.add_argument, "(default: %(default)s)"
    add("instances", nargs="*", default=["hard"], help="names, families or sets (default: hard)")
    add("--search", default="memetic", help=usual)
    add("--seconds", type=_arguments.seconds, default=2, help=f"of each search {usual}")
    add("--seeds", type=int, nargs="+", default=[0, 1, 2], help=usual)
    add("--islands", type=_arguments.count, default=2, help=f"on Ray {usual}")
    add(
        "--simulate",
        type=_arguments.count,
        nargs="+",
        metavar="N",
        help="leave out Ray, and simulate these numbers of islands, such as 1 2 8 32",
    )
    _arguments.add_shared(parser, backend=None, with_threads=False)


def run(arguments: argparse.Namespace) -> None:
    options = Options.checked(
        search=arguments.search, time_limit=arguments.seconds, threads=1, backend="cpu"
    )
    cases = {name: _case(name) for name in _arguments.instance_names(arguments.instances)}
    measure = partial(_gaps, cases, options, arguments.seeds)
    if arguments.simulate:
        gaps = measure({f"{n} simulated": partial(simulated, n) for n in arguments.simulate})
        method = "This is a simulation: each island had that much CPU time, all in one process."
    else:
        count, began = arguments.islands, time.perf_counter()
        with ray_pool(count, 1, "cpu") as pool:
            pool.prepare(read("demo"), options, None, None)
            start_up = time.perf_counter() - began
            gaps = measure(
                {
                    f"{count} islands": partial(_on, pool, count),
                    f"{count} threads": partial(_on_threads, count),
                    f"best of {count} runs": partial(_best_of_runs, count),
                }
            )
        method = f"Starting Ray and the workers took another {start_up:.1f} s, once."
    means = {solver: mean(column.values()) for solver, column in gaps.items()}
    rows = [[name, *(f"{column[name]:.2f}%" for column in gaps.values())] for name in cases]
    rows.append(["mean gap", *(f"{value:.3f}%" for value in means.values())])
    report = (
        f"{markdown_table(['instance', *gaps], rows)}\n\n"
        f"Gaps of search={arguments.search} after {arguments.seconds:g} s, as means over the seeds "
        f"{', '.join(map(str, arguments.seeds))}, on {processor()}. {method}"
    )
    metrics = {f"gap_percent/{solver}": value for solver, value in means.items()}
    publish("islands_simulated" if arguments.simulate else "islands", arguments, report, metrics)


def _case(name: str) -> tuple[Instance, float]:
    entry = catalogue.lookup(name)
    if not (entry and entry.best_known):
        raise InputError(f"{name} has no best known makespan")
    return read(name), entry.best_known


def _gaps(
    cases: dict[str, tuple[Instance, float]],
    options: Options,
    seeds: list[int],
    solvers: dict[str, Solver],
) -> Gaps:
    """The solvers take turns, so that a drift in the machine's speed reaches them all alike."""
    gaps: Gaps = {solver: {} for solver in solvers}
    for name, (instance, best_known) in cases.items():
        note(f"solving {name}")
        rounds = [
            [solve(instance, replace(options, seed=seed)).makespan for solve in solvers.values()]
            for seed in seeds
        ]
        for column, makespans in zip(gaps.values(), zip(*rounds, strict=True), strict=True):
            column[name] = gap(mean(makespans), best_known)
    return gaps


def _on(pool: Pool, count: int, instance: Instance, options: Options) -> Result:
    return run_on(pool, instance, replace(options, islands=count))


def _on_threads(count: int, instance: Instance, options: Options) -> Result:
    return run_search(instance, replace(options, threads=count))


def _best_of_runs(count: int, instance: Instance, options: Options) -> Result:
    """The runs go one after another, so that none slows another down."""
    seeds = range(count * options.seed, count * (options.seed + 1))
    results = (run_search(instance, replace(options, seed=seed)) for seed in seeds)
    return min(results, key=lambda result: result.makespan)


def simulated(count: int, instance: Instance, options: Options) -> Result:
    with _clock_of_cores(count):
        if count == 1:
            return run_search(instance, options)
        with LocalPool(count) as pool:
            return _on(pool, count, instance, options)


@contextmanager
def _clock_of_cores(count: int) -> Iterator[None]:
    """Let searches see the time that would pass if this process's work were on so many cores."""
    clock = SimpleNamespace(perf_counter=lambda: time.process_time() / count)
    with mock.patch.object(progress, "time", clock):
        yield
