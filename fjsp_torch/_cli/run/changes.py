"""What planning again has changed, in a few lines for the planner."""

from collections.abc import Iterable, Sequence

import numpy as np

from fjsp_torch._formats.place import listed
from fjsp_torch._formats.schedules.matching import UNKNOWN, positions
from fjsp_torch._problem.arrays import Bools
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.past import Past
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._replan.old_plan import OldPlan
from fjsp_torch._report.text import counted, moment


def changes(old: OldPlan, new: Schedule) -> dict[str, str]:
    """By title. What was kept, what is new or gone, what moved, and which orders became late."""
    past = new.instance._past
    assert past
    lines = {
        "now": moment(new.instance, past.now),
        "kept": _kept(old, past),
        "new": _new(old),
        "gone": _gone(old),
        "moved": _moved(old, new, past),
    }
    return lines | (_lateness(old, new) if rules_of(new.instance).has_due_dates else {})


def _kept(old: OldPlan, past: Past) -> str:
    running = int((past.end > past.now).sum())
    longer = int((past.end > old.by_operation(old.end)[past.operations]).sum())
    text = f"{counted(len(past.end) - running, 'operation')} done, {running:,} running"
    return text + (f" ({longer:,} lengthened by new downtime)" if longer else "")


def _new(old: OldPlan) -> str:
    instance = old.instance
    is_known = np.logical_or.reduceat(old.is_planned, instance.first_operation[:-1])
    steps = np.flatnonzero(~old.is_planned & is_known[instance.job]).tolist()
    labels = [(instance.job_names[instance.job[i]], instance.operation_names[i]) for i in steps]
    return _orders_and_operations(_names(instance, ~is_known), labels)


def _gone(old: OldPlan) -> str:
    names = old.claims.names or old.claims.labels
    rows = np.flatnonzero(old.operation == UNKNOWN).tolist()
    jobs = [names["job"][row] for row in rows]
    found = positions(old.instance.job_names, jobs)
    gone = list(zip(jobs, (names["operation"][row] for row in rows), found, strict=True))
    orders = dict.fromkeys(job for job, _, position in gone if position == UNKNOWN)
    return _orders_and_operations(list(orders), (g[:2] for g in gone if g[2] != UNKNOWN))


def _moved(old: OldPlan, new: Schedule, past: Past) -> str:
    ahead = past.ahead[old.is_planned[past.ahead]]
    elsewhere = (new.assignment != old.by_operation(old.machine))[ahead]
    moved = elsewhere | (new.start_ticks != old.by_operation(old.start))[ahead]
    text = f"{int(moved.sum()):,} of {counted(len(ahead), 'operation')} not yet begun"
    return text + (f", {int(elsewhere.sum()):,} to another machine" if elsewhere.any() else "")


def _lateness(old: OldPlan, new: Schedule) -> dict[str, str]:
    """By today's due dates, since the old plan does not state its own."""
    instance, due = new.instance, rules_of(new.instance).due
    old_ends = np.where(old.is_planned, old.by_operation(old.end), due[instance.job])
    was_late = np.maximum.reduceat(old_ends, instance.first_operation[:-1]) > due
    is_late = new._job_end_ticks > due
    lines = {"became late": _some("order", _names(instance, is_late & ~was_late)) or "no order"}
    saved = _some("order", _names(instance, was_late & ~is_late))
    return lines | ({"now on time": saved} if saved else {})


def _orders_and_operations(orders: Sequence[str], operations: Iterable[tuple[str, str]]) -> str:
    parts = _some("order", orders), _some("operation", [" ".join(pair) for pair in operations])
    return "; ".join(filter(None, parts)) or "nothing"


def _some(noun: str, names: Sequence[str]) -> str:
    return f"{counted(len(names), noun)}: {listed(names)}" if names else ""


def _names(instance: Instance, chosen: Bools) -> list[str]:
    return [instance.job_names[job] for job in np.flatnonzero(chosen).tolist()]
