"""From the rows that report progress to the orders and steps that they are about."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import accumulate
from typing import NamedTuple

from fjsp_torch._formats.grid import Row
from fjsp_torch._formats.place import listed, quoted
from fjsp_torch._formats.tables.labels import Names
from fjsp_torch._formats.tables.rows.orders import Order
from fjsp_torch._formats.tables.rows.plant import machines_in
from fjsp_torch._formats.tables.rows.progress import Entry, read_entries
from fjsp_torch._formats.tables.rows.routing import Operation
from fjsp_torch._formats.tables.rows.statuses import status_of
from fjsp_torch._formats.tables.rows.step_names import named_step
from fjsp_torch._formats.tables.table import Reading, Table, is_blank
from fjsp_torch._problem.errors import InputError

_STEPS = {"step", "operation", "current_step"}


class Mention(NamedTuple):
    """What a row says of one step, or of one of its loads."""

    entry: Entry
    load: int | None
    table: Table | None  # None for what follows from a row about the whole order


@dataclass
class Mentions:
    """What all rows say, by order and step, in the order in which their tables were added."""

    of_steps: dict[Order, dict[Operation, list[Mention]]] = field(default_factory=dict)
    of_orders: dict[Order, Entry] = field(default_factory=dict)  # those that name no step
    is_whole: bool = False  # whether anything is said of steps, if only that none has begun


class ProgressMatcher:
    """Collects the mentions from one table after another in `found`."""

    def __init__(
        self,
        orders: list[Order],
        chains: dict[str, list[Operation]],
        machines: Names[list[str]],
        reading: Reading,
    ) -> None:
        self._orders, self._chains = orders, chains
        self._machines, self._reading = machines, reading
        self.found = Mentions()

    def add_table(self, table: Table) -> None:
        """Add a table Progress. A blank order repeats the one above."""
        entries, lots = read_entries(table, self._reading), self._lots()
        self.found.is_whole |= bool(table.rows) and not _STEPS.isdisjoint(table.columns)
        unknown: dict[str, int] = {}
        names = list(accumulate((table.label(row, "job") for row in table.rows), _or_above))
        rows_of = Counter(names)
        for row, name in zip(table.rows, names, strict=True):
            if not (entry := entries.get(row.number)):
                continue
            if not (some := lots.get(name)):
                unknown.setdefault(name, row.number)
                continue
            what = f"row {row.number} of {quoted(table.title)}"
            with self._reading.leniently(), self._reading.attempting(what), entry.place.blamed():
                order = _one_of(some, table.label(row, "product"))
                has_step = any(table.label(row, role) for role in _STEPS)
                if not has_step and len(self._chains[order.routing]) > 1:
                    self._question_lack_of_step(table, entry, rows_of[name] > len(some))
                self._add_row(table, row, entry, order)
        if unknown:
            name, number = next(iter(unknown.items()))
            fault = table.place.row(number).error(str(lots.unknown(name, "one of the orders")))
            self._reading.leave_out(fault, f"the progress of {listed(unknown, 4)}")

    def add_orders(self, table: Table) -> None:
        entries = read_entries(table, self._reading)
        for order in self._orders:
            if order.row is not None and (entry := entries.get(order.row)):
                self._add_order(order, entry, table)

    def add_jobs(self, table: Table) -> None:
        """Add the progress columns of a table of jobs, whose rows are the steps themselves.

        A job's rows may instead all repeat what holds for the whole order: its current step with
        the pieces done there, or a status of "running".
        """
        entries = read_entries(table, self._reading)
        if all(e == Entry(e.place, "waiting") for e in entries.values()):
            return  # an export may call every step "released", whatever has happened since
        for order in self._orders:
            chain = self._chains[order.routing]
            own = {each: [n for n in each.rows if n in entries] for each in chain}
            every = [entries[n] for rows in own.values() for n in rows]
            all_run = len(chain) > 1 and all(own.values())
            all_run &= all(entry.status == "running" for entry in every)
            current = [entry for entry in every if entry.current_step]
            if current and len({entry.good for entry in every}) == 1:
                self._add_order(order, current[0], table)
                continue
            if all_run and not any(entry.shows_work for entry in every):
                self._add_order(order, every[0], table)
                continue
            for operation, rows in own.items():
                if rows:
                    entry = self._of_rows(operation, {n: entries[n] for n in rows})
                    entry = replace(entry, status=None) if all_run else entry
                    self._add(order, operation, Mention(entry, None, table))

    def _of_rows(self, operation: Operation, entries: dict[int, Entry]) -> Entry:
        """Combine a step's rows, one for each machine. It is on those whose rows report work."""
        begun = {row: entry for row, entry in entries.items() if entry.has_begun}
        if not begun:
            return next(iter(entries.values()))
        names = (name for name, option in operation.options.items() if option.row in begun)
        machines = tuple(m for name in names for m in self._machines.get(name) or ())
        entry = max(begun.values(), key=lambda each: (each.status == "done", each.good or 0))
        if len({each.good for each in begun.values() if each.good}) > 1:  # they shared the lot
            entry = replace(
                entry,
                good=sum((each.good for each in begun.values() if each.good), Decimal(0)),
                scrap=sum((each.scrap for each in begun.values()), Decimal(0)),
            )
        return replace(entry, machines=machines)

    def _question_lack_of_step(self, table: Table, entry: Entry, is_one_of_several: bool) -> None:
        if is_one_of_several:
            raise InputError("no step is given")
        if entry.has_begun and not _STEPS.isdisjoint(table.columns):
            entry.place.warn("no step is given, so this is taken to be about the whole order")

    def _add_row(self, table: Table, row: Row, entry: Entry, order: Order) -> None:
        if not is_blank(machine := table.label(row, "machine")):
            with self._reading.attempting("that cell"), entry.place.blamed():
                entry = replace(entry, machines=tuple(machines_in(machine, self._machines) or ()))
        if step := table.label(row, "step") or table.label(row, "operation"):
            operation, load = named_step(step, self._chains[order.routing], order.name)
            self._add(order, operation, Mention(entry, load, table))
        else:
            self._add_order(order, entry, table)

    def _add_order(self, order: Order, entry: Entry, table: Table) -> None:
        """Add a row about a whole order.

        Its pieces are those of its current step, if it has one.
        """
        chain, cell = self._chains[order.routing], entry.current_step
        if not cell:
            self.found.of_orders.setdefault(order, entry)
            return
        try:
            operation, load = named_step(cell, chain, order.name)
        except InputError as error:
            if status := status_of(cell) or ("waiting" if cell == "0" else None):
                self.found.of_orders.setdefault(order, replace(entry, status=status))
            else:
                self._reading.leave_out(entry.place.error(str(error)), "the order's progress")
            return
        if entry.status == "done" and operation is not chain[-1]:
            self._reading.assume(
                entry.place,
                f"of {quoted(order.name)}, only the steps up to {quoted(cell)} are done",
                f"if all are, clear its {quoted(table.heading('current_step'))}",
            )
        if entry.status != "done" and not entry.is_at_work:
            entry = replace(entry, status=None if entry.good or entry.scrap else "waiting")
        if before := chain[: chain.index(operation)]:
            self._add(order, before[-1], Mention(Entry(entry.place, "done"), None, table))
            entry = replace(entry, start=None)
        self._add(order, operation, Mention(replace(entry, end=None), load, table))

    def _add(self, order: Order, operation: Operation, mention: Mention) -> None:
        if mention.entry.status == "cancelled":
            fault = "a single step cannot be cancelled; delete it from the order's routing"
            self._reading.leave_out(mention.entry.place.error(fault), "that row's status")
            return
        self.found.is_whole = True
        self.found.of_steps.setdefault(order, {}).setdefault(operation, []).append(mention)

    def _lots(self) -> Names[list[Order]]:
        """Map an order's name to all of its lots, and a job's name to that one lot."""
        lots = defaultdict(list)
        for order in self._orders:
            lots[order.stated_name or order.name].append(order)
        return Names({order.name: [order] for order in self._orders} | lots)


def _or_above(above: str, cell: str) -> str:
    return cell or above


def _one_of(lots: list[Order], product: str) -> Order:
    if len(lots) > 1 and product:
        lots = [lot for lot in lots if Names({product: True}).get(lot.routing)] or lots
    if len(lots) > 1:
        raise InputError(
            f"the order has several rows, which are {listed((lot.name for lot in lots), 4)}; give "
            "each row of the orders a name of its own, or add a column Product here"
        )
    return lots[0]
