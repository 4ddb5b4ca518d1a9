"""Columns for what the user wrote about each order: its product, quantity, due date and more."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from fjsp_torch._formats.plan.columns import Columns
from fjsp_torch._formats.sheets.listing import Column, Kind
from fjsp_torch._plan.orders import Orders
from fjsp_torch._problem.arrays import Ints, picked
from fjsp_torch._problem.instance import Instance


def product_columns(instance: Instance, jobs: Ints, operations: Ints | None = None) -> list[Column]:
    """The columns Product and Quantity, if the shop's tables state them.

    With `operations`, the quantity is what reaches each operation, which is less after scrap or in
    a split lot.
    """
    if not (book := instance._book):
        return []
    quantities, rows = [lot.quantity for lot in book.lots], jobs
    if operations is not None and book.steps:
        quantities, rows = [step.pieces for step in book.steps], operations
    return [
        *_if_stated("Product", "text", [lot.product for lot in book.lots], jobs),
        *_if_stated("Quantity", "number", list(map(_number, quantities)), rows),
    ]


def pieces_left_column(instance: Instance, operations: Ints) -> Iterator[Column]:
    """The column Pieces left, if finished pieces are reported for any running operation."""
    if (book := instance._book) and book.progress:
        left: list[float | None] = [None] * instance.num_operations
        for report in book.progress.reports:
            pieces = book.steps[report.operation].pieces
            if not report.is_done and pieces is not None and report.good is not None:
                left[report.operation] = _number(
                    max(pieces - report.good - report.scrap, Decimal(0))
                )
        yield from _if_stated("Pieces left", "number", left, operations)


def due_column(instance: Instance, orders: Orders, jobs: Ints) -> Iterator[Column]:
    if orders.has_due.any():
        yield Columns(instance).due_dates("Due", orders.due[jobs], orders.has_due[jobs])


def further_columns(instance: Instance, jobs: Ints, beside: Sequence[Column]) -> list[Column]:
    """The user's own columns from the table of orders, such as Customer.

    A heading that one of the columns `beside` already has gets "(Orders)" added.
    """
    if not (book := instance._book):
        return []
    taken, columns = {column.heading.casefold() for column in beside}, list[Column]()
    for place, (heading, _) in enumerate(book.lots[0].details):
        own = f"{heading} (Orders)" if heading.casefold() in taken else heading
        columns += _if_stated(
            own, "text", [lot.details[place][1] or None for lot in book.lots], jobs
        )
    return columns


def _if_stated(heading: str, kind: Kind, values: list[Any], rows: Ints) -> Iterator[Column]:
    if any(value is not None for value in values):
        yield Column(heading, kind, picked(values, rows))


def _number(quantity: Decimal | None) -> float | None:
    if quantity is None:
        return None
    return int(quantity) if quantity == int(quantity) else float(quantity)
