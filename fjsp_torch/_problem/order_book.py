"""What the user's tables say beyond what the search needs: orders, steps and their progress.

Times are in the user's unit and not in ticks, and machines go by their names. So the records stay
true when a replan gives the shop finer ticks or further machines.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from itertools import count
from typing import TYPE_CHECKING, NamedTuple

from fjsp_torch._problem.errors import InputError

if TYPE_CHECKING:
    from fjsp_torch._problem.instance import Instance

# A datetime, a date for a whole day, or a number that counts from time 0.
When = date | Decimal
Spans = Sequence[tuple[Decimal, Decimal]]
# The gaps between shifts, in minutes from any moment and for so many minutes.
ShiftGaps = Callable[[datetime, int], Sequence[tuple[int, int]]]


@dataclass(frozen=True)
class Lot:
    """One job, as its row in the table of orders states it."""

    order: str  # several lots may share it
    product: str | None = None
    quantity: Decimal | None = None  # as ordered, whatever has been scrapped since
    details: tuple[tuple[str, str], ...] = ()  # further columns, such as ("Customer", "Acme")
    release: When | None = None  # a date is the beginning of that day; it may lie before time 0
    due: When | None = None  # a date is the end of that day


class LotStep(NamedTuple):
    """One operation, as the routing of its lot states it."""

    number: str | None  # its cell under Step, unique in the routing; None if rows just run in turn
    name: str  # without "(load 2)"
    load: int | None  # from 1, if the lot is split into several loads here
    pieces: Decimal | None  # what reaches it after the scrap of earlier steps; None if not stated
    setups: Mapping[str, Decimal]  # by machine, the part of its duration that is Setup, unless 0
    piece_times: Mapping[str, Decimal]  # likewise, what each piece adds to its duration


class Unit(NamedTuple):
    """One of the machines or operators that a row stands for: "Press 2" is ("Press", 2)."""

    row: str
    number: int  # 1 also for the only one, whose name has no number


@dataclass(frozen=True)
class Report:
    """An operation that is done or running."""

    operation: int
    is_done: bool
    place: str  # for messages, such as: shop.xlsx, sheet "Progress", row 4
    machines: tuple[str, ...] = ()  # it is on one of these: several if a work centre is named
    start: Decimal | None = None  # from time 0, and below 0 before it
    end: Decimal | None = None  # of a running operation, this is the end that is expected
    good: Decimal | None = None  # pieces
    scrap: Decimal = Decimal(0)


@dataclass(frozen=True)
class Progress:
    """How far the work has come. The steps that a report implies to be done are not listed."""

    reports: tuple[Report, ...] = ()  # by ascending operation, with one at most for each
    waiting: tuple[int, ...] = ()  # the operations that are expressly said not to have begun
    # False if all that is known is which orders are done. The others' work may then have begun.
    is_whole: bool = True


class NewOrder(NamedTuple):
    """An order that the tables do not have. Its dates may also be text, as a user types them."""

    product: str
    quantity: Decimal | None = None
    name: str | None = None  # by default, one that no other order has
    release: When | str | None = None
    due: When | str | None = None

    def name_beside(self, others: Iterable[str]) -> str:
        """Its own name, or else "New order", "New order 2" and so on. Case makes no difference."""
        taken = {name.casefold() for name in others}
        usual = (f"New order {number}".removesuffix(" 1") for number in count(1))
        name = self.name or next(each for each in usual if each.casefold() not in taken)
        if name.casefold() in taken:
            raise InputError(f'there is an order "{name}" already; choose another name')
        return name


@dataclass(frozen=True, eq=False)
class OrderBook:
    lots: tuple[Lot, ...]  # [jobs]
    steps: tuple[LotStep, ...] = ()  # [operations]
    machines: Mapping[str, Unit] = field(default_factory=dict)  # those of the table Machines
    operators: Mapping[str, Unit] = field(default_factory=dict)
    # The rules merge these four into breaks, and have none before time 0. All go by name.
    downtime: Mapping[str, Spans] = field(default_factory=dict)
    absences: Mapping[str, Spans] = field(default_factory=dict)
    shifts: Mapping[str, ShiftGaps] = field(default_factory=dict)
    operator_shifts: Mapping[str, ShiftGaps] = field(default_factory=dict)
    progress: Progress | None = None  # None if no row says anything about it
    # Makes the shop anew, with the same time 0 and with a further order as its last job.
    with_order: Callable[[NewOrder], Instance] | None = None
