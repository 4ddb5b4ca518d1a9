"""What is to be made: the jobs, each with its routing, quantity, dates and weight."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from graphlib import CycleError, TopologicalSorter
from typing import Any

from fjsp_torch._formats.grid import Cell, Row
from fjsp_torch._formats.place import Place, listed, quoted
from fjsp_torch._formats.tables import headers, labels, values
from fjsp_torch._formats.tables.dates import MIDNIGHT
from fjsp_torch._formats.tables.labels import Names
from fjsp_torch._formats.tables.roles.leftovers import skips_note, unread_columns
from fjsp_torch._formats.tables.rows.moments import Moment, moments
from fjsp_torch._formats.tables.rows.plant import named_in
from fjsp_torch._formats.tables.rows.priorities import priority_weights
from fjsp_torch._formats.tables.rows.routing import Routings
from fjsp_torch._formats.tables.rows.statuses import status_of
from fjsp_torch._formats.tables.table import Reading, Table
from fjsp_torch._formats.tables.units import Amount


@dataclass(slots=True, eq=False)
class Order:
    name: str
    routing: str  # its key in the routings
    quantity: Decimal | None = None
    release: Moment | None = None
    due: Moment | None = None
    weight: Decimal | None = None
    family: str | None = None
    after: list[str] = field(default_factory=list)
    step_releases: dict[int, Moment] = field(default_factory=dict)  # by row of the routings
    lowered: dict[int, Decimal] = field(default_factory=dict)  # by row: pieces left after scrap
    stated_name: str | None = None  # as the user wrote it; other rows may have it too
    row: int | None = None  # in the table of orders
    product: str | None = None
    details: tuple[tuple[str, str], ...] = ()


_ByRow = dict[int, Order]


def read_orders(routings: Routings, table: Table | None, reading: Reading) -> list[Order]:
    """Read the orders from their own table, from columns of the routings, or from both."""
    if table and "product" in table.columns:
        by_row = _for_products(table, routings, reading)
        orders, sources = list(by_row.values()), [(table, by_row)]
    else:
        by_name = {name: Order(name, name) for name in routings.jobs}
        orders = list(by_name.values())
        sources = [(routings.table, {r: by_name[job] for r, job in routings.job_of_row.items()})]
        sources += [(table, _for_jobs(table, by_name, reading))] if table else []
    has_due_dates = any(source.cells("due") for source, _ in sources)
    for source, by_row in sources:
        _fill(source, by_row, has_due_dates, reading)
    if table:
        for number, order in reversed(sources[-1][1].items()):
            order.row = number
        _fill_details(table, orders)
    for source, by_row in sources:
        orders = _without_cancelled(orders, source, by_row, reading)
    position = {name: n for n, name in enumerate(labels.in_natural_order(o.name for o in orders))}
    return sorted(_wanted(orders, sources[-1][0].place), key=lambda order: position[order.name])


def _for_products(table: Table, routings: Routings, reading: Reading) -> _ByRow:
    products = Names({name: name for name in routings.jobs})
    by_row: _ByRow = {}
    unknown, name = [], ""
    for row in table.rows:
        stated, product = table.label(row, "job"), table.label(row, "product")
        if routing := products.get(product):
            name = stated or (name if "job" in table.columns else "") or routing
            by_row[row.number] = Order(name, routing, stated_name=name, product=routing)
        elif not skips_note(table, row):
            unknown.append((row.number, product))
    if unknown:
        number, product = unknown[0]
        fault = f"product {products.unknown(product, 'in the routings')}"
        error = table.place.row(number).error(fault if product else "no product is given")
        reading.give_up(error, f"the orders in rows {listed(number for number, _ in unknown)}")
    if unordered := routings.jobs.keys() - {order.routing for order in by_row.values()}:
        names = listed(labels.in_natural_order(unordered), 4)
        reading.account.left_out.append(f"products without an order: {names}")
    _tell_apart(list(by_row.values()), table)
    return by_row


def _tell_apart(orders: list[Order], table: Table) -> None:
    """Give the lines of one order distinct job names, such as "S1 Cam" and "S1 Rod"."""
    lines = Counter(order.name.casefold() for order in orders)
    taken = set(lines)
    repeated = [order for order in orders if lines[order.name.casefold()] > 1]
    numbers: Counter[str] = Counter()
    for order in repeated:
        name = stem = order.name if order.name == order.routing else f"{order.name} {order.routing}"
        while name.casefold() in taken:
            numbers[stem] += 1
            name = f"{stem} ({numbers[stem]})"
        order.name = name
        taken.add(name.casefold())
    if repeated and "job" in table.columns:
        names = listed(order.name for order in repeated)
        table.place.warn(f"an order stands in several rows, and each is planned as a job: {names}")


def _for_jobs(table: Table, by_name: dict[str, Order], reading: Reading) -> _ByRow:
    jobs, by_row = Names(by_name), {}
    unknown = []
    for row in table.rows:
        name = table.label(row, "job")
        if order := jobs.get(name):
            by_row[row.number] = order
        elif not skips_note(table, row):
            unknown.append((row.number, name))
    if unknown:
        number, name = unknown[0]
        error = table.place.row(number).error(f"order {jobs.unknown(name, 'in the routings')}")
        reading.give_up(error, f"the orders in rows {listed(number for number, _ in unknown)}")
    rows = Counter(order.name for order in by_row.values())
    if repeated := [name for name, count in rows.items() if count > 1]:
        table.place.warn(
            f"{listed(repeated)} stand in several rows, but have one routing each, and are planned "
            'ONCE; to plan each row, give it a column "Product" that names its routing'
        )
    if unlisted := by_name.keys() - {order.name for order in by_row.values()}:
        names = listed(labels.in_natural_order(unlisted))
        table.place.warn(f"{names} are not listed here, and are planned as the routings have them")
    return by_row


def _fill(table: Table, by_row: _ByRow, has_due_dates: bool, reading: Reading) -> None:
    table = table.only(by_row)
    weights = values.numbers(table, "weight", reading)
    if weights and table.cells("priority"):
        heading = quoted(table.heading("priority"))
        table.place.warn(f"the plan will NOT take account of {heading}, as there are weights")
    facts: dict[str, Mapping[int, Any]] = {
        "release": _releases(table, by_row, reading),
        "due": moments(table, "due", reading),
        "weight": weights or priority_weights(table, has_due_dates, reading),
    }
    if table.kind == "orders":  # in the routings, these two go by operation
        facts["family"] = values.names(table, "family")
        if headers.fits("product", table.heading("family")):
            facts["product"] = facts["family"]
        facts["quantity"] = quantities = values.numbers(table, "quantity", reading)
        if quantities and (blank := [number for number in by_row if number not in quantities]):
            table.place.row(blank[0]).warn("no quantity is given, so one piece is assumed")
    for fact, found in facts.items():
        _set_each(fact, found, by_row, table.place)
    _fill_after(table, by_row, reading)


def _fill_details(table: Table, orders: list[Order]) -> None:
    """Give every order the columns that have no role, such as Customer."""
    headings = {c: table.header.text(c) for c in unread_columns(table) if table.header.cell(c)}
    rows = {row.number: row for row in table.rows}
    for order in orders if headings else ():
        row = Row(0, []) if order.row is None else rows[order.row]
        order.details = tuple((name, MIDNIGHT.sub("", row.text(c))) for c, name in headings.items())


def _releases(table: Table, by_row: _ByRow, reading: Reading) -> dict[int, Moment]:
    """Read the releases. In the routings, a release holds for its own step.

    If a job's first row has a release, the earliest in its rows is also the job's.
    """
    found = moments(table, "release", reading)
    if table.kind != "routings" or not found:
        return found
    first_row = {order: number for number, order in reversed(by_row.items())}
    stated: dict[Order, set[Moment]] = defaultdict(set)
    for number, when in found.items():
        stated[by_row[number]].add(when)
    least = {o: min(some, key=_comparable) for o, some in stated.items() if first_row[o] in found}
    for number, when in found.items():
        if when != least.get(order := by_row[number]):
            order.step_releases[number] = when
    return {first_row[order]: when for order, when in least.items()}


def _comparable(value: Any) -> tuple[str, Any]:
    """Return a sort key under which numbers come before dates."""
    return type(value).__name__, value[:1] if isinstance(value, Amount) else value


def _set_each(fact: str, found: Mapping[int, Any], by_row: _ByRow, place: Place) -> None:
    """Set one attribute of each order.

    If its rows differ, take the first release or the largest.
    """
    stated: dict[Order, set[Any]] = defaultdict(set)
    for number, value in found.items():
        stated[by_row[number]].add(value)
    choose, which = (min, "least") if fact == "release" else (max, "greatest")
    for order, some in stated.items():
        setattr(order, fact, choose(some, key=_comparable))
    if torn := [order.name for order, some in stated.items() if len(some) > 1]:
        place.warn(f'"{fact}" differs between the rows of {listed(torn)}; the {which} is taken')


def _fill_after(table: Table, by_row: _ByRow, reading: Reading) -> None:
    lines: dict[str, set[str]] = defaultdict(set)  # an order's name stands for all of its jobs
    for row in table.rows if "after" in table.columns else ():
        name = by_row[row.number].name
        lines[name].add(name)
        lines[table.label(row, "job") or name].add(name)
    names = Names({name: sorted(jobs) for name, jobs in lines.items()})

    def parse(cell: Cell) -> list[str]:
        return named_in(str(cell).removesuffix(".0"), names, "one of the orders")

    for number, earlier in reading.column(table, "after", parse).items():
        by_row[number].after += earlier
    try:
        TopologicalSorter({o.name: o.after for o in by_row.values() if o.after}).prepare()
    except CycleError as error:
        cycle = error.args[1][1:]
        number = next(number for number, order in by_row.items() if order.name in cycle)
        fault = f"orders wait for each other in a cycle, so none can start: {listed(cycle)}"
        heading = quoted(table.heading("after"))
        reading.give_up(table.place.row(number).error(fault), f"the column {heading}")
        for order in by_row.values():
            order.after = []


def _without_cancelled(
    orders: list[Order], table: Table, by_row: _ByRow, reading: Reading
) -> list[Order]:
    """Drop the cancelled orders. In a table of jobs, all of an order's rows must say so."""
    rows = {
        n for n, cell in values.names(table, "status").items() if status_of(cell) == "cancelled"
    }
    if not rows:
        return orders
    cancelled = set(by_row.values()) - {order for n, order in by_row.items() if n not in rows}
    if names := [order.name for order in orders if order in cancelled]:
        reading.account.left_out.append(f"cancelled orders: {listed(names, 4)}")
    return [order for order in orders if order not in cancelled]


def _wanted(orders: list[Order], place: Place) -> list[Order]:
    if empty := [order.name for order in orders if order.quantity == 0]:
        place.warn(f"left out the orders whose quantity is 0: {listed(empty)}")
    if len(empty) == len(orders):
        raise place.error("there is no order to plan")
    return [order for order in orders if order.quantity != 0]
