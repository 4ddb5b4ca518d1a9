"""Time, memory and makespan on large shops: named ones or files, and a generated one.

Each search has a process of its own, so the peak memory is its alone, Python and torch included.
"""

import argparse
import csv
import math
import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from fjsp_torch import solve
from fjsp_torch._formats import catalogue, files
from fjsp_torch._formats.place import Place
from fjsp_torch._formats.reading import read
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.generator import generate
from fjsp_torch._problem.instance import Instance
from fjsp_torch._report.text import gap
from fjsp_torch._search.driver.options import Options
from fjsp_torch.bench import _arguments, _cases
from fjsp_torch.bench._publish import hardware, markdown_table, note, publish

_MACHINES, _OPERATIONS_A_JOB = 50, 50


@dataclass(frozen=True)
class _Figures:
    seconds: float
    peak_mib: float
    makespan: float
    lower_bound: float


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("instances", nargs="*", default=["bel00"], help="names, families or files (default: bel00)")
    add("--best-known", type=Path, metavar="CSV", help="of the files: columns name and best_known")
    add(
        "--jobs",
        type=lambda text: 0 if text == "0" else _arguments.count(text),
        default=1000,
        help=f"in a generated shop, {_OPERATIONS_A_JOB} operations each; 0: none (default: 1000)",
    )
    add("--searches", nargs="+", default=["meta2", "memetic"], help="(default: meta2 memetic)")
    add("--seconds", type=_arguments.seconds, default=10, help="time limit (default: 10)")
    add("--seed", type=int, default=0, help="of the searches (default: 0)")
    _arguments.add_shared(parser, backend="cpu")


def run(arguments: argparse.Namespace) -> None:
    setting = {"time_limit": arguments.seconds, "seed": arguments.seed}
    setting |= {"backend": arguments.backend, "threads": arguments.threads}
    options = [Options.checked(search=search, **setting) for search in arguments.searches]
    given = _best_known(arguments.best_known) if arguments.best_known else {}
    shops = [read(name) for name in _cases.names(arguments.instances)]
    if arguments.jobs:
        shops.append(generate(arguments.jobs, _MACHINES, operations=(_OPERATIONS_A_JOB,) * 2))

    rows = []
    metrics: dict[str, float] = {}
    for shop, search in product(shops, arguments.searches):
        note(f"solving {shop.name} with {search}")
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as child:
            figures = child.submit(_measure, shop, search=search, **setting).result()
        rows.append(_cells(shop, search, figures, given))
        metrics |= {f"{name}/{shop.name}_{search}": value for name, value in vars(figures).items()}

    header = ["instance", "operations", "search", "seconds", "peak memory (MiB)", "makespan"]
    header += ["lower bound", "above bound", "best known", "gap"]
    report = (
        f"{markdown_table(header, rows)}\n\n"
        f"time_limit={arguments.seconds:g}, seed={arguments.seed}, "
        f"{hardware(arguments.backend, options[0].threads)}. Seconds are of search; memory "
        "is the whole process's."
    )
    publish("large", arguments, report, metrics)


def _best_known(path: Path) -> dict[str, int]:
    rows = csv.DictReader(
        files.load(path, Place(str(path))).decode("utf-8-sig", "replace").splitlines()
    )
    try:
        return {row["name"]: int(row["best_known"]) for row in rows}
    except (KeyError, TypeError, ValueError):
        raise InputError(
            f"{path}, line {rows.line_num}: expected a name and a whole best_known"
        ) from None


def _measure(instance: Instance, **setting: Any) -> _Figures:
    result = solve(instance, **setting)
    return _Figures(result.seconds, _peak_mib(), result.makespan, result.lower_bound)


def _peak_mib() -> float:
    if sys.platform == "win32":
        return math.nan
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def _cells(shop: Instance, search: str, figures: _Figures, given: dict[str, int]) -> list[str]:
    def against(reference: float) -> list[str]:
        return [str(reference), f"{gap(figures.makespan, reference):.2f}%"]

    entry = catalogue.lookup(shop.name)
    best = given.get(shop.name, entry.best_known if entry else None)
    return [
        *(shop.name, f"{shop.num_operations:,}", search),
        *(f"{figures.seconds:.2f}", f"{figures.peak_mib:.0f}", str(figures.makespan)),
        *against(figures.lower_bound),
        *(against(best) if best else ["", ""]),
    ]
