"""The line that tells the user how a table's columns were understood."""

from fjsp_torch._formats.place import listed, quoted
from fjsp_torch._formats.tables import headers
from fjsp_torch._formats.tables.table import LENGTHS, MOMENTS, Table

_SPREAD = {"routings": "machines", "shifts": "days", "changeovers": "to", "operators": "skills"}


def describe(table: Table) -> str:
    """Return a line such as: Routings ("Plan", 9 rows): job = "Auftrag", Machine, Duration."""
    in_order = sorted(table.columns, key=table.columns.__getitem__)
    columns = [_column(table, role) for role in in_order]
    if table.spread:
        columns.append(f"{_SPREAD[table.kind]} {listed(map(table.header.text, table.spread), 4)}")
    about = [quoted(table.title)] if table.title else []
    about += ["a flow shop"] if table.layout == "flow" else []
    about.append(f"{len(table.rows):,} row{'s' * (len(table.rows) != 1)}")
    return f"{table.kind.title()} ({', '.join(about)}): {', '.join(columns)}"


def _column(table: Table, role: str) -> str:
    """A heading that is the role's own name is not repeated."""
    name, heading = role.replace("_", " "), table.heading(role)
    if role == "job" and headers.fits("product", heading):
        name = "product"
    if heading.casefold() == name and not table.unit_row:
        return heading
    measure = table.measure(role)
    is_time = role in (*LENGTHS, *MOMENTS)
    unit = f" in {measure.unit}" if is_time and measure.unit else ""
    return f"{name} = {quoted(heading)}{' as a rate' if measure.is_rate else unit}"
