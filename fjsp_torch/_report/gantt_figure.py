"""The Gantt chart as a matplotlib figure, sized to the shop and to its names."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba_array
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import ScaledTranslation

from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._report import analysis, palette
from fjsp_torch._report.figure import Picture
from fjsp_torch._report.lettering import Lettering
from fjsp_torch._report.text import number, size

# Lengths are in inches and font sizes in points.
_NARROWEST, _WIDEST, _TALLEST = 9.0, 16.0, 16.0
_THINNEST_NAMED_ROW, _THICKEST_ROW = 0.15, 0.5
_TOP, _RIGHT, _AXIS, _LEGEND_LINE = 0.9, 0.65, 0.6, 0.2
_MACHINE_POINTS, _JOB_POINTS, _SMALLEST_POINTS = 8.5, 7.5, 5.0
_BAR = 0.76  # of a row's height
_MOST_NAMED_JOBS = 300


def draw(schedule: Schedule) -> Picture:
    """The whole chart."""
    chart = _Chart(schedule)
    chart.draw_bars()
    chart.draw_job_names()
    chart.draw_machines()
    chart.draw_legend()
    return chart.figure


class _Chart:
    """The layout, which the parts of the chart share."""

    def __init__(self, schedule: Schedule) -> None:
        instance = schedule.instance
        self.schedule = schedule
        self.machines = analysis.machine_rows(schedule)
        self.row = np.searchsorted(self.machines, schedule.assignment)
        self.start = schedule.start_ticks / 10**instance.decimals
        self.end = schedule.end_ticks / 10**instance.decimals
        self.span = schedule.makespan or 1
        rows = len(self.machines)
        self.row_height = min(_THICKEST_ROW, max(5 / rows, 0.18), _TALLEST / rows)
        self._choose_labels()

        self.width = self._width_for_names()
        widest_job = max(self.job_widths, default=0)
        self.legend_columns = max(1, int(self.width / (widest_job * 8 / _JOB_POINTS + 0.5)))
        # A legend tells jobs apart only while each has a colour of its own.
        self.legend_jobs = self.job_labels if instance.num_jobs <= len(palette.JOBS) else []
        bottom = _AXIS + _LEGEND_LINE * math.ceil(len(self.legend_jobs) / self.legend_columns)
        left = 0.3 + max(self.lettering.width(m, _MACHINE_POINTS) for m in self.machine_labels)
        height = _TOP + rows * self.row_height + bottom + 0.1
        self.figure = Picture(left + self.width + _RIGHT, height)
        self.axes = self._frame(self.figure.add_chart(left, _RIGHT, _TOP, bottom + 0.1))

    def _choose_labels(self) -> None:
        instance = self.schedule.instance
        step = math.ceil(_THINNEST_NAMED_ROW / self.row_height)
        self.named_rows = np.arange(0, len(self.machines), step)
        machines = {m + 1: instance.machine_names[m] for m in self.machines[self.named_rows]}
        jobs = instance.job_names if instance.num_jobs <= _MOST_NAMED_JOBS and step == 1 else ()
        self.lettering = Lettering([instance.name, *machines.values(), *jobs])
        self.machine_labels = [self.lettering.label(name, f"#{m}") for m, name in machines.items()]
        self.job_labels = [self.lettering.label(name, f"#{j}") for j, name in enumerate(jobs, 1)]
        self.job_widths = np.array([self.lettering.width(j, _JOB_POINTS) for j in self.job_labels])

    def _width_for_names(self) -> float:
        """Wide enough for four bars in five to hold their job's name, within reason."""
        if not self.job_labels:
            return _WIDEST
        share = np.maximum((self.end - self.start) / self.span, 1e-9)
        needed = (self.job_widths[self.schedule.instance.job] + 0.04) / share
        return float(np.clip(np.quantile(needed, 0.8), _NARROWEST, _WIDEST))

    def _frame(self, axes: Axes) -> Axes:
        instance = self.schedule.instance
        axes.set(xlim=(0, self.span), ylim=(len(self.machines) - 0.5, -0.5), yticks=[])
        axes.xaxis.set_major_locator(
            MaxNLocator(14, steps=[1, 2, 5, 10], integer=not instance.decimals)
        )
        axes.spines["left"].set_visible(False)
        axes.set_xlabel("time", size=9, color=palette.MUTED)
        name = self.lettering.label(instance.name, "Schedule", length=50)
        self.figure.add_heading(
            f"{name}: makespan {number(self.schedule.makespan)}",
            f"{size(instance)}. Coloured by job; the critical path is outlined.",
            self.lettering.fonts,
        )
        return axes

    def draw_bars(self) -> None:
        top, bottom = self.row - _BAR / 2, self.row + _BAR / 2
        corners = [(self.start, top), (self.end, top), (self.end, bottom), (self.start, bottom)]
        boxes: Any = np.transpose(corners, (2, 0, 1))  # [operations, corners, 2]
        colours = to_rgba_array(palette.JOBS)[self.schedule.instance.job % len(palette.JOBS)]
        # Edges would hide bars that are only a few pixels wide.
        roomy = np.median(self.end - self.start) / self.span * self.width > 0.05
        critical = boxes[analysis.critical_path(self.schedule)]
        instant = self.start == self.end
        for bars in (
            PolyCollection(boxes, fc=colours, ec="white", lw=0.6 if roomy else 0, snap=False),
            PolyCollection(boxes[instant], fc="none", ec=palette.MUTED, lw=1),
            PolyCollection(critical, fc="none", ec=palette.INK, lw=1.3 if roomy else 0.35),
        ):
            bars.set(clip_on=False, zorder=3)
            self.axes.add_collection(bars, autolim=False)

    def draw_job_names(self) -> None:
        if not self.job_labels:
            return
        job = self.schedule.instance.job
        room = (self.end - self.start) / self.span * self.width
        scale = (room - 0.035) / np.maximum(self.job_widths[job], 1e-9)
        points = _JOB_POINTS * np.minimum(scale, 1)
        fits = points >= _SMALLEST_POINTS
        middles = np.column_stack([(self.start + self.end) / 2, self.row])[fits]
        labels = [self.job_labels[j] for j in job[fits]]
        self.lettering.stamp(self.axes, labels, middles, self.axes.transData, points[fits])

    def draw_machines(self) -> None:
        """Names on the left, utilisation on the right."""
        busy = analysis.utilisation(self.schedule)[self.machines[self.named_rows]]
        shares = ["busy", *(f"{share:.0%}" for share in busy)]
        heading_row = -0.5 - 0.09 / self.row_height
        for labels, rows, side, inches in (
            (self.machine_labels, self.named_rows, 0, -0.1),
            (shares, [heading_row, *self.named_rows], 1, _RIGHT - 0.2),
        ):
            aside = ScaledTranslation(inches, 0, self.figure.dpi_scale_trans)
            transform = self.axes.get_yaxis_transform() + aside
            places = np.array([(side, row) for row in rows])
            self.lettering.stamp(self.axes, labels, places, transform, _MACHINE_POINTS, anchor=1)

    def draw_legend(self) -> None:
        if not self.legend_jobs:
            return
        legend = self.figure.legend(
            [Patch(facecolor=colour) for colour in palette.JOBS[: len(self.legend_jobs)]],
            [""] * len(self.legend_jobs),  # set below: matplotlib drops labels that begin with "_"
            loc="lower center",
            ncols=self.legend_columns,
            prop={"family": self.lettering.fonts, "size": 8},
            frameon=False,
            handlelength=1.2,
            handletextpad=0.5,
            columnspacing=1.4,
        )
        for text, label in zip(legend.get_texts(), self.legend_jobs, strict=True):
            text.set(text=label, color=palette.INK, parse_math=False, usetex=False)
