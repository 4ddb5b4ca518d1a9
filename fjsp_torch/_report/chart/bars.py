"""Draws operations as bars, in the rows of their machines or of their orders."""

import numpy as np

from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._problem.arrays import Ints
from fjsp_torch._report import palette
from fjsp_torch._report.breaks import Breaks
from fjsp_torch._report.chart.layout import Layout
from fjsp_torch._report.chart.panel import BAR, THREAD, Panel


class Bars:
    def __init__(self, timeline: Timeline, layout: Layout) -> None:
        self.breaks = Breaks(timeline.rules.calendars, layout.extent[1], layout.pixel)
        self.whole = timeline.whole
        timed = timeline.runs.where(~timeline.is_untimed[timeline.runs.owner])
        self.pieces = self.breaks.cut(timed, timeline.schedule.assignment)
        self._edge = layout.edge(timeline.work)
        self.roomy = self._edge > 0

    def draw(self, panel: Panel, row: Ints) -> None:
        """Draw a bar while each operation runs, and a thin line through its pauses.

        An operation whose `row` is negative is left out.
        """
        paused = np.bincount(self.pieces.owner, minlength=len(row)) > 1
        panel.job_boxes(self.whole.where(paused & (row >= 0)), row, THREAD)
        pieces = self.pieces.where(row[self.pieces.owner] >= 0)
        panel.job_boxes(pieces, row, BAR, ec="white", lw=self._edge)
        instant = pieces.where(pieces.start == pieces.end)
        panel.boxes(instant, row, BAR, fc="none", ec=palette.MUTED, lw=1)
