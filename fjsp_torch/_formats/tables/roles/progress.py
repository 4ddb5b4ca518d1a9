"""The columns that report progress, and when their headings mean something else."""

from fjsp_torch._formats.numerals import is_number
from fjsp_torch._formats.tables import dates, headers, vocabulary
from fjsp_torch._formats.tables.roles.joins import are_by_product
from fjsp_torch._formats.tables.roles.layouts import OF_PROGRESS
from fjsp_torch._formats.tables.roles.sheets import Tables
from fjsp_torch._formats.tables.rows.statuses import status_of
from fjsp_torch._formats.tables.spelling import word_set
from fjsp_torch._formats.tables.table import Table

_OPEN = word_set(vocabulary.STILL_OPEN)


def settle_progress(tables: Tables) -> None:
    """Drop the progress roles from columns that turn out to mean something else."""
    if are_by_product(tables):  # a product's routing has no progress, but may have a scrap rate
        tables.drop(tables.routings, *OF_PROGRESS)
    for table in [tables.routings, *tables.of("orders"), *tables.of("progress")]:
        if not table.columns.keys().isdisjoint(OF_PROGRESS):
            tables.exchange(table, _settled(table))


def _settled(table: Table) -> dict[str, int]:
    columns = dict(table.columns)
    if "done" in columns:
        column = columns.pop("done")
        if role := _meaning_of_done(table):
            columns.setdefault(role, column)
    if table.kind == "progress":
        return columns
    is_telling = any(map(status_of, table.cells("status")))
    doubtful = {
        "status": "status" in table.columns and not is_telling,
        # If the quantity is what is still open, the pieces done are already subtracted.
        "quantity_done": not _OPEN.isdisjoint(headers.all_words(table.heading("quantity"))),
        # Without other progress, a column of scrap is more likely an expected rate.
        "scrap": not ("quantity_done" in columns or is_telling),
    }
    return {r: c for r, c in columns.items() if not doubtful.get(r) or r in table.named}


def _meaning_of_done(table: Table) -> str | None:
    """Tell whether "Done" holds pieces, dates or ticks. Only ones and zeros leave it open."""
    cells = table.cells("done")
    if all(map(dates.is_date, cells)):
        return "actual_end"
    if not all(map(is_number, cells)):
        return "status"
    return None if "1" in cells and cells.keys() <= {"0", "1"} else "quantity_done"
