"""What the page's script knows of the earlier plan. Times are in ticks."""

import numpy as np

from fjsp_torch._plan.changes import Changes, changes
from fjsp_torch._plan.times import Times
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._report.text import printable


def described_changes(schedule: Schedule) -> dict[str, object] | None:
    """The changes as values for JSON, or None if the schedule was not made from an earlier one."""
    instance, changed = schedule.instance, changes(schedule)
    if not (changed and (earlier := instance._earlier)):
        return None
    kept = [order for order in changed.orders if order.job is not None]
    old_finish = [_ticks(order.old_finish, instance.decimals) for order in kept]
    shifts = [
        None if old is None else new - old
        for old, new in zip(old_finish, schedule._job_end_ticks.tolist(), strict=True)
    ]
    present = [change for change in changed.operations if change.row is not None]
    return {
        "summary": _summary(changed, shifts),
        "orders": sorted(range(len(kept)), key=lambda job: _rank(shifts[job])),
        "finish": old_finish,
        "shift": [_shift(ticks, Times(instance)) for ticks in shifts],
        "goneOrders": list(map(printable, earlier.gone_orders)),
        "operations": [change.row for change in present],
        "kind": {change.row: change.kind for change in present},
        "places": {change.row: [change.old_place, change.place] for change in present},
        "gone": [list(map(printable, names)) for names in earlier.gone],
        "was": {
            "machineNames": list(map(printable, earlier.machine_names)),
            "machine": np.where(earlier.is_planned, earlier.machine, np.array(None)).tolist(),
            "start": earlier.start.tolist(),
            "end": earlier.end.tolist(),
        },
    }


def _ticks(time: float | None, decimals: int) -> int | None:
    return None if time is None else round(time * 10**decimals)


def _rank(shift: int | None) -> tuple[bool, bool, int]:
    """The sort key that puts new orders first, then those most delayed, and unchanged ones last."""
    return shift is not None, shift == 0, -(shift or 0)


def _shift(ticks: int | None, times: Times) -> str:
    return f"{times.length(abs(ticks))} {'later' if ticks > 0 else 'earlier'}" if ticks else ""


def _summary(changed: Changes, shifts: list[int | None]) -> list[str]:
    """A line for the orders, and one for the operations."""
    orders = {
        "later": sum(shift > 0 for shift in shifts if shift),
        "earlier": sum(shift < 0 for shift in shifts if shift),
        "newly late": sum(order.is_late and not order.was_late for order in changed.orders),
        "new": shifts.count(None),
        "gone": len(changed.orders) - len(shifts),
    }
    operations = {"new": len(changed.new), "gone": len(changed.gone)}
    reordered = f"{len(changed.reordered):,} of {changed.waiting:,} reordered"
    return [
        ", ".join(_counts(orders)) or "all finish as before",
        ", ".join([reordered, *_counts(operations)]),
    ]


def _counts(counts: dict[str, int]) -> list[str]:
    return [f"{count:,} {what}" for what, count in counts.items() if count]
