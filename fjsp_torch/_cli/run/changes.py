"""What planning again has changed, in a few lines for the planner."""

from collections.abc import Sequence

from fjsp_torch._formats.place import listed
from fjsp_torch._plan.changes import Changes, OperationChange
from fjsp_torch._problem.instance import rules_of
from fjsp_torch._problem.result import Result
from fjsp_torch._replan.begun import Kept
from fjsp_torch._report.text import counted, moment, number, objective_name


def change_lines(kept: Kept, result: Result) -> dict[str, str]:
    """Gives the lines by their titles: what was kept, is new, gone or reordered, or became late."""
    instance, changes = result.schedule.instance, result.changes
    assert instance._past
    lines = {"now": moment(instance, instance._past.now), "kept": _kept(kept)}
    if not changes:
        return lines
    new = [
        order.job_name
        for order in changes.orders
        if order.old_finish is None and order.job is not None
    ]
    gone = [order.job_name for order in changes.orders if order.job is None]
    lines |= {
        "new": _orders_and_operations(new, changes.new),
        "gone": _orders_and_operations(gone, changes.gone),
        "reordered": _reordered(changes),
        "stability": _terms(changes, result),
    }
    return lines | (_lateness(changes) if rules_of(instance).has_due_dates else {})


def _kept(kept: Kept) -> str:
    remarks = {
        "lengthened by new downtime": kept.lengthened,
        "shortened by less downtime": kept.shortened,
        "reported late": kept.late,
        "reported early": kept.early,
    }
    remark = ", ".join(f"{count:,} {what}" for what, count in remarks.items() if count)
    text = f"{counted(kept.done, 'operation')} done, {kept.running:,} running"
    text += f", {kept.interrupted:,} interrupted" if kept.interrupted else ""
    return text + (f" ({remark})" if remark else "")


def _reordered(changes: Changes) -> str:
    moved = changes.reordered
    elsewhere = sum(change.machine_name != change.old_machine_name for change in moved)
    text = f"{len(moved):,} of {counted(changes.waiting, 'operation')} not yet begun"
    return text + (f", {elsewhere:,} to another machine" if elsewhere else "")


def _terms(changes: Changes, result: Result) -> str:
    instance = result.schedule.instance
    price = number(changes.stability)
    saving = f"{price} minutes" if instance._clock else price
    text = f"{price}: a reordering must save {saving} of {objective_name(result)}"
    text = text if changes.stability else "0: reordering is free"
    if instance._earlier and (until := instance._earlier.frozen_until) is not None:
        text += f"; frozen until {moment(instance, until)}"
    return text


def _lateness(changes: Changes) -> dict[str, str]:
    late = [order.job_name for order in changes.orders if order.is_late and not order.was_late]
    saved = [order.job_name for order in changes.orders if order.was_late and not order.is_late]
    lines = {"became late": _some("order", late) or "no order"}
    return lines | ({"now on time": _some("order", saved)} if saved else {})


def _orders_and_operations(orders: Sequence[str], changes: Sequence[OperationChange]) -> str:
    """Names whole orders, and then the single operations of other orders."""
    whole = set(orders)
    steps = [f"{c.job_name} {c.operation_name}" for c in changes if c.job_name not in whole]
    return "; ".join(filter(None, (_some("order", orders), _some("operation", steps)))) or "nothing"


def _some(noun: str, names: Sequence[str]) -> str:
    return f"{counted(len(names), noun)}: {listed(names)}" if names else ""
