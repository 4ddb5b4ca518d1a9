"""The paper's Table 1 on this machine: the time of one batch at p=1 and at p.

The paper is Bożejko, Uchroński and Wodecki, "Równoległa meta²heurystyka dla problemu gniazdowego
z równoległymi maszynami". It does not say how much work its times cover, so only s compares.
"""

import argparse
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any

from fjsp_torch._formats.reading import read
from fjsp_torch._problem.instance import Instance
from fjsp_torch._report import palette
from fjsp_torch._report.figure import Picture
from fjsp_torch._report.terminal import say
from fjsp_torch._search.driver.options import Options
from fjsp_torch._search.speedup import Speedup, measure_speedup
from fjsp_torch.bench import _arguments
from fjsp_torch.bench._publish import hardware, markdown_table, note, publish

PAPER_P = 128
PAPER_S = {
    **{"mk01": 9.11, "mk02": 14.52, "mk03": 47.48, "mk04": 18.10, "mk05": 4.57},
    **{"mk06": 52.76, "mk07": 31.20, "mk08": 14.04, "mk09": 38.06, "mk10": 53.74},
}


@dataclass(frozen=True)
class _Row:
    instance: Instance
    by_p: dict[int, Speedup | None]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("instances", nargs="*", default=["paper"], help="names or families (default: mk01 to mk10)")
    add(
        "--p",
        nargs="+",
        type=_arguments.count,
        default=[2, 4, 8, 16, 32, 64, PAPER_P],
        help="batch sizes to plot; the table gives the largest (default: 2 4 ... 128)",
    )
    add("--inner", default="tsab", help="insa, tsab or tsab_full (default: %(default)s)")
    add("--seconds", type=_arguments.seconds, default=1, help="for each figure (default: 1)")
    _arguments.add_shared(parser, backend="auto")


def run(arguments: argparse.Namespace) -> None:
    sizes = sorted(set(arguments.p))
    setting = {"inner": arguments.inner, "backend": arguments.backend, "threads": arguments.threads}
    caption = _caption(sizes[-1], **setting)
    names = _arguments.instance_names(arguments.instances)
    rows = _measure(names, sizes, seconds=arguments.seconds, **setting)
    at_largest = {row.instance.name: row.by_p[sizes[-1]] for row in rows}
    metrics = {f"speedup/{name}": speedup.s for name, speedup in at_largest.items() if speedup}
    publish("speedup", arguments, _table(rows, caption), metrics, _plot(rows, sizes, caption))


def print_table(
    backend: str, names: Sequence[str] = tuple(PAPER_S), inner: str = "tsab", seconds: float = 1
) -> None:
    """Measure at the paper's p and print the table, saving nothing."""
    caption = _caption(PAPER_P, inner, backend, threads=None)
    say(_table(_measure(names, [PAPER_P], inner=inner, backend=backend, seconds=seconds), caption))


def _measure(names: Sequence[str], sizes: list[int], **setting: Any) -> list[_Row]:
    rows = []
    for instance in [read(name) for name in names]:
        note(f"timing {instance.name}")
        rows.append(_Row(instance, {p: measure_speedup(instance, p=p, **setting) for p in sizes}))
    return rows


def _caption(p: int, inner: str, backend: str, threads: int | None) -> str:
    options = Options.checked(inner=inner, p=p, backend=backend, threads=threads)
    return f"inner={inner}, {hardware(backend, options.threads)}"


def _table(rows: list[_Row], caption: str) -> str:
    p = max(rows[0].by_p)
    header = ["instance", "jobs × machines", "flexibility", "operations", "candidates"]
    header += ["t_p (ms)", "t_s (ms)", "s", "spread of s", "by cores", "by batching", "paper's s"]
    cells = [_cells(row.instance, row.by_p[p]) for row in rows]
    return (
        f"{markdown_table(header, cells)}\n\n"
        f"t_s and t_p are the times for the same candidates at p=1 and at p={p}; s = t_s / t_p. "
        "They are those of the median round, and the spread is from the least s to the largest. "
        "Batching alone gives what one thread gains at that p, and cores give the rest. "
        f"Measured with {caption}.\n"
        f"The paper's s is for {PAPER_P} processors of a Tesla C870, from Table 1 of Bożejko, "
        'Uchroński and Wodecki, "Równoległa meta²heurystyka dla problemu gniazdowego z '
        'równoległymi maszynami".'
    )


def _cells(instance: Instance, speedup: Speedup | None) -> list[str]:
    shop = [instance.name, f"{instance.num_jobs} × {instance.num_machines}"]
    shop += [f"{instance.flexibility:.2f}", str(instance.num_operations)]
    measured = ["", "", "", "too slow to sample", "", "", ""]
    if speedup:
        figures = 1000 * speedup.t_p, 1000 * speedup.t_s, speedup.s
        parts = [f"{part:.2f}" if part else "" for part in (speedup.by_cores, speedup.by_batching)]
        spread = f"{speedup.spread} unsteady".strip() if speedup.doubt else speedup.spread
        measured = [str(speedup.candidates), *(f"{each:.2f}" for each in figures), spread, *parts]
    return [*shop, *measured, f"{PAPER_S[instance.name]:.2f}" if instance.name in PAPER_S else ""]


def _plot(rows: list[_Row], sizes: list[int], caption: str) -> Picture:
    figure = Picture(9, 4.8)
    axes = figure.add_chart(left=0.8, right=1.5, top=0.8, bottom=0.65)
    for row, colour, marker in zip(rows, cycle(palette.LINES), cycle("os^")):
        points = {1: 1.0} | {p: speedup.s for p, speedup in row.by_p.items() if speedup}
        name = row.instance.name
        axes.plot(list(points), list(points.values()), f"{marker}-", c=colour, ms=4, label=name)
    ticks = sorted({1, *sizes})
    axes.set_xscale("log", base=2)
    axes.set_xticks(ticks, list(map(str, ticks)))
    axes.set_ylim(bottom=0)
    axes.set_xlabel("p, the most candidates evaluated at once", size=9, color=palette.MUTED)
    axes.set_ylabel("s = t_s / t_p", size=9, color=palette.MUTED)
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize=9, frameon=False)
    figure.add_heading("Speedup against p", caption)
    return figure
