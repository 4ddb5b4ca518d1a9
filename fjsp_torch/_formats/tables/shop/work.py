"""How long an operation takes: its setup, plus the quantity times the time per piece."""

import math
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from fjsp_torch._formats.place import column_option, listed, option, quoted
from fjsp_torch._formats.tables import values
from fjsp_torch._formats.tables.rows.orders import Order
from fjsp_torch._formats.tables.rows.paces import Pace
from fjsp_torch._formats.tables.rows.routing import Option, Routings
from fjsp_torch._formats.tables.shop.scale import Scale
from fjsp_torch._formats.tables.table import Reading
from fjsp_torch._formats.tables.units import Amount

_ZERO, _ONE = Decimal(0), Decimal(1)


class Timing(NamedTuple):
    """The times in one row of the routings, in the shop's unit."""

    row: int
    setup: Decimal
    lot: Decimal  # once, or for each batch if it has a batch size
    each: Decimal  # for each piece
    batch: Decimal | None
    cleanup: Decimal = _ZERO

    def of(self, quantity: Decimal) -> Decimal:
        lots = math.ceil(quantity / self.batch) if self.batch else 1
        return self.setup + self.lot * lots + self.each * quantity + self.cleanup


class Work:
    """The columns of the routings that determine durations, each read by row."""

    def __init__(
        self, routings: Routings, orders: list[Order], by_product: bool, reading: Reading
    ) -> None:
        self._table = table = routings.table
        self._reading = reading
        self._setups = values.amounts(table, "setup", reading)
        self._bases = values.numbers(table, "base_quantity", reading)
        self._batches = self._batch_sizes()
        self._quantities = self._quantities_by_row(routings)
        self._pieces = self._times_per_piece(by_product)
        quantities = {*self._quantities.values(), *(order.quantity for order in orders)} - {None}
        if self._setups and table.layout == "long":
            self._point_out_blank_times()
        self._measures = {role: table.measure(role) for role in ("duration", "piece_time")}
        self._is_rate = table.measure(table.time_role).is_rate and self._rate_counts(quantities)
        self._is_per_piece = self._basis(quantities, by_product) == "piece"

    @property
    def amounts(self) -> Iterator[Amount]:
        yield from self._setups.values()
        yield from self._pieces.values()

    def timing(self, choice: Option, scale: Scale) -> Timing:
        row, amount = choice
        setup = scale.length(self._setups[row]) if row in self._setups else _ZERO
        if self._is_per_piece and row not in self._batches:
            each = self._each(amount, self._table.time_role, row, scale)
            return Timing(row, setup, _ZERO, each, None)
        extra = self._pieces.get(row)
        each = self._each(extra, "piece_time", row, scale) if extra else _ZERO
        return Timing(row, setup, scale.length(amount), each, self._batches.get(row))

    def at_pace(self, timing: Timing, pace: Pace | None, scale: Scale) -> Timing:
        """Adjust a row's timing to one machine. A step's own setup wins over the machine's."""
        if pace is None:
            return timing
        has_setup = timing.row in self._setups
        return timing._replace(
            setup=scale.length(pace.setup) if pace.setup and not has_setup else timing.setup,
            lot=timing.lot / pace.efficiency,
            each=timing.each / pace.efficiency,
            cleanup=scale.length(pace.cleanup) if pace.cleanup else _ZERO,
        )

    def quantity(self, order: Order, row: int) -> Decimal:
        stated = self.stated_quantity(order, row)
        return _ONE if stated is None else stated

    def stated_quantity(self, order: Order, row: int) -> Decimal | None:
        """Return the pieces that reach the step in this row, or None if no quantity is stated."""
        return order.lowered.get(row, self.ordered(order, row))

    def ordered(self, order: Order, row: int) -> Decimal | None:
        return order.quantity or self._quantities.get(row)

    def _batch_sizes(self) -> dict[int, Decimal]:
        table, reading = self._table, self._reading
        with reading.leniently():
            sizes = values.numbers(table, "batch_size", reading)
        if any(sizes.values()) and "batch_size" not in table.named:
            times, size = (quoted(table.heading(role)) for role in ("duration", "batch_size"))
            reading.assume(
                table.place,
                f"{times} is taken once for each {size} of pieces, or part of one",
                f"to scale it with the quantity, use {column_option('base_quantity', 'HEADING')}",
            )
        return {row: size for row, size in sizes.items() if size}

    def _each(self, amount: Amount, role: str, row: int, scale: Scale) -> Decimal:
        measure = self._measures[role]
        if measure.is_rate and (self._is_rate or role == "piece_time"):
            if not amount.number:
                raise self._table.place.row(row).error("at a rate of 0 it would never end")
            amount = Amount(1 / amount.number, amount.unit)
        return scale.length(amount) / (self._bases.get(row) or measure.pieces)

    def _point_out_blank_times(self) -> None:
        columns = [self._table.columns.get(role) for role in ("duration", "piece_time")]
        rows = (row for row in self._table.rows if row.number in self._setups)
        if blank := [row.number for row in rows if not any(map(row.cell, columns))]:
            self._reading.account.assumed.append(f"rows {listed(blank, 4)} take only their setup")

    def _quantities_by_row(self, routings: Routings) -> dict[int, Decimal]:
        """Read the routings' quantities, which may fall along a job.

        A blank repeats the one above.
        """
        stated = values.numbers(self._table, "quantity", self._reading)
        latest = {routings.job_of_row[row]: number for row, number in reversed(stated.items())}
        quantities = {}
        for row, job in routings.job_of_row.items() if stated else ():
            if job in latest:
                quantities[row] = latest[job] = stated.get(row, latest[job])
        return quantities

    def _times_per_piece(self, by_product: bool) -> dict[int, Amount]:
        """Read the times per piece that stand beside a column of durations.

        In a product's routing they are added to the duration. In a table of jobs, the duration is
        taken to include them.
        """
        table = self._table
        if table.time_role == "piece_time":
            return {}
        pieces = values.amounts(table, "piece_time", self._reading)
        durations = values.names(table, "duration") if pieces else {}
        if both := pieces.keys() & durations.keys():
            lot, piece = (quoted(table.heading(role)) for role in ("duration", "piece_time"))
            meaning = "is added to" if by_product else "is taken to include"
            self._reading.assume(
                table.place.row(min(both)),
                f"{lot} {meaning} the quantity times {piece}",
                "to use only one of them, set read.columns.duration or piece_time to none",
            )
        return pieces if by_product else {r: a for r, a in pieces.items() if r not in both}

    def _rate_counts(self, quantities: set[Decimal | None]) -> bool:
        table = self._table
        if not quantities:
            heading = quoted(table.heading(table.time_role))
            fault = f"{heading} is a rate, not a duration, and there are no quantities"
            advice = "add a column of them, or give the time that each lot takes"
            if self._reading.strict:
                raise table.place.error(f"{fault}; {advice}")
            assumption = f"{fault}, so it is taken as a duration, which is most likely WRONG"
            self._reading.assume(table.place, assumption, advice)
        return bool(quantities)

    def _basis(self, quantities: set[Decimal | None], by_product: bool) -> str:
        """Decide whether the main column of times is per "piece" or per "lot"."""
        table, reading = self._table, self._reading
        role, measure = table.time_role, table.measure(table.time_role)
        times = quoted(table.heading(role)) if role in table.columns else "each time"
        basis = "piece" if role == "piece_time" else measure.per or reading.options.per
        if measure.is_rate or (basis is None and "piece_time" in table.columns):
            return "piece" if self._is_rate else "lot"
        if basis == "piece" and not quantities:
            assumption = f"{times} is per piece and no quantity is given, so one piece is assumed"
            reading.assume(table.place, assumption, 'add a column headed "Quantity"')
        if basis or len(self._batches) == len(table.rows) or not (quantities - {1} or self._bases):
            return basis or "lot"
        if by_product or self._bases:
            advice = f"if it is for the whole lot, use {option('per', 'lot')}"
            reading.assume(table.place, f"{times} is taken to be per piece", advice)
            return "piece"
        counted = quoted(table.heading("quantity")) if self._quantities else "the quantities"
        reading.assume(
            table.place,
            f"{times} is taken for the whole lot",
            f"so the plan will NOT take account of {counted}. "
            f"If it is per piece, use {option('per', 'piece')}",
        )
        return "lot"
