"""Draws rows along a time axis in matplotlib, for all parts of the chart."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import ScaledTranslation
from numpy.typing import ArrayLike

from fjsp_torch._plan.stretches import Stretches
from fjsp_torch._problem.arrays import Floats, Ints
from fjsp_torch._problem.instance import Instance
from fjsp_torch._report import palette
from fjsp_torch._report.chart.calendar_axis import calendar_marks
from fjsp_torch._report.lettering import Lettering

# Where a shape lies in its row: from and to, downwards from the middle, in rows.
# Arrays give these by owner.
Band = tuple[float, float] | tuple[Floats, Floats]
ROW, BAR, THREAD = (-0.5, 0.5), (-0.38, 0.38), (-0.06, 0.06)
CHANGEOVER, UNDERLINE = (-0.22, 0.22), (0.24, 0.42)
SIDE_POINTS = 8.5
_BOXES_IN_A_PATH = 200  # a path for each is slow, and so is one for all


@dataclass(frozen=True)
class Panel:
    """One chart with a time axis.

    Times are given in ticks, and drawn in the user's units. Later shapes cover earlier ones.
    """

    axes: Axes
    instance: Instance
    lettering: Lettering

    def units(self, ticks: ArrayLike) -> Any:
        return np.divide(ticks, 10**self.instance.decimals)

    def frame(self, extent: tuple[int, int], rows: int, inches: float) -> None:
        axes, clock = self.axes, self.instance._clock
        axes.set(xlim=self.units(extent), ylim=(rows - 0.5, -0.5), yticks=[])
        axes.spines["left"].set_visible(False)
        if clock:
            first, last = (clock.moment(self.instance.time(ticks)) for ticks in extent)
            marks = calendar_marks(first, last, inches)
            axes.set_xticks([float(clock.minutes(mark)) for mark in marks], list(marks.values()))
        else:
            whole = not self.instance.decimals
            axes.xaxis.set_major_locator(MaxNLocator(14, steps=[1, 2, 5, 10], integer=whole))
            axes.set_xlabel("time", size=9, color=palette.MUTED)

    def title(self, text: str) -> None:
        self.axes.set_title(text, loc="left", size=9, color=palette.MUTED, y=1, pad=6)

    def boxes(self, stretches: Stretches, row: Ints, band: Band, **style: Any) -> None:
        """Draw a box for each stretch. `row` has the row of each owner."""
        start, end = self.units(stretches.start), self.units(stretches.end)
        top, bottom = ((row + edge)[stretches.owner] for edge in band)
        corners = [(start, top), (end, top), (end, bottom), (start, bottom)]
        boxes = np.transpose(corners, (2, 0, 1))  # [boxes, corners, 2]
        paths = [
            Path.make_compound_path_from_polys(boxes[first : first + _BOXES_IN_A_PATH])
            for first in range(0, len(boxes), _BOXES_IN_A_PATH)
        ]
        defaults = {"lw": 0, "zorder": 3, "snap": False, "clip_on": False}
        self.axes.add_collection(PathCollection(paths, **defaults | style), autolim=False)

    def job_boxes(
        self, stretches: Stretches, row: Ints, band: Band, job: Ints | None = None, **style: Any
    ) -> None:
        """Draw boxes in their jobs' colours.

        `job` has the job of each owner, and can be left out if the owners are operations.
        """
        jobs = (self.instance.job if job is None else job)[stretches.owner]
        colour = palette.job_colours(self.instance)[jobs]
        for number in np.unique(colour):
            self.boxes(
                stretches.where(colour == number), row, band, fc=palette.JOBS[number], **style
            )

    def marks(self, ticks: Ints, rows: ArrayLike, **style: Any) -> None:
        """Draw a marker at each time that lies on the axis."""
        times, (first, last) = self.units(ticks), self.axes.get_xlim()
        shown = (first <= times) & (times <= last)
        self.axes.plot(times[shown], np.asarray(rows)[shown], zorder=5, clip_on=False, **style)

    def aside(self, labels: Sequence[str], rows: ArrayLike, inches: float, **style: Any) -> None:
        """Draw labels that end `inches` to the right of the rows, or left of them if negative."""
        shift = ScaledTranslation(inches, 0, self.axes.figure.dpi_scale_trans)
        transform = self.axes.get_yaxis_transform() + shift
        places = np.column_stack([np.full(len(labels), inches > 0), rows])
        self.lettering.stamp(self.axes, labels, places, transform, SIDE_POINTS, anchor=1, **style)

    def now(self, ticks: int) -> None:
        """Draw a line at now, and fade what lies before it."""
        now = self.units(ticks)
        self.axes.axvspan(self.axes.get_xlim()[0], now, color="white", alpha=0.55, lw=0, zorder=3.5)
        self.axes.axvline(now, color=palette.NOW, linewidth=1.5, zorder=4.5, clip_on=False)
