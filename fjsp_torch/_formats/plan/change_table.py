"""The sheet Changes: how a plan differs from the one that it was made from."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from fjsp_torch._formats.plan.columns import Columns
from fjsp_torch._formats.sheets.listing import Column, Listing
from fjsp_torch._plan.changes import Changes, OperationChange, OrderChange, Time
from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.instance import Instance

_Row = OrderChange | OperationChange


def change_table(instance: Instance, changed: Changes) -> Listing:
    """A row for each order with its finishes, and below it one for each operation that changed."""
    rows, make = _in_order(changed), Columns(instance)

    def cells(field: str) -> list[Any]:
        return [getattr(row, field, None) for row in rows]

    def timed(column: Callable[[str, Ints, Bools], Column], heading: str, times: Any) -> Column:
        ticks = [round((time or 0) * 10**instance.decimals) for time in times]
        return column(heading, np.array(ticks), np.not_equal(times, np.array(None)))

    columns = [
        Column("Order", "text", cells("job_name")),
        Column("Operation", "text", cells("operation_name")),
        Column("Change", "text", list(map(_kind, rows))),
        timed(make.moments, "Old finish", cells("old_finish")),
        timed(make.moments, "New finish", cells("finish")),
        timed(make.hours, "Later by", [_delay(row) or None for row in rows]),
        timed(make.due_dates, "Due", cells("due")),
        Column("Was on", "text", cells("old_machine_name")),
        Column("Old place", "number", cells("old_place")),
        timed(make.moments, "Old start", cells("old_start")),
        Column("Now on", "text", cells("machine_name")),
        Column("New place", "number", cells("place")),
        timed(make.moments, "New start", cells("start")),
    ]
    caption = (
        f"Operations: {len(changed.new):,} new, {len(changed.gone):,} gone, and "
        f"{len(changed.reordered):,} reordered of {changed.waiting:,} that were waiting. "
        "A place counts from the first that waits for the machine."
    )
    return Listing("Changes", columns, caption)


def change_marks(changed: Changes) -> dict[int | None, str]:
    """What a work list says of each operation that is new or reordered."""

    def mark(change: OperationChange) -> str:
        if change.kind == "new":
            return "new"
        if change.old_machine_name == change.machine_name:
            return "reordered"
        return f"moved from {change.old_machine_name}"

    return {change.row: mark(change) for change in changed.new + changed.reordered}


def _in_order(changed: Changes) -> Sequence[_Row]:
    """New orders come first, then those that are gone, and then those that lose the most time."""
    operations = defaultdict[str, list[_Row]](list)
    for change in changed.operations:
        operations[change.job_name].append(change)

    def rank(order: OrderChange) -> tuple[bool, bool, Time]:
        return order.old_finish is not None, order.finish is None, -_delay(order)

    rows: list[_Row] = []
    for order in sorted(changed.orders, key=rank):
        rows += [order, *operations.pop(order.job_name, ())]
    return rows + [change for others in operations.values() for change in others]


def _delay(row: _Row) -> Time:
    if isinstance(row, OperationChange) or row.finish is None or row.old_finish is None:
        return 0
    return row.finish - row.old_finish


def _kind(row: _Row) -> str:
    if isinstance(row, OperationChange):
        return row.kind
    if row.old_finish is None:
        return "order gone" if row.finish is None else "new order"
    if row.is_late != row.was_late:
        return "became late" if row.is_late else "now on time"
    return "later" if _delay(row) > 0 else "earlier" if _delay(row) < 0 else "same finish"
