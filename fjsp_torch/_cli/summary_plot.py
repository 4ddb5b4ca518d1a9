"""A sweep's picture: how good, and how parallel, each setting was."""

from __future__ import annotations

from pathlib import Path
from statistics import fmean

from matplotlib.axes import Axes

from fjsp_torch._cli.board import Outcome
from fjsp_torch._report import palette
from fjsp_torch._report.figure import Picture
from fjsp_torch._report.lettering import Lettering
from fjsp_torch._report.text import counted, gap

_MOST_ROWS = 60
_CHARTS = 7.0  # inches, beside the labels


def plot_summary(settings: list[list[Outcome]], path: Path) -> None:
    """`settings` holds the solved jobs of each. Of too many, the best are shown."""
    jobs = [job for setting in settings for job in setting]
    measure, quality = _quality(jobs)
    ranked = sorted(settings, key=lambda setting: fmean(quality[job.number] for job in setting))
    shown = settings if len(settings) <= _MOST_ROWS else ranked[:_MOST_ROWS]
    names = [" ".join(f"{key}={value}" for key, value in s[0].setting.items()) for s in shown]
    lettering = Lettering(names)
    labels = [lettering.label(name or "all runs", f"#{row}", 70) for row, name in enumerate(names)]

    left = 0.4 + 0.078 * max(map(len, labels))
    figure = Picture(left + _CHARTS, 1.8 + 0.27 * len(shown))
    first = figure.add_chart(left, right=2.9, top=0.85, bottom=0.65)
    second = figure.add_chart(left + _CHARTS - 2.6, right=0.3, top=0.85, bottom=0.65)
    _draw(first, measure, [[quality[job.number] for job in setting] for setting in shown])
    speedups = [[s for job in setting if (s := job.metrics.get("speedup"))] for setting in shown]
    _draw(second, "speedup over p=1", speedups)
    second.set_xlim(0, 1.1 * second.get_xlim()[1] if any(speedups) else 1)
    first.set_yticklabels(labels, family=lettering.fonts, parse_math=False, usetex=False)
    second.set_yticklabels([])
    cut = f"; the best {len(shown)} are shown" if shown is not settings else ""
    figure.add_heading(
        f"Sweep of {counted(len(settings), 'setting')}",
        f"{counted(len(jobs), 'run')}: a dot for each, a bar at the mean{cut}",
    )
    figure.write(path)


def _quality(jobs: list[Outcome]) -> tuple[str, dict[int, float]]:
    """A measure on which the jobs compare, whatever their instances, and each job's value."""
    value = {job.number: job.value or 0 for job in jobs}
    problem = {job.number: (job.setting.get("instance"), job.objective) for job in jobs}
    if len(set(problem.values())) == 1:
        return jobs[0].objective.replace("_", " "), value
    if all(job.metrics.get("best_known") for job in jobs):
        return "% above best known", {job.number: job.metrics["gap_percent"] or 0 for job in jobs}
    best = {problem[job]: value[job] for job in sorted(value, key=lambda job: -value[job])}
    if all(best.values()):
        above = {job: gap(value[job], best[problem[job]]) for job in value}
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
