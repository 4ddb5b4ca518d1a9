"""The best value of the objective against time."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fjsp_torch._formats.files import AnyPath
from fjsp_torch._problem.result import Result
from fjsp_torch._report import palette
from fjsp_torch._report.text import counted, number, objective_bound, objective_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_EARLIEST = 1e-3  # seconds; a logarithmic axis has no zero


def plot_convergence(result: Result, path: AnyPath, best_known: float | None = None) -> Figure:
    """Save the curve of a search, above its lower bound and the best known value."""
    from fjsp_torch._report.figure import Picture, use_log_seconds
    from fjsp_torch._report.lettering import Lettering

    objective, value = objective_name(result), number(result.objective_value)
    figure = Picture(8, 4.6)
    digits = max(map(len, [value, *(number(past) for *_, past in result._objective_history)]))
    axes = figure.add_chart(left=0.75 + 0.07 * digits, right=0.3, top=1, bottom=0.65)
    use_log_seconds(axes)
    _draw_curve(axes, result)
    for name, level, colour, dashes in (
        ("best known", best_known, palette.LINES[2], "--"),
        ("lower bound", objective_bound(result), palette.MUTED, ":"),
    ):
        if level is not None:
            axes.axhline(level, color=colour, linestyle=dashes, label=f"{name} {number(level)}")
    instance = result.schedule.instance
    axes.locator_params(axis="y", integer=isinstance(result.objective_value, int), min_n_ticks=1)
    unit = " (min)" if instance._clock else ""
    axes.set_ylabel(objective + unit, size=9, color=palette.MUTED)
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3, fontsize=9, frameon=False)

    lettering = Lettering([instance.name])
    figure.add_heading(
        f"{lettering.label(instance.name, 'Search', 40)}: {objective} {value}",
        f"{result.search} on {result.backend}, seed {result.seed}: "
        f"{counted(result.iterations, 'iteration')} in {result.seconds:.2f} s",
        lettering.fonts,
    )
    figure.write(path)
    return figure


def _draw_curve(axes: Axes, result: Result) -> None:
    points = [(seconds, value) for seconds, _, value in result._objective_history]
    points.append((result.seconds, result.objective_value))
    seconds = [max(at, _EARLIEST) for at, _ in points]
    axes.plot(
        seconds,
        [value for _, value in points],
        drawstyle="steps-post",
        color=palette.LINES[0],
        marker="o",
        markersize=3.5,
        markevery=slice(0, max(1, len(result.history))),
        label=f"best found {number(result.objective_value)}",
        zorder=3,
    )
    axes.set_xlim(min(seconds[0] / 1.3, seconds[-1] / 10), seconds[-1] * 1.15)
