"""What a planner asks first, as the opening rows of a run's summary."""

from collections.abc import Iterator

from fjsp_torch._plan.load import Load
from fjsp_torch._plan.orders import Orders
from fjsp_torch._plan.reasons import Reasons
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._plan.times import Times
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._report.text import counted

_MOST_MACHINES, _MOST_ORDERS = 3, 3


def briefing(schedule: Schedule) -> Iterator[tuple[str, str]]:
    """Each row's name and text. A plain shop without dates has none."""
    instance = schedule.instance
    if not (instance._rules or instance._clock):
        return
    timeline, orders, times = Timeline(schedule), Orders.of(schedule), Times(instance)
    if orders.has_due.any():
        yield "late", _how_late(orders, times)
    yield "busiest", _busiest(timeline)
    for place, text in enumerate(_worst(timeline, orders, times)):
        yield "" if place else "worst", text
    if times.dated:
        yield "plan", times.span(int(orders.start.min()), schedule.makespan_ticks)


def _how_late(orders: Orders, times: Times) -> str:
    late_by, of_all = orders.late_by[orders.late], f"of {counted(len(orders.due), 'order')}"
    if not len(late_by):
        return f"none {of_all}"
    total, most = times.length(late_by.sum()), times.length(late_by[0])
    by = f"{total} in all and {most} at most" if len(late_by) > 1 else total
    return f"{len(late_by):,} {of_all}, by {by}"


def _busiest(timeline: Timeline) -> str:
    load, names = Load.of(timeline), timeline.schedule.instance.machine_names
    shares = (f"{names[m]} {load.share[m]:.0%}" for m in load.busiest[:_MOST_MACHINES])
    return f"{', '.join(shares)} of working time{'' if timeline.now is None else ' from now'}"


def _worst(timeline: Timeline, orders: Orders, times: Times) -> Iterator[str]:
    names, reasons = timeline.schedule.instance.job_names, Reasons(timeline)
    for job in orders.late[:_MOST_ORDERS].tolist():
        yield f"{names[job]} is {orders.verdict(job, times)}. {reasons.why_late(job, most=2)}"
    if (more := len(orders.late) - _MOST_ORDERS) > 0:
        yield f"and {more:,} more, on the sheet Orders of schedule.xlsx"
