"""How a whole search gains from threads, and how much of it is serial.

The same iterations run on one thread and on all, taking turns. The serial share is the part of the
one-thread time that is spent outside the compiled kernels; Amdahl's law projects it to more cores.
As many independent processes as threads show what the machine itself can reach, since its cores may
share caches or execution units.
"""

import argparse
import multiprocessing
import time
from collections.abc import Callable
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial
from multiprocessing.synchronize import Barrier
from typing import Any
from unittest import mock

import numpy as np

from fjsp_torch import read, solve
from fjsp_torch._ops import cpu
from fjsp_torch._problem.instance import Instance
from fjsp_torch._search.driver.options import Options
from fjsp_torch.bench import _arguments
from fjsp_torch.bench._publish import hardware, markdown_table, note, publish

_PROJECTED_CORES = 16, 64
_barriers: list[Barrier] = []  # in each of the independent processes, the one that they share


class _TimedKernels:
    """Stands in for the compiled library, and adds up the time spent in it."""

    def __init__(self) -> None:
        self._library, self.seconds = cpu.library(), 0.0

    def __getattr__(self, name: str) -> Callable[..., None]:
        kernel = getattr(self._library, name)

        def timed(*arguments: object) -> None:
            began = time.perf_counter()
            kernel(*arguments)
            self.seconds += time.perf_counter() - began

        return timed


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add, usual = parser.add_argument, ["mk06", "mk10", "dpp18a"]
    add(
        "instances",
        nargs="*",
        default=usual,
        help=f"names or families (default: {' '.join(usual)})",
    )
    add("--search", default="meta2", help="(default: %(default)s)")
    add("--iterations", type=_arguments.count, default=3600, help="(default: %(default)s)")
    add("--repeats", type=_arguments.count, default=5, help="rounds (default: %(default)s)")
    _arguments.add_shared(parser, backend=None)


def run(arguments: argparse.Namespace) -> None:
    threads = Options.checked(search=arguments.search, threads=arguments.threads).threads
    setting = {"search": arguments.search, "iterations": arguments.iterations}
    setting |= {"backend": "cpu", "time_limit": None}
    rows = []
    metrics: dict[str, float] = {}
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(threads, spawn, _join, (spawn.Barrier(threads),)) as processes:
        for name in _arguments.instance_names(arguments.instances):
            note(f"timing {name}")
            instance = read(name)
            rounds = [
                _round(instance, threads, processes, setting) for _ in range(arguments.repeats)
            ]
            one, many, scaling, apart, serial = np.median(rounds, axis=0).tolist()
            measured = (f"{figure:.2f}" for figure in (one, many, scaling, apart))
            projected = (f"{1 / (serial + (1 - serial) / cores):.1f}" for cores in _PROJECTED_CORES)
            rows.append([name, *measured, f"{serial:.1%}", *projected])
            metrics |= {f"over_one_thread/{name}": scaling, f"serial_share/{name}": serial}
            metrics[f"independent_processes/{name}"] = apart
    header = ["instance", "1 thread (s)", f"{threads} threads (s)", "scaling"]
    header += [f"scaling of {threads} processes", "serial share"]
    header += [f"projected to {cores} cores" for cores in _PROJECTED_CORES]
    report = (
        f"{markdown_table(header, rows)}\n\n"
        f"search={arguments.search}, {arguments.iterations} iterations, medians of "
        f"{arguments.repeats} rounds, {hardware('cpu', threads)}. The last columns are projections "
        "from the serial share, not measurements."
    )
    publish("scaling", arguments, report, metrics)


def _round(
    instance: Instance, threads: int, processes: Executor, setting: dict[str, Any]
) -> tuple[float, ...]:
    """Return the seconds on one thread and on all, the two scalings, and the serial share."""
    kernels = _TimedKernels()
    with mock.patch.object(cpu, "library", lambda: kernels):
        one = solve(instance, threads=1, **setting).seconds
    many = solve(instance, threads=threads, **setting).seconds
    apart = processes.map(partial(_seconds_beside_others, instance), threads * [setting])
    return one, many, one / many, sum(one / each for each in apart), 1 - kernels.seconds / one


def _join(barrier: Barrier) -> None:
    """Prepare a new process. A barrier can only be handed to a process when that starts."""
    _barriers.append(barrier)


def _seconds_beside_others(instance: Instance, setting: dict[str, Any]) -> float:
    """Search on one thread, starting at the same moment as the other processes."""
    solve(instance, threads=1, backend="cpu", iterations=1)  # the first search loads much
    _barriers[0].wait()
    return solve(instance, threads=1, **setting).seconds
