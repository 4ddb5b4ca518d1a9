"""The Gantt chart as a matplotlib figure: the machines and, with due dates, the orders below."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.patches import Patch

from fjsp_torch._plan.load import Load
from fjsp_torch._plan.orders import Orders
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._plan.times import Times
from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._report import analysis, palette
from fjsp_torch._report.figure import Picture
from fjsp_torch._report.gantt_layout import JOB_POINTS, ORDER_ROW, Layout
from fjsp_torch._report.key import DUE, MISSED, key
from fjsp_torch._report.panel import BAR, ROW, THREAD, Panel
from fjsp_torch._report.stretches import Breaks, Stretches
from fjsp_torch._report.text import headline, size

# Lengths are in inches and font sizes in points.
_TOP, _RIGHT, _WIDE_RIGHT, _AXIS, _LEGEND_LINE, _CAPTION = 0.9, 0.65, 1.4, 0.6, 0.2, 0.25
_PIXEL, _SMALLEST_POINTS = 0.008, 5.0
_CHANGEOVER, _LATE = (-0.22, 0.22), (0.24, 0.42)  # bands of a row


def draw(schedule: Schedule) -> Picture:
    """The whole chart."""
    chart = _Chart(schedule)
    chart.draw_machines()
    chart.draw_orders()
    chart.draw_legends()
    return chart.figure


class _Chart:
    def __init__(self, schedule: Schedule) -> None:
        self.schedule, self.instance = schedule, schedule.instance
        self.timeline, self.orders = Timeline(schedule), Orders.of(schedule)
        self.layout = layout = Layout(self.timeline)
        self.row = np.searchsorted(layout.machines, schedule.assignment)
        least = _PIXEL / float(layout.inches(1))
        self.breaks = Breaks(self.timeline.rules.calendars, layout.extent[1], least)
        operations = np.arange(self.instance.num_operations)
        self.whole = Stretches(operations, schedule.start_ticks, schedule.end_ticks)
        self.pieces = self.breaks.cut(self.whole, schedule.assignment)
        # Edges would hide bars that are only a few pixels wide.
        self.roomy = layout.inches(np.median(self.timeline.work)) > 0.05

        self.key, listed = key(self.timeline), len(layout.orders)
        lines = math.ceil(len(layout.legend_jobs) / layout.legend_columns)
        self.top = _TOP + _LEGEND_LINE * bool(self.key)
        self.orders_top = self.top + len(layout.machines) * layout.row_height + _AXIS + _CAPTION
        below = listed * ORDER_ROW + _AXIS if listed else _LEGEND_LINE * lines - _CAPTION
        self.right = _WIDE_RIGHT if listed else _RIGHT
        self.figure = Picture(
            layout.left + layout.width + self.right, self.orders_top + below + 0.1
        )
        outlined = "" if listed else "; the critical path is outlined"
        self.figure.add_heading(
            f"{layout.lettering.label(self.instance.name, 'Schedule', 50)}: {headline(schedule)}",
            f"{size(self.instance)}. Coloured by job{outlined}.",
            layout.lettering.fonts,
        )

    def draw_machines(self) -> None:
        """Names on the left, and the load on the right."""
        layout = self.layout
        panel = self._panel(self.top, len(layout.machines), layout.row_height)
        if layout.row_height > _PIXEL / 2:  # or the shading of one row would blur into the next
            breaks, rows = self.breaks.of_rows(layout.machines), np.arange(len(layout.machines))
            panel.boxes(breaks, rows, ROW, fc=palette.BREAK, zorder=0)
        self._draw_changeovers(panel)
        self._draw_work(panel, self.row, np.ones(self.instance.num_jobs, bool))
        if len(layout.orders):
            self._underline_late_orders(panel)
        else:
            self._outline_critical_path(panel)
        self._draw_job_names(panel)
        panel.aside(layout.machine_labels, layout.named_rows, -0.1)
        busy = Load.of(self.timeline).share[layout.machines[layout.named_rows]]
        shares = ["busy", *(f"{share:.0%}" for share in busy)]
        panel.aside(shares, [-0.5 - 0.12 / layout.row_height, *layout.named_rows], _RIGHT - 0.2)

    def draw_orders(self) -> None:
        """Each with its due date, and a line from there to its finish if it is late."""
        jobs, orders = self.layout.orders, self.orders
        if not len(jobs):
            return
        panel, rows = self._panel(self.orders_top, len(jobs), ORDER_ROW), np.arange(len(jobs))
        some = (
            "Orders"
            if len(jobs) == self.instance.num_jobs
            else f"The {len(jobs)} most urgent orders"
        )
        panel.axes.set_title(some, loc="left", size=9, color=palette.MUTED, y=1, pad=6)
        row = np.full(self.instance.num_jobs, -1)
        row[jobs] = rows
        waiting = Stretches(rows, orders.start[jobs], orders.finish[jobs])
        panel.boxes(waiting, rows, THREAD, fc=palette.GRID)
        self._draw_work(panel, row[self.instance.job], row >= 0)
        late = orders.late_by[jobs] > 0
        overdue = Stretches(rows, orders.due[jobs].clip(self.layout.extent[0]), orders.finish[jobs])
        panel.boxes(overdue.where(late), rows, _LATE, fc=palette.LATE)
        for chosen, style in ((~late, DUE), (late, MISSED)):
            panel.marks(orders.due[jobs[chosen]], rows[chosen], markersize=7, **style)
        colours = [palette.LATE if is_late else palette.INK for is_late in late]
        panel.aside(self.layout.order_labels, rows, -0.1, colour=colours)
        times = Times(self.instance)
        verdicts = [orders.verdict(job, times) for job in jobs]
        panel.aside(verdicts, rows, _WIDE_RIGHT - 0.15, colour=colours)

    def draw_legends(self) -> None:
        jobs, (width, height) = self.layout.legend_jobs, self.figure.get_size_inches()
        if jobs:
            samples = [Patch(facecolor=colour) for colour in palette.JOBS[: len(jobs)]]
            self._legend(jobs, samples, loc="lower center", ncols=self.layout.legend_columns)
        if self.key:
            corner = (0.1 / width, 1 - 0.58 / height)
            place = {"loc": "upper left", "bbox_to_anchor": corner, "ncols": len(self.key)}
            self._legend(list(self.key), list(self.key.values()), **place)

    def _panel(self, top: float, rows: int, row_height: float) -> Panel:
        layout = self.layout
        bottom = self.figure.get_size_inches()[1] - top - rows * row_height
        axes = self.figure.add_chart(layout.left, self.right, top, bottom)
        panel = Panel(axes, self.instance, layout.lettering)
        panel.frame(layout.extent, rows, layout.width)
        if self.timeline.now is not None:
            panel.now(self.timeline.now)
        return panel

    def _draw_work(self, panel: Panel, row: Ints, jobs: Bools) -> None:
        """A bar while an operation runs, and a thread through the breaks for which it pauses."""
        chosen = jobs[self.instance.job]
        paused = np.bincount(self.pieces.owner) > 1
        panel.job_boxes(self.whole.where(chosen & paused), row, THREAD)
        pieces = self.pieces.where(chosen[self.pieces.owner])
        panel.job_boxes(pieces, row, BAR, ec="white", lw=0.6 if self.roomy else 0)
        instant = pieces.where(pieces.start == pieces.end)
        panel.boxes(instant, row, BAR, fc="none", ec=palette.MUTED, lw=1)

    def _draw_changeovers(self, panel: Panel) -> None:
        timeline = self.timeline
        whole = Stretches(self.whole.owner, timeline.changeover_start, timeline.changeover_end)
        pieces = self.breaks.cut(whole.where(timeline.changeover > 0), self.schedule.assignment)
        panel.boxes(pieces, self.row, _CHANGEOVER, fc=palette.CHANGEOVER)

    def _underline_late_orders(self, panel: Panel) -> None:
        is_late = self.orders.late_by[self.instance.job] > 0
        panel.boxes(self.pieces.where(is_late[self.pieces.owner]), self.row, _LATE, fc=palette.LATE)

    def _outline_critical_path(self, panel: Panel) -> None:
        critical = np.isin(self.pieces.owner, analysis.critical_path(self.schedule))
        style = {"fc": "none", "ec": palette.INK, "lw": 1.3 if self.roomy else 0.35, "snap": None}
        panel.boxes(self.pieces.where(critical), self.row, BAR, **style)

    def _draw_job_names(self, panel: Panel) -> None:
        layout, bars = self.layout, self.pieces.longest()
        if not layout.job_labels:
            return
        job = self.instance.job[bars.owner]
        room = layout.inches(bars.end - bars.start)
        points = JOB_POINTS * np.minimum((room - 0.035) / layout.job_widths[job].clip(1e-9), 1)
        fits = points >= _SMALLEST_POINTS
        middles = np.column_stack([panel.units(bars.start + bars.end) / 2, self.row[bars.owner]])
        labels = [layout.job_labels[j] for j in job[fits]]
        layout.lettering.stamp(
            panel.axes, labels, middles[fits], panel.axes.transData, points[fits]
        )

    def _legend(self, labels: list[str], samples: Sequence[Artist], **place: Any) -> None:
        legend = self.figure.legend(
            samples,
            [""] * len(labels),  # set below: matplotlib drops labels that begin with "_"
            prop={"family": self.layout.lettering.fonts, "size": 8},
            frameon=False,
            handlelength=1.2,
            handletextpad=0.5,
            columnspacing=1.4,
            **place,
        )
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set(text=label, color=palette.INK, parse_math=False, usetex=False)
