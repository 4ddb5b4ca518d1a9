"""Draws a sweep's picture, which shows each setting's quality and speedup."""

from __future__ import annotations

from pathlib import Path
from statistics import fmean

from matplotlib.axes import Axes

from fjsp_torch._cli.sweep.board import Outcome
from fjsp_torch._report import palette
from fjsp_torch._report.figure import Picture
from fjsp_torch._report.lettering import Lettering
from fjsp_torch._report.text import counted, gap

_MOST_ROWS = 60
_CHARTS = 7.0  # The two charts take this many inches beside the labels.


def plot_summary(settings: list[list[Outcome]], path: Path) -> None:
    """`settings` holds each setting's solved runs. If there are too many, the best are shown."""
    runs = [run for setting in settings for run in setting]
    measure, quality = _quality(runs)
    ranked = sorted(settings, key=lambda setting: fmean(quality[run.number] for run in setting))
    shown = settings if len(settings) <= _MOST_ROWS else ranked[:_MOST_ROWS]
    names = [" ".join(f"{key}={value}" for key, value in s[0].setting.items()) for s in shown]
    lettering = Lettering(names)
    labels = [lettering.label(name or "all runs", f"#{row}", 70) for row, name in enumerate(names)]

    left = 0.4 + 0.078 * max(map(len, labels))
    figure = Picture(left + _CHARTS, 1.8 + 0.27 * len(shown))
    first = figure.add_chart(left, right=2.9, top=0.85, bottom=0.65)
    second = figure.add_chart(left + _CHARTS - 2.6, right=0.3, top=0.85, bottom=0.65)
    _draw(first, measure, [[quality[run.number] for run in setting] for setting in shown])
    missing = [(quality[run.number], row) for row, s in enumerate(shown) for run in s if run.unmet]
    if missing:
        first.plot(*zip(*missing, strict=True), "x", color=palette.LATE, markersize=9)
    speedups = [[s for run in setting if (s := run.metrics.get("speedup"))] for setting in shown]
    _draw(second, "speedup over p=1", speedups)
    second.set_xlim(0, 1.1 * second.get_xlim()[1] if any(speedups) else 1)
    first.set_yticklabels(labels, family=lettering.fonts, parse_math=False, usetex=False)
    second.set_yticklabels([])
    cut = f"; the best {len(shown)} are shown" if shown is not settings else ""
    crosses = "; a cross where a pin or a longest wait is missed" if missing else ""
    figure.add_heading(
        f"Sweep of {counted(len(settings), 'setting')}",
        f"{counted(len(runs), 'run')}: a dot for each, a bar at the mean{crosses}{cut}",
    )
    figure.write(path)


def _quality(runs: list[Outcome]) -> tuple[str, dict[int, float]]:
    """A measure on which the runs compare, whatever their instances, and each run's value."""
    value = {run.number: run.value or 0 for run in runs}
    problem = {run.number: (run.setting.get("instance"), run.objective) for run in runs}
    if len(set(problem.values())) == 1:
        return runs[0].objective.replace("_", " "), value
    if all(run.metrics.get("best_known") for run in runs):
        return "% above best known", {run.number: run.metrics["gap_percent"] or 0 for run in runs}
    best = {problem[run]: value[run] for run in sorted(value, key=lambda run: -value[run])}
    if all(best.values()):
        above = {run: gap(value[run], best[problem[run]]) for run in value}
        return "% above the sweep's best on the instance", above
    # A tardiness of 0 is common, and nothing is a percentage of it.
    return "above the sweep's best on the instance", {j: value[j] - best[problem[j]] for j in value}


def _draw(axes: Axes, measure: str, rows: list[list[float]]) -> None:
    for row, values in enumerate(rows):
        if values:
            axes.plot(values, [row] * len(values), "o", color=palette.LINES[0], alpha=0.5)
            axes.plot(fmean(values), row, "|", color=palette.INK, markersize=13, markeredgewidth=2)
    axes.set_yticks(range(len(rows)))
    axes.set_ylim(len(rows) - 0.4, -0.6)
    axes.locator_params(axis="x", nbins=6)
    axes.set_xlabel(measure, size=9, color=palette.MUTED)
