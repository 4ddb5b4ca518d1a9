"""The Gantt chart as a matplotlib figure: machines, any operators and tools, and urgent orders."""

import math
from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.patches import Patch

from fjsp_torch._plan.orders import Orders
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._report import palette
from fjsp_torch._report.briefing import is_for_planner
from fjsp_torch._report.chart.bars import Bars
from fjsp_torch._report.chart.key import key
from fjsp_torch._report.chart.layout import ORDER_ROW, Layout
from fjsp_torch._report.chart.machines import draw_machines
from fjsp_torch._report.chart.orders import draw_orders
from fjsp_torch._report.chart.panel import Panel
from fjsp_torch._report.chart.resources import draw_resources
from fjsp_torch._report.figure import Picture
from fjsp_torch._report.text import headline, size

_HEADING, _AXIS, _LEGEND_LINE, _CAPTION, _FOOT = 0.9, 0.6, 0.2, 0.25, 0.1  # inches
_KEY_ENTRY = 1.25  # inches, on average


def draw(schedule: Schedule) -> Picture:
    """Draw the whole chart."""
    timeline = Timeline(schedule)
    layout = Layout(timeline)
    sheet, bars = _Sheet(timeline, layout), Bars(timeline, layout)
    sheet.add_heading()
    machines, *others = (sheet.add_panel(len(rows), layout.row_height) for rows in layout.resources)
    draw_machines(machines, timeline, layout, bars)
    for panel, rows in zip(others, layout.resources[1:], strict=True):
        draw_resources(panel, timeline, layout, rows)
    if len(layout.orders):
        orders = sheet.add_panel(len(layout.orders), ORDER_ROW)
        draw_orders(orders, Orders.of(schedule), layout, bars)
    sheet.add_legends()
    return sheet.figure


class _Sheet:
    """The figure, and where its parts lie from the top down."""

    def __init__(self, timeline: Timeline, layout: Layout) -> None:
        self._timeline, self._layout, self._key = timeline, layout, key(timeline, layout)
        self._key_columns = min(len(self._key), int(layout.width / _KEY_ENTRY))
        key_lines = math.ceil(len(self._key) / max(self._key_columns, 1))
        self._top = _HEADING + _LEGEND_LINE * key_lines  # of the next panel
        heights = [len(rows) * layout.row_height for rows in layout.resources]
        heights += [len(layout.orders) * ORDER_ROW] if len(layout.orders) else []
        bottom = self._top + sum(heights) + len(heights) * (_AXIS + _CAPTION) - _CAPTION
        bottom += _LEGEND_LINE * math.ceil(len(layout.legend_jobs) / layout.legend_columns)
        self.figure = Picture(layout.left + layout.width + layout.right, bottom + _FOOT)

    def add_heading(self) -> None:
        schedule, lettering = self._timeline.schedule, self._layout.lettering
        outlined = "" if len(self._layout.orders) else "; the critical path is outlined"
        job = "order" if is_for_planner(schedule.instance) else "job"
        self.figure.add_heading(
            f"{lettering.label(schedule.instance.name, 'Schedule', 50)}: {headline(schedule)}",
            f"{size(schedule.instance, job)}. Coloured by {job}{outlined}.",
            lettering.fonts,
        )

    def add_panel(self, rows: int, row_height: float) -> Panel:
        """Add a panel below the previous one."""
        timeline, layout, top = self._timeline, self._layout, self._top
        self._top += rows * row_height + _AXIS + _CAPTION
        bottom = self.figure.get_figheight() - top - rows * row_height
        axes = self.figure.add_chart(layout.left, layout.right, top, bottom)
        panel = Panel(axes, timeline.schedule.instance, layout.lettering)
        panel.frame(layout.extent, rows, layout.width)
        if timeline.now is not None:
            panel.now(timeline.now)
        return panel

    def add_legends(self) -> None:
        jobs, (width, height) = self._layout.legend_jobs, self.figure.get_size_inches()
        if jobs:
            colours = palette.job_colours(self._timeline.schedule.instance)
            samples = [Patch(facecolor=palette.JOBS[colour]) for colour in colours]
            self._legend(jobs, samples, loc="lower center", ncols=self._layout.legend_columns)
        if self._key:
            corner = (0.1 / width, 1 - 0.58 / height)
            place = {"loc": "upper left", "bbox_to_anchor": corner, "ncols": self._key_columns}
            self._legend(list(self._key), list(self._key.values()), **place)

    def _legend(self, labels: list[str], samples: Sequence[Artist], **place: Any) -> None:
        legend = self.figure.legend(
            samples,
            [""] * len(labels),  # set below: matplotlib drops labels that begin with "_"
            prop={"family": self._layout.lettering.fonts, "size": 8},
            frameon=False,
            handlelength=1.2,
            handletextpad=0.5,
            columnspacing=1.4,
            **place,
        )
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set(text=label, color=palette.INK, parse_math=False, usetex=False)
