"""The chart's upper part: the rows of the machines."""

import numpy as np

from fjsp_torch._plan.orders import Orders
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._problem.arrays import Ints
from fjsp_torch._report import analysis, palette
from fjsp_torch._report.chart.bars import Bars
from fjsp_torch._report.chart.key import PIN, UNMET
from fjsp_torch._report.chart.layout import Layout
from fjsp_torch._report.chart.panel import BAR, CHANGEOVER, THREAD, UNDERLINE, Panel
from fjsp_torch._report.chart.resources import draw_ground, draw_job_names, draw_labels


def draw_machines(panel: Panel, timeline: Timeline, layout: Layout, bars: Bars) -> None:
    """Draw the machines' rows.

    Late orders are underlined. In a shop without due dates, the critical path is outlined instead.
    """
    schedule, pieces, row = timeline.schedule, bars.pieces, layout.machines.row
    draw_ground(panel, layout, layout.machines)
    changeovers = bars.breaks.cut(timeline.changeovers, schedule.assignment)
    panel.boxes(changeovers, row, CHANGEOVER, fc=palette.CHANGEOVER)
    is_lot = timeline.load_number > 0
    bars.draw(panel, np.where(is_lot, -1, row))
    if is_lot.any():
        _draw_loads(panel, timeline, layout, bars)
    if len(layout.orders):
        is_late = Orders.of(schedule).late_by[schedule.instance.job] > 0
        panel.boxes(pieces.where(is_late[pieces.owner]), row, UNDERLINE, fc=palette.LATE)
    else:
        critical = pieces.where(np.isin(pieces.owner, analysis.critical_path(timeline)))
        width = 1.3 if bars.roomy else 0.35
        panel.boxes(critical, row, BAR, fc="none", ec=palette.INK, lw=width, snap=None)
    alone = pieces.where(timeline.lots[pieces.owner] == 1).longest()
    draw_job_names(panel, layout, alone, row, schedule.instance.job)
    _draw_marks(panel, timeline, row)


def _draw_loads(panel: Panel, timeline: Timeline, layout: Layout, bars: Bars) -> None:
    """Draw a frame for each load, which its lots fill from the top by their sizes."""
    row, lots = layout.machines.row, timeline.lots
    pieces = bars.pieces.where(timeline.load_number[bars.pieces.owner] > 0)
    frames = pieces.where(timeline.leads[pieces.owner])
    panel.job_boxes(bars.whole.where(np.unique(frames.owner)), row, THREAD)
    panel.boxes(frames, row, BAR, fc="white")

    size, by_load = timeline.rules.size, timeline.load.argsort(kind="stable")
    before = np.empty_like(by_load)
    before[by_load] = size[by_load].cumsum() - size[by_load]
    before -= before[timeline.load]
    room = np.maximum(timeline.rules.capacity[timeline.schedule.assignment], timeline.filled)
    top, bottom = (BAR[0] + np.ptp(BAR) * edge / room.clip(1) for edge in (before, before + size))
    panel.job_boxes(pieces, row, (top, bottom))
    panel.boxes(frames, row, BAR, fc="none", ec=palette.MUTED, lw=0.8 if bars.roomy else 0.3)

    if layout.job_labels:
        shared = frames.where(lots[frames.owner] > 1).longest()
        labels = [f"{count} lots" for count in lots[shared.owner].tolist()]
        draw_labels(panel, layout, shared, row, labels)


def _draw_marks(panel: Panel, timeline: Timeline, row: Ints) -> None:
    """Mark pins and misses at the top left corner of their bars.

    A line leads from a miss to the time at which it should have started.
    """
    start, pinned = timeline.whole.start, np.flatnonzero(timeline.rules.is_pinned)
    missed = analysis.missed(timeline)
    if len(kept := np.setdiff1d(pinned, missed.owner)):
        panel.marks(start[kept], row[kept] + BAR[0], **PIN)
    if len(missed.owner):
        panel.boxes(missed, row, (BAR[0] - 0.06, BAR[0] + 0.02), fc=palette.LATE)
        panel.marks(start[missed.owner], row[missed.owner] + BAR[0], **UNMET)
