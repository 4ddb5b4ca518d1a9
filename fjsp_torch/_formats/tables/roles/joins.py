"""How the tables refer to each other. Headings suggest it, and the names in the cells decide."""

from fjsp_torch._formats.place import column_option, quoted
from fjsp_torch._formats.tables import headers
from fjsp_torch._formats.tables.labels import Names
from fjsp_torch._formats.tables.roles.layouts import OF_ORDERS
from fjsp_torch._formats.tables.roles.sheets import Tables
from fjsp_torch._formats.tables.table import Reading, Table


def join_tables(tables: Tables, reading: Reading) -> None:
    """Find the columns by which orders and machines refer to the routings.

    Afterwards, the orders have a product column only if they find their routings by it.
    """
    for orders in tables.of("orders"):
        _join_orders(tables, orders, reading)
    for machines in tables.of("machines"):
        _join_machines(tables, machines)


def are_by_product(tables: Tables) -> bool:
    return any("product" in orders.columns for orders in tables.of("orders"))


def _join_orders(tables: Tables, orders: Table, reading: Reading) -> None:
    routings, columns = tables.routings, dict(orders.columns)
    known = _names(routings, "job")
    keys = [columns[role] for role in ("product", "job") if role in columns]
    others = [] if "product" in orders.named else _without_role(orders)
    heading = headers.words(routings.heading("job"))

    def merit(column: int) -> tuple[bool, bool, int]:
        matches = _matches(orders, column, known)
        is_namesake = headers.words(orders.header.cell(column)) == heading
        return bool(matches) and is_namesake, bool(matches) and column in keys, matches

    key = max(keys + others, key=merit)
    if not orders.rows:
        return tables.leave_out(orders)
    if not _matches(orders, key, known) and not routings.is_packed:
        example = quoted(orders.rows[0].cell(key))
        fault = orders.place.row(orders.rows[0].number).error(
            f"neither {example} nor any other order has a routing in {quoted(routings.title)}; "
            f"name the column of products with {column_option('product', 'HEADING')}"
        )
        reading.give_up(fault, f"the sheet {quoted(orders.title)}")
        return tables.leave_out(orders)
    if key == columns.get("job") and _repeats_products(orders, routings):
        named = [c for c in _without_role(orders) if headers.names_an_order(orders.header.cell(c))]
        columns = {role: column for role, column in columns.items() if role != "job"}
        columns |= {"job": named[0]} if named else {}
    if key == columns.get("job"):
        if "product" in columns:  # The product then serves only as the family.
            columns.setdefault("family", columns.pop("product"))
        superseded = columns.keys() & OF_ORDERS
    else:
        columns["product"], superseded = key, set(OF_ORDERS)
    tables.exchange(orders, columns)
    tables.exchange(routings, _beside_orders(routings, superseded))


def _repeats_products(orders: Table, routings: Table) -> bool:
    """Whether the column of jobs repeats its names, and so really holds products."""
    names = [name.casefold() for row in orders.rows if (name := orders.label(row, "job"))]
    return len(set(names)) < len(names) and not headers.names_an_order(routings.heading("job"))


def _beside_orders(routings: Table, superseded: set[str]) -> dict[str, int]:
    """Return the routings' columns without those that the table of orders supplies.

    A release there then holds for its step, and a "Batch size" counts the pieces of one run.
    """
    kept = {role: column for role, column in routings.columns.items() if role not in superseded}
    lost = {role: column for role, column in routings.columns.items() if role in superseded}
    if "release" in lost and "step_release" not in routings.named:
        kept.setdefault("step_release", lost["release"])
    is_batch = headers.words(routings.heading("quantity")) == ["batch", "size"]
    if "quantity" in lost and is_batch and "batch_size" not in routings.named:
        kept.setdefault("batch_size", lost["quantity"])
    return kept


def _join_machines(tables: Tables, machines: Table) -> None:
    """If machines have both an ID and a name, choose the column that the routings use."""
    known = _names(tables.routings, "machine")
    keys = [machines.columns[r] for r in ("machine", "work_centre") if r in machines.columns]
    if "machine" not in machines.named and not any(_matches(machines, c, known) for c in keys):
        likely = headers.columns_for("machine", machines.header.cells, rare=True, kind="machines")
        if other := [column for column in likely if _matches(machines, column, known)]:
            tables.exchange(machines, machines.columns | {"machine": other[0]})


def _names(table: Table, role: str) -> Names[bool]:
    return Names(dict.fromkeys((table.label(row, role) for row in table.rows), True))


def _without_role(table: Table) -> list[int]:
    return [c for c in range(len(table.header.cells)) if c not in table.columns.values()]


def _matches(table: Table, column: int, known: Names[bool]) -> int:
    cells = (row.text(column).removesuffix(".0") for row in table.rows[: headers.SEARCHED_ROWS])
    return sum(bool(cell and known.get(cell)) for cell in cells)
