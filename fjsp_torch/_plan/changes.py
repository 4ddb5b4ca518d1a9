"""How a plan differs from the one that it was made from."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.caching import computed_once
from fjsp_torch._problem.earlier import EarlierPlan
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.reordering import reordered
from fjsp_torch._problem.rules import NEVER
from fjsp_torch._problem.schedule import Schedule

Time = int | float  # in the user's units


class OperationChange(NamedTuple):
    """An operation that is new, gone or reordered. A field that does not apply to it is None.

    A place is the position, counted from 1, among the operations that wait for the machine.
    """

    kind: Literal["new", "gone", "reordered"]
    job_name: str
    operation_name: str
    row: int | None = None  # among the rows of the new schedule, from 0
    machine_name: str | None = None
    place: int | None = None
    start: Time | None = None
    old_machine_name: str | None = None
    old_place: int | None = None
    old_start: Time | None = None


class OrderChange(NamedTuple):
    """The old and the new finish of one order.

    A new order has no old finish, and an order that is gone has only its name.
    """

    job_name: str
    job: int | None = None
    old_finish: Time | None = None
    finish: Time | None = None
    due: Time | None = None

    @property
    def is_late(self) -> bool:
        return _is_after(self.finish, self.due)

    @property
    def was_late(self) -> bool:
        """Whether the old finish was after today's due date. The old plan states none."""
        return _is_after(self.old_finish, self.due)


@dataclass(frozen=True)
class Changes:
    """The operations that changed, in the order of their new starts, and all the orders."""

    operations: list[OperationChange]
    orders: list[OrderChange]
    waiting: int  # the operations of the old plan that had not begun, and are still in the shop
    stability: float  # the price that each reordering had to pay, in the objective's unit
    frozen_until: Time | None  # the end of the freeze, if there was one

    @property
    def new(self) -> list[OperationChange]:
        return [change for change in self.operations if change.kind == "new"]

    @property
    def gone(self) -> list[OperationChange]:
        return [change for change in self.operations if change.kind == "gone"]

    @property
    def reordered(self) -> list[OperationChange]:
        """The operations that moved to another machine or to another place on their machine.

        An operation that only starts earlier or later does not count.
        """
        return [change for change in self.operations if change.kind == "reordered"]

    def _as_json(self) -> dict[str, Any]:
        lists: dict[str, list[Any]] = {"new": self.new, "gone": self.gone}
        lists |= {"reordered": self.reordered, "orders": self.orders}
        figures = {name: getattr(self, name) for name in ("waiting", "stability", "frozen_until")}
        return figures | {
            key: [{name: v for name, v in row._asdict().items() if name != "kind"} for row in rows]
            for key, rows in lists.items()
        }


@computed_once
def changes(schedule: Schedule) -> Changes | None:
    """How the schedule differs from the plan that it was made from, or None if there was none."""
    instance, earlier = schedule.instance, schedule.instance._earlier
    if not earlier:
        return None
    is_ahead = np.ones(instance.num_operations, bool)
    if instance._past:
        is_ahead[instance._past.operations] = False
    operations = _new_and_reordered(schedule, earlier, is_ahead)
    operations += [OperationChange("gone", *names) for names in earlier.gone]
    orders = _finishes(schedule, earlier) + [OrderChange(name) for name in earlier.gone_orders]
    waiting, until = int((is_ahead & earlier.is_planned).sum()), earlier.frozen_until
    frozen_until = None if until is None else instance.time(until)
    return Changes(operations, orders, waiting, earlier.stability, frozen_until)


def _new_and_reordered(
    schedule: Schedule, earlier: EarlierPlan, is_ahead: Bools
) -> list[OperationChange]:
    instance, machine, start = schedule.instance, schedule.assignment, schedule.start_ticks
    waits = is_ahead & earlier.is_planned
    is_changed = is_ahead & ~earlier.is_planned
    is_changed[waits] = reordered(
        *(column[waits] for column in (earlier.machine, earlier.start, machine, start))
    )
    place = _places(machine, start, is_ahead)
    old_place = _places(earlier.machine, earlier.start, waits)

    def change(i: int) -> OperationChange:
        names = instance.job_names[instance.job[i]], instance.operation_names[i]
        where = instance.machine_names[machine[i]], int(place[i]), instance.time(start[i])
        new = OperationChange("new", names[0], names[1], i, *where)
        if not earlier.is_planned[i]:
            return new
        return new._replace(
            kind="reordered",
            old_machine_name=earlier.machine_names[earlier.machine[i]],
            old_place=int(old_place[i]),
            old_start=instance.time(earlier.start[i]),
        )

    changed = np.flatnonzero(is_changed)
    return [change(i) for i in changed[start[changed].argsort(kind="stable")].tolist()]


def _places(machine: Ints, start: Ints, is_listed: Bools) -> Ints:
    """[operations], the position of each listed operation on its machine, counted from 1."""
    listed = np.flatnonzero(is_listed)
    listed = listed[np.lexsort((start[listed], machine[listed]))]
    place = np.zeros_like(machine)
    place[listed] = 1 + np.arange(len(listed)) - machine[listed].searchsorted(machine[listed])
    return place


def _finishes(schedule: Schedule, earlier: EarlierPlan) -> list[OrderChange]:
    instance = schedule.instance
    ends = np.where(earlier.is_planned, earlier.end, -NEVER)
    old_finish = np.maximum.reduceat(ends, instance.first_operation[:-1])
    columns = old_finish, schedule._job_end_ticks, rules_of(instance).due
    return [
        OrderChange(instance.job_names[job], job, *(_time(instance, ticks) for ticks in times))
        for job, times in enumerate(np.column_stack(columns).tolist())
    ]


def _time(instance: Instance, ticks: int) -> Time | None:
    return None if abs(ticks) == NEVER else instance.time(ticks)


def _is_after(time: Time | None, due: Time | None) -> bool:
    return time is not None and due is not None and time > due
