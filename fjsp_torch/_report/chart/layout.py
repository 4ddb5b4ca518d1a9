"""The Gantt chart's measures and labels, sized to the shop and to its names."""

import math
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fjsp_torch._plan.orders import Orders
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._plan.times import Times
from fjsp_torch._problem.arrays import Ints
from fjsp_torch._report import analysis, palette
from fjsp_torch._report.chart.panel import SIDE_POINTS
from fjsp_torch._report.lettering import Lettering
from fjsp_torch._report.rows import Rows, all_rows

# Lengths are in inches and font sizes in points.
JOB_POINTS = 7.5
PIXEL, ORDER_ROW, BUSY_WIDTH = 0.008, 0.2, 0.65
_NARROWEST, _WIDEST, _TALLEST = 9.0, 16.0, 16.0
_THINNEST_NAMED_ROW, _THICKEST_ROW = 0.15, 0.5
_MOST_NAMED_JOBS, _MOST_ORDER_ROWS = 300, 20


class Layout:
    def __init__(self, timeline: Timeline) -> None:
        self._timeline = timeline
        schedule, orders = timeline.schedule, Orders.of(timeline.schedule)
        self.extent = analysis.extent(timeline)
        self.resources = all_rows(timeline)
        self.machines = self.resources[0]
        # Below those, the orders that most need a look get a row each.
        self.orders = orders.by_urgency[: _MOST_ORDER_ROWS if orders.has_due.any() else 0]
        rows = sum(map(len, self.resources))
        tallest = _TALLEST - ORDER_ROW * len(self.orders)
        self.row_height = min(_THICKEST_ROW, max(5 / rows, 0.18), tallest / rows)
        self._choose_labels()
        self.width = self._width_for_names()
        names = chain(*self.row_labels.values(), self.order_labels)
        self.left = 0.3 + max(self.lettering.width(name, SIDE_POINTS) for name in names)
        self.verdicts = [_verdict(orders, job, Times(schedule.instance)) for job in self.orders]
        widths = (self.lettering.width(verdict, SIDE_POINTS) + 0.3 for verdict in self.verdicts)
        self.right = max([BUSY_WIDTH, *widths])

        # A legend is of no use for more jobs than there are colours.
        wants_legend = schedule.instance.num_jobs <= len(palette.JOBS) and not len(self.orders)
        self.legend_jobs = self.job_labels if wants_legend else []
        widest_job = max(self.job_widths, default=0)
        self.legend_columns = max(1, int(self.width / (widest_job * 8 / JOB_POINTS + 0.5)))

    def inches(self, ticks: ArrayLike) -> NDArray[np.float64]:
        return np.multiply(ticks, self.width / (self.extent[1] - self.extent[0]))

    @property
    def pixel(self) -> float:
        """The width of a pixel in ticks."""
        return PIXEL / float(self.inches(1))

    def edge(self, ticks: Ints) -> float:
        """The width in points of the edges around bars of these lengths.

        Bars of only a few pixels get none, since edges would hide them.
        """
        return 0.6 if self.inches(np.median(ticks)) > 0.05 else 0

    def _choose_labels(self) -> None:
        instance = self._timeline.schedule.instance
        step = math.ceil(_THINNEST_NAMED_ROW / self.row_height)
        self.named_rows = {rows: _named(rows, step) for rows in self.resources}
        named_jobs = instance.num_jobs if instance.num_jobs <= _MOST_NAMED_JOBS and step == 1 else 0
        groups = [
            {j: instance.job_names[j] for j in range(named_jobs)},
            {j: instance.job_names[j] for j in self.orders},
            *(
                {each: rows.load.names[each] for each in rows.resource[named]}
                for rows, named in self.named_rows.items()
            ),
        ]
        names = (name for group in groups for name in group.values())
        self.lettering = Lettering([instance.name, *names])
        self.job_labels, self.order_labels, *row_labels = (
            [self.lettering.label(name, f"#{position + 1}") for position, name in group.items()]
            for group in groups
        )
        self.row_labels = dict(zip(self.resources, row_labels, strict=True))
        self.job_widths = np.array([self.lettering.width(j, JOB_POINTS) for j in self.job_labels])

    def _width_for_names(self) -> float:
        """A chart width, within limits, at which four bars in five hold their job's name."""
        if not self.job_labels:
            return _WIDEST
        share = np.maximum(self._timeline.work / (self.extent[1] - self.extent[0]), 1e-9)
        needed = (self.job_widths[self._timeline.schedule.instance.job] + 0.04) / share
        return float(np.clip(np.quantile(needed, 0.8), _NARROWEST, _WIDEST))


def _verdict(orders: Orders, job: int, times: Times) -> str:
    """The text to the right of an order's row.

    It names the due date, since the mark for a Friday stands where Saturday begins.
    """
    verdict = orders.verdict(job, times)
    return f"due {times.due(orders.due[job])}, {verdict}" if verdict and times.dated else verdict


def _named(rows: Rows, step: int) -> Ints:
    """The rows that show their resource's name, which are at least `step` rows apart."""
    named: list[int] = []
    for row in np.flatnonzero(rows.is_first).tolist():
        if not named or row - named[-1] >= step:
            named.append(row)
    return np.array(named)
