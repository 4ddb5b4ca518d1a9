"""Finding the columns of the routings that hold the job, the step and the operation's name.

The headings alone may not tell: "Order" can be a job or a step, and "Product" can be a job or what
a job makes.
"""

from fjsp_torch._formats.grid import Cell, Row
from fjsp_torch._formats.tables import headers
from fjsp_torch._formats.tables.roles.columns import Header


def key_columns(header: Header, taken: set[int], *, usual: bool) -> dict[str, int]:
    """Find the job, step and operation. If the table has the `usual` headings, prefer those."""
    jobs = [column for column in header.fitting("job") if column not in taken]
    steps = header.fitting("step", rare=False)
    operations = header.fitting("operation", rare=False)
    if not (usual and (operations or steps)):
        operations = [column for column in header.fitting("operation") if column not in taken]
    if not (steps or operations) and "job" not in header.named:
        operations = _work_orders(header, jobs)
        jobs = [column for column in jobs if column not in operations]
    if not steps and jobs and not any(header.is_numeric(c) for c in operations):
        steps = _rare_steps(header, jobs)
    jobs = [column for column in jobs if column not in steps]
    step, operation = _step_and_name(header, steps, [c for c in operations if c not in steps])
    job = _job(header, jobs, usual)
    if _is_task(header, operation) and not header.fitting("job", rare=False):
        job, operation = operation, None  # "task" beside "step" is the job
    found = {"job": job, "step": step, "operation": operation}
    return {role: column for role, column in found.items() if column is not None}


def _job(header: Header, jobs: list[int], usual: bool) -> int | None:
    """Choose the best column of jobs, or that of orders if one product has several orders."""
    if not jobs:
        return None
    orders = [column for column in jobs if headers.names_an_order(header.text(column))]
    if not orders or orders[0] == jobs[0]:
        return jobs[0]
    rows = header.rows
    finer = _varies(rows, orders[0], within=jobs[0]) and not _varies(
        rows, jobs[0], within=orders[0]
    )
    return orders[0] if finer or not usual else jobs[0]


def _work_orders(header: Header, jobs: list[int]) -> list[int]:
    """Find Odoo's column "Work order", which holds the operations of a manufacturing order."""
    headed = {" ".join(headers.words(header.text(column))): column for column in jobs}
    return [headed["work order"]] if {"work order", "manufacturing order"} <= set(headed) else []


def _rare_steps(header: Header, jobs: list[int]) -> list[int]:
    """Take a column such as "Order" for the step if its numbers count up within each job."""
    for column in header.fitting("step"):
        job = next((other for other in jobs if other != column), None)
        rows = header.rows
        if job is None or not header.is_numeric(column) or not _varies(rows, column, within=job):
            continue
        counts = any(row.text(column) in ("0", "1", "10") for row in rows[: headers.SEARCHED_ROWS])
        if column not in jobs or (counts and _varies(rows, job, within=column)):
            return [column]
    return []


def _step_and_name(
    header: Header, steps: list[int], operations: list[int]
) -> tuple[int | None, int | None]:
    """Return the column that orders the operations and, if there is one, that of their names."""
    numbered = [column for column in operations if headers.is_numbering(header.text(column))]
    named = [column for column in operations if column not in numbered]
    first = next(iter(steps + numbered + named), None)
    name = next((column for column in named + numbered if column != first), None)
    if first is not None and "step" not in header.named and _is_id(header, first):
        # A database's key says nothing of the order, and a number beside it does.
        counting = (c for c in steps + numbered + named if not _is_id(header, c))
        counting = (c for c in counting if not _is_task(header, c))
        first = next((c for c in counting if header.is_numeric(c)), first)
    return first, name


def _is_task(header: Header, column: int | None) -> bool:
    return headers.words(header.text(column)) == ["task"]


def _is_id(header: Header, column: int) -> bool:
    return "id" in headers.words(header.text(column))


def _varies(rows: list[Row], column: int, *, within: int) -> bool:
    """Whether rows that agree in `within` differ in `column`. A blank repeats the cell above."""
    seen: dict[Cell, Cell] = {}
    group: Cell = ""
    for row in rows:
        group, cell = row.cell(within) or group, row.cell(column)
        if cell and seen.setdefault(group, cell) != cell:
            return True
    return False
