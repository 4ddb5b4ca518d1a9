"""Where an earlier plan had the operations of today's shop."""

from dataclasses import dataclass

from fjsp_torch._problem.arrays import Bools, Ints


@dataclass(frozen=True, eq=False)
class EarlierPlan:
    """The arrays are [operations] of today's shop, and times are its ticks."""

    is_planned: Bools  # False for an operation that is new; the other arrays then mean nothing
    machine_names: tuple[str, ...]  # today's machines, and then those that have left the shop
    machine: Ints
    start: Ints
    end: Ints
    gone: tuple[tuple[str, str], ...]  # the job and the name of each operation that has left
    gone_orders: tuple[str, ...]  # the jobs that have left altogether
    stability: float = 0  # the price of each reordering, in the objective's unit
    # What the old plan starts before this time may not be reordered.
    frozen_until: int | None = None
