"""Throughput of the CPU kernels against a baseline that recomputes all heads and tails each step.

The baseline is the same source, in the same library, but for the function that applies a move.
The timings take turns, and each figure is the median over those rounds.
"""

import argparse
import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import torch

from fjsp_torch._formats.reading import read
from fjsp_torch._ops import cpu
from fjsp_torch._ops.shop import Shop
from fjsp_torch._ops.task import Task
from fjsp_torch._problem.instance import Instance
from fjsp_torch._search.core.evaluator import order_of
from fjsp_torch._search.core.penalties import Costs
from fjsp_torch._search.driver.options import Options
from fjsp_torch._search.solve import solve
from fjsp_torch.bench import _arguments
from fjsp_torch.bench._publish import hardware, markdown_table, publish

_STEPS = 1500


@dataclass(frozen=True)
class _Work:
    unit: str
    count: int
    task: Task


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("instances", nargs="*", default=["mk10"], help="names or families (default: mk10)")
    add("--batch", type=_arguments.count, default=64, help="candidates (default: %(default)s)")
    add("--repeats", type=_arguments.count, default=11, help="rounds (default: %(default)s)")
    _arguments.add_shared(parser, backend=None)


def run(arguments: argparse.Namespace) -> None:
    threads = Options.checked(threads=arguments.threads).threads
    rows, metrics = [], {}
    for name in _arguments.instance_names(arguments.instances):
        for work in _workloads(read(name), arguments.batch):
            rounds = work.count / _seconds(work.task, threads, arguments.repeats)
            baseline, one, many = (f"{rate:,.0f}" for rate in np.median(rounds, axis=0))
            ratio, scaling = np.median(rounds[:, 1:] / rounds[:, :-1], axis=0).tolist()
            rows.append([name, work.unit, baseline, one, f"{ratio:.2f}", many, f"{scaling:.2f}"])
            metrics[f"over_baseline/{name}_{work.task.kernel}"] = ratio
            metrics[f"over_one_thread/{name}_{work.task.kernel}"] = scaling
    header = ["instance", "per second", "baseline", "1 thread", "ratio"]
    header += [f"{threads} threads", "scaling"]
    report = f"{markdown_table(header, rows)}\n\nMeasured with {hardware('cpu', threads)}."
    publish("kernels", arguments, report, metrics)


def _workloads(instance: Instance, batch: int) -> Iterator[_Work]:
    """Each starts from a good assignment. A search that ends before its last step is left out."""
    shop = Shop.of(instance)
    good = solve(instance, search="memetic", backend="cpu", time_limit=None, iterations=1).schedule
    assignment = torch.tensor(good.assignment, dtype=torch.int32).repeat(batch, 1)
    yield _Work("INSA schedules", 8 * batch, Task("insa", shop, assignment.repeat(8, 1)))

    first = cpu.run(Task("insa", shop, assignment), threads=1)
    order = order_of(first.start, shop.ticks_on(assignment))
    endless = {"steps": _STEPS, "tenure": 8, "patience": _STEPS, "period": 0}
    tsab = Task("tsab", shop, assignment, order, parameters=endless)
    # TSAB stops early only at a path of one job or one machine.
    ticks = shop.ticks_on(assignment)[0].numpy()
    loads = np.bincount(assignment[0], ticks).max(), np.bincount(instance.job, ticks).max()
    if cpu.run(tsab, threads=1).makespan[0] > max(loads):
        yield _Work("TSAB iterations", batch * _STEPS, tsab)

    seed = torch.arange(batch, dtype=torch.int32)
    penalty = torch.tensor(Costs(instance).penalties(0.5, int(first.makespan[0])))
    parameters = {"steps": _STEPS, "tenure": 2}
    tabu = Task("tabu", shop, assignment, order, None, seed, penalty, parameters=parameters)
    yield _Work("reassigning tabu iterations", batch * _STEPS, tabu)


def _seconds(task: Task, threads: int, repeats: int) -> np.ndarray:
    """Gives [repeats, 3], the seconds of the baseline, of one thread, and of all threads."""

    def timed(entry: str, count: int) -> float:
        began = time.perf_counter()
        cpu.run(task, count, entry)
        return time.perf_counter() - began

    rivals = ((f"{task.kernel}_baseline", 1), (task.kernel, 1), (task.kernel, threads))
    return np.array([[timed(*rival) for rival in rivals] for _ in range(repeats)])
