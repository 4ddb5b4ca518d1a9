"""The chart's lower part: a row for each of the most urgent orders."""

import numpy as np

from fjsp_torch._plan.orders import Orders
from fjsp_torch._plan.stretches import Stretches
from fjsp_torch._report import palette
from fjsp_torch._report.chart.bars import Bars
from fjsp_torch._report.chart.key import DUE, MISSED
from fjsp_torch._report.chart.layout import Layout
from fjsp_torch._report.chart.panel import THREAD, UNDERLINE, Panel


def draw_orders(panel: Panel, orders: Orders, layout: Layout, bars: Bars) -> None:
    """Draw each order with its due date, and a line from there to its finish if it is late."""
    instance, jobs = panel.instance, layout.orders
    rows, due, late = np.arange(len(jobs)), orders.due[jobs], orders.late_by[jobs] > 0
    row = np.full(instance.num_jobs, -1)
    row[jobs] = rows
    in_the_shop = Stretches(jobs, orders.start[jobs], orders.finish[jobs])
    panel.boxes(in_the_shop, row, THREAD, fc=palette.GRID)
    bars.draw(panel, row[instance.job])
    overdue = in_the_shop._replace(start=due.clip(layout.extent[0])).where(late)
    panel.boxes(overdue, row, UNDERLINE, fc=palette.LATE)
    for chosen, style in ((~late, DUE), (late, MISSED)):
        panel.marks(due[chosen], rows[chosen], markersize=7, **style)

    title = "Orders" if len(jobs) == instance.num_jobs else f"The {len(jobs)} most urgent orders"
    panel.title(title)
    colours = [palette.LATE if is_late else palette.INK for is_late in late]
    panel.aside(layout.order_labels, rows, -0.1, colour=colours)
    panel.aside(layout.verdicts, rows, layout.right - 0.15, colour=colours)
