"""How the Gantt chart marks what rules add to it, and the key that says so."""

from typing import Any

from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from fjsp_torch._plan.orders import Orders
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._plan.times import Times
from fjsp_torch._report import palette
from fjsp_torch._report.chart.layout import Layout

# Each differs in shape too, for grey printers and colour-blind readers.
DUE: dict[str, Any] = {"marker": "v", "ls": "", "mfc": "white", "mec": palette.INK, "mew": 0.8}
MISSED: dict[str, Any] = DUE | {"mfc": palette.LATE, "mec": palette.LATE}
PIN: dict[str, Any] = DUE | {"marker": "D", "mfc": palette.INK, "mec": "white", "ms": 6}
UNMET: dict[str, Any] = PIN | {"marker": "X", "mfc": palette.LATE, "ms": 9}
DOWNTIME: dict[str, Any] = {"fc": palette.BREAK, "ec": palette.DOWNTIME, "hatch": "////", "lw": 0}


def key(timeline: Timeline, layout: Layout) -> dict[str, Artist]:
    """The entries of the key, for only those things that this plan has."""
    schedule, orders = timeline.schedule, Orders.of(timeline.schedule)
    paused = timeline.work < schedule.end_ticks - schedule.start_ticks
    calendars = timeline.rules.calendars, timeline.rules.operator_calendars
    is_down = any((rows.downtime.start < layout.extent[1]).any() for rows in layout.resources)
    entries = {
        "break": (any(each.last_break_end for each in calendars), Patch(facecolor=palette.BREAK)),
        "downtime": (is_down, Patch(**DOWNTIME)),
        "paused": (paused.any(), _line(palette.JOBS[0], 2)),
        "changeover": (timeline.changeover.any(), Patch(facecolor=palette.CHANGEOVER)),
        "load, filled by its lots": (timeline.load_number.any(), Patch(fc="w", ec=palette.MUTED)),
        "pinned": (timeline.rules.has_pins, Line2D([], [], **PIN)),
        "pin or longest wait missed": (len(schedule._misses), Line2D([], [], **UNMET)),
        "due": ((orders.has_due & (orders.late_by == 0)).any(), Line2D([], [], **DUE)),
        "due, and missed": (len(orders.late), Line2D([], [], **MISSED)),
        "late order": (len(orders.late), _line(palette.LATE, 3)),
    }
    if timeline.now is not None:
        now = Times(schedule.instance).moment(timeline.now)
        entries[f"now, {now}; the past is pale"] = True, _line(palette.NOW, 1.5)
    return {name: sample for name, (shown, sample) in entries.items() if shown}


def _line(colour: str, points: float) -> Line2D:
    return Line2D([], [], color=colour, linewidth=points, solid_capstyle="butt")
