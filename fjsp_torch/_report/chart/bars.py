"""Operations as bars, whether in their machines' rows or in their orders'."""

import numpy as np

from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._problem.arrays import Ints
from fjsp_torch._report import palette
from fjsp_torch._report.chart.layout import PIXEL, Layout
from fjsp_torch._report.chart.panel import BAR, THREAD, Panel
from fjsp_torch._report.stretches import Breaks, Stretches


class Bars:
    def __init__(self, timeline: Timeline, layout: Layout) -> None:
        schedule = timeline.schedule
        operations = np.arange(schedule.instance.num_operations)
        self.breaks = Breaks(
            timeline.rules.calendars, layout.extent[1], PIXEL / float(layout.inches(1))
        )
        self.whole = Stretches(operations, schedule.start_ticks, schedule.end_ticks)
        self.pieces = self.breaks.cut(self.whole, schedule.assignment)
        # Edges would hide bars that are only a few pixels wide.
        self.roomy = layout.inches(np.median(timeline.work)) > 0.05

    def draw(self, panel: Panel, row: Ints) -> None:
        """A bar while each runs, and a thread through its pauses. A negative row is left out."""
        paused = np.bincount(self.pieces.owner) > 1
        panel.job_boxes(self.whole.where(paused & (row >= 0)), row, THREAD)
        pieces = self.pieces.where(row[self.pieces.owner] >= 0)
        panel.job_boxes(pieces, row, BAR, ec="white", lw=0.6 if self.roomy else 0)
        instant = pieces.where(pieces.start == pieces.end)
        panel.boxes(instant, row, BAR, fc="none", ec=palette.MUTED, lw=1)
