"""The chart's upper part: a row for each machine."""

import numpy as np

from fjsp_torch._plan.load import Load
from fjsp_torch._plan.orders import Orders
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._problem.arrays import Ints
from fjsp_torch._report import analysis, palette
from fjsp_torch._report.chart.bars import Bars
from fjsp_torch._report.chart.layout import BUSY_WIDTH, JOB_POINTS, PIXEL, Layout
from fjsp_torch._report.chart.panel import BAR, CHANGEOVER, ROW, UNDERLINE, Panel
from fjsp_torch._report.stretches import Stretches

_SMALLEST_POINTS = 5.0


def draw_machines(panel: Panel, timeline: Timeline, layout: Layout, bars: Bars) -> None:
    """With due dates, late orders are underlined. Without, the critical path is outlined."""
    schedule, pieces = timeline.schedule, bars.pieces
    row = np.searchsorted(layout.machines, schedule.assignment)
    if layout.row_height > PIXEL / 2:  # or the shading of one row would blur into the next
        breaks, rows = bars.breaks.of_rows(layout.machines), np.arange(len(layout.machines))
        panel.boxes(breaks, rows, ROW, fc=palette.BREAK, zorder=0)
    panel.boxes(_changeovers(timeline, bars), row, CHANGEOVER, fc=palette.CHANGEOVER)
    bars.draw(panel, row)
    if len(layout.orders):
        is_late = Orders.of(schedule).late_by[schedule.instance.job] > 0
        panel.boxes(pieces.where(is_late[pieces.owner]), row, UNDERLINE, fc=palette.LATE)
    else:
        critical = pieces.where(np.isin(pieces.owner, analysis.critical_path(schedule)))
        width = 1.3 if bars.roomy else 0.35
        panel.boxes(critical, row, BAR, fc="none", ec=palette.INK, lw=width, snap=None)
    if layout.job_labels:
        _draw_job_names(panel, layout, pieces.longest(), row)
    _draw_sides(panel, layout, Load.of(timeline))


def _changeovers(timeline: Timeline, bars: Bars) -> Stretches:
    whole = Stretches(bars.whole.owner, timeline.changeover_start, timeline.changeover_end)
    return bars.breaks.cut(whole.where(timeline.changeover > 0), timeline.schedule.assignment)


def _draw_job_names(panel: Panel, layout: Layout, bars: Stretches, row: Ints) -> None:
    job, room = panel.instance.job[bars.owner], layout.inches(bars.end - bars.start)
    points = JOB_POINTS * np.minimum((room - 0.035) / layout.job_widths[job].clip(1e-9), 1)
    fits = points >= _SMALLEST_POINTS
    middles = np.column_stack([panel.units(bars.start + bars.end) / 2, row[bars.owner]])[fits]
    labels = [layout.job_labels[j] for j in job[fits]]
    panel.lettering.stamp(panel.axes, labels, middles, panel.axes.transData, points[fits])


def _draw_sides(panel: Panel, layout: Layout, load: Load) -> None:
    """Names on the left, and the load on the right."""
    panel.aside(layout.machine_labels, layout.named_rows, -0.1)
    shares = (f"{share:.0%}" for share in load.share[layout.machines[layout.named_rows]])
    heading_row = -0.5 - 0.12 / layout.row_height
    panel.aside(["busy", *shares], [heading_row, *layout.named_rows], BUSY_WIDTH - 0.2)
