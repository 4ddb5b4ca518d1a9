"""The rows of operators and of tools, and what they have in common with those of machines."""

from collections.abc import Sequence

import numpy as np

from fjsp_torch._plan.stretches import Stretches
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._problem.arrays import Ints
from fjsp_torch._report import palette
from fjsp_torch._report.breaks import Breaks
from fjsp_torch._report.chart.key import DOWNTIME
from fjsp_torch._report.chart.layout import BUSY_WIDTH, JOB_POINTS, PIXEL, Layout
from fjsp_torch._report.chart.panel import BAR, CHANGEOVER, ROW, Panel
from fjsp_torch._report.rows import Rows

_SMALLEST_POINTS = 5.0


def draw_resources(panel: Panel, timeline: Timeline, layout: Layout, rows: Rows) -> None:
    """Draw the rows of the operators or of the tools.

    A bar has the colour of its job, or that of a changeover if it lies before its operation.
    """
    operation, job = rows.bars.owner, panel.instance.job[rows.bars.owner]
    bars = rows.bars._replace(owner=np.arange(len(operation)))
    is_changeover = bars.start < timeline.whole.start[operation]
    work = bars.where(~is_changeover)
    panel.title(rows.title)
    draw_ground(panel, layout, rows)
    panel.boxes(bars.where(is_changeover), rows.row, CHANGEOVER, fc=palette.CHANGEOVER)
    panel.job_boxes(work, rows.row, BAR, job, ec="white", lw=layout.edge(bars.end - bars.start))
    draw_job_names(panel, layout, work, rows.row, job)


def draw_ground(panel: Panel, layout: Layout, rows: Rows) -> None:
    """Draw the breaks, the names on the left, and the loads on the right."""
    if layout.row_height > PIXEL / 2:  # or the shading of one row would blur into the next
        breaks = Breaks(rows.calendars, layout.extent[1], layout.pixel).of_rows(rows.resource)
        panel.boxes(breaks, np.arange(len(rows)), ROW, fc=palette.BREAK, zorder=0)
        _draw_downtime(panel, layout, rows)
    named, labels = layout.named_rows[rows], layout.row_labels[rows]
    panel.aside(labels, named, -0.1)
    shares = (f"{share:.0%}" for share in rows.load.share[rows.resource[named]])
    heading_row = -0.5 - 0.12 / layout.row_height
    panel.aside(["busy", *shares], [heading_row, *named], BUSY_WIDTH - 0.2)


def _draw_downtime(panel: Panel, layout: Layout, rows: Rows) -> None:
    """Draw each downtime across all the rows of its resource."""
    resources = np.arange(len(rows.load.names))
    first, past = (rows.resource.searchsorted(resources, side) for side in ("left", "right"))
    downtime = rows.downtime.within(*layout.extent)
    if len((shown := downtime.where((past > first)[downtime.owner])).owner):
        band = np.full(len(first), ROW[0]), past - first + ROW[0]
        panel.boxes(shown, first, band, zorder=0.5, **DOWNTIME)


def draw_job_names(panel: Panel, layout: Layout, bars: Stretches, row: Ints, job: Ints) -> None:
    """Write the jobs' names on the bars. `row` and `job` have a value for each owner."""
    if layout.job_labels:
        draw_labels(panel, layout, bars, row, [layout.job_labels[j] for j in job[bars.owner]])


def draw_labels(
    panel: Panel, layout: Layout, bars: Stretches, row: Ints, labels: Sequence[str]
) -> None:
    """Write a label in the middle of each bar that has room for it."""
    width = {label: layout.lettering.width(label, JOB_POINTS) for label in set(labels)}
    widths, room = (
        np.array([width[label] for label in labels]),
        layout.inches(bars.end - bars.start),
    )
    points = JOB_POINTS * np.minimum((room - 0.035) / widths.clip(1e-9), 1)
    fits = np.flatnonzero(points >= _SMALLEST_POINTS)
    middles = np.column_stack([panel.units(bars.start + bars.end) / 2, row[bars.owner]])[fits]
    shown = [labels[bar] for bar in fits.tolist()]
    panel.lettering.stamp(panel.axes, shown, middles, panel.axes.transData, points[fits])
