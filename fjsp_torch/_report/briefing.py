"""The opening rows of a run's summary, which answer what a planner asks first."""

from collections.abc import Iterable, Iterator

from fjsp_torch._plan.load import Load
from fjsp_torch._plan.orders import Orders
from fjsp_torch._plan.reasons import Reasons
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._plan.times import Times
from fjsp_torch._plan.unmet import tally, unmet
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._report.text import counted

_MOST_BUSY, _MOST_ORDERS = 3, 3


def is_for_planner(instance: Instance) -> bool:
    """Whether a run plans a real shop and is no study of the search. A shop with dates is real."""
    return instance._clock is not None


def briefing(schedule: Schedule) -> Iterator[tuple[str, str]]:
    """The name and the text of each row. A plain shop without dates has no such rows."""
    instance = schedule.instance
    if not (instance._rules or instance._clock):
        return
    timeline, orders, times = Timeline(schedule), Orders.of(schedule), Times(instance)
    missed = unmet(schedule)
    yield from _under("unmet", [tally(missed), *map(str, missed)] if missed else [])
    if orders.has_due.any():
        yield "late", _how_late(orders, times)
    yield from _loads(timeline)
    yield from _under("worst", _worst(timeline, orders, times))
    if times.dated:
        yield "plan", times.span(int(orders.start.min()), schedule.makespan_ticks)


def _under(name: str, lines: Iterable[str]) -> Iterator[tuple[str, str]]:
    return (("" if place else name, text) for place, text in enumerate(lines))


def _how_late(orders: Orders, times: Times) -> str:
    late_by, of_all = orders.late_by[orders.late], f"of {counted(len(orders.due), 'order')}"
    if not len(late_by):
        return f"none {of_all}"
    total, most = times.length(late_by.sum()), times.length(late_by[0])
    by = f"{total} in all and {most} at most" if len(late_by) > 1 else total
    return f"{len(late_by):,} {of_all}, by {by}"


def _loads(timeline: Timeline) -> Iterator[tuple[str, str]]:
    since = "" if timeline.now is None else " from now"
    if machines := _busiest(Load.of(timeline)):
        yield "busiest", f"{machines} of working time{since}"
    if timeline.rules.has_operators:
        load = Load.of_operators(timeline)
        share = (load.work + load.changeovers).sum() / max(load.working_time.sum(), 1)
        together = f"; all {len(load.names):,} together {share:.0%}" * (len(load.names) > 1)
        yield "operators", f"{_busiest(load)} of working time{since}{together}"
    if len(timeline.rules.tool_uses):
        yield "tools", f"{_busiest(Load.of_tools(timeline))} of the time{since}"


def _busiest(load: Load) -> str:
    busiest = (each for each in load.busiest[:_MOST_BUSY] if not load.is_unlimited[each])
    return ", ".join(f"{load.names[each]} {load.share[each]:.0%}" for each in busiest)


def _worst(timeline: Timeline, orders: Orders, times: Times) -> Iterator[str]:
    names, reasons = timeline.schedule.instance.job_names, Reasons(timeline)
    for job in orders.late[:_MOST_ORDERS].tolist():
        yield f"{names[job]} is {orders.verdict(job, times)}. {reasons.why_late(job, most=2)}"
    if (more := len(orders.late) - _MOST_ORDERS) > 0:
        yield f"and {more:,} more, on the sheet Orders of schedule.xlsx"
