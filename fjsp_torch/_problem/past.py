"""What a shop has already begun when it is planned again."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.turns import Turns

if TYPE_CHECKING:
    from fjsp_torch._problem.instance import Instance


class Changing(NamedTuple):
    """The changeovers that are under way at `now`. The arrays are [machines]."""

    operation: Ints  # the one that it was begun for
    # The family of that operation, or ANY. In a `Past`, families are numbered as in its `rest`.
    to: Ints
    done: Ints  # ticks of working time; 0 where none is under way
    # The family that it is set up for, if that is of an interrupted operation; else ANY.
    set_up: Ints
    # Whether the family before is unknown, because its operation has left the shop.
    is_unknown: Bools
    turns: Turns  # the operators' share of what is done, with the machine in place of an operation
    # [options], those of the family `to` that it does not help, as other operators would be needed.
    is_unserved: Bools
    # By option, the extra ticks of those who began it. Only operators of that speed can go on.
    speeds: dict[int, int]


@dataclass(frozen=True, eq=False)
class Past:
    """The work that has begun, in ticks.

    These are facts, so no rule applies to them. `remainder.with_past` gives a shop its past.
    """

    now: int
    operations: Ints  # [begun], ascending
    machine: Ints  # [begun], which need not be eligible any more
    start: Ints  # [begun], below 0 if it began before time 0, and `now` if nobody said when
    end: Ints  # [begun], after `now` if it is still running
    turns: Turns  # of the begun operations, by their numbers in the whole shop
    ahead: Ints  # the other operations, ascending
    rest: Instance | None  # those as a shop of their own, or None if there are none
    changing: Changing | None = None
