"""The order of each job's operations."""

from itertools import pairwise

from fjsp_torch._formats.place import listed, option, quoted
from fjsp_torch._formats.tables import headers, labels
from fjsp_torch._formats.tables.rows.routing import ADD_STEP, Operation, Routings, Steps
from fjsp_torch._formats.tables.table import Reading, Table
from fjsp_torch._problem.errors import InputError

_NAMES = "the numbers in their names"
_FIRST_STEP = 10  # numbers that count a job's operations begin here at the latest


def in_sequence(routings: Routings, reading: Reading) -> dict[str, list[Operation]]:
    """Order each job's operations by their numbers if all have one, and else by their rows."""
    table, jobs = routings.table, routings.jobs
    orders = {}
    doubts: dict[str, str] = {}  # what the order rests on, and a job to show it
    for name in labels.in_natural_order(jobs):
        try:
            orders[name], basis = _order(jobs[name])
        except InputError as error:
            raise table.place.at(f"job {quoted(name)}").error(f"{error}; {ADD_STEP}") from None
        if basis:
            doubts.setdefault(basis, name)
    if _NAMES not in doubts and (suspect := _reordered_by_codes(routings, orders)):
        doubts.setdefault("their numbers, not of their rows", suspect)
    chains = {name: [jobs[name][step] for step in steps] for name, steps in orders.items()}

    if table.layout == "long" and "step" not in table.columns:
        _question_rows_in_turn(table, chains, reading)
    elif reading.options.rows:
        table.place.warn("read.rows has no effect, as the table tells its operations apart")
    for basis, name in doubts.items():
        example = f"{quoted(name)}: {listed(operation.name for operation in chains[name])}"
        assumption = f"operations run in the order of {basis}, as in {example}"
        reading.assume(table.place, assumption, f"or {ADD_STEP}")
    _question_twins(table, chains)
    return chains


def _order(job: Steps) -> tuple[list[str], str | None]:
    """Return the steps in order and, if that order is an assumption, what it rests on."""
    steps = list(job)
    if len(steps) == 1:
        return steps, None
    if ordered := labels.by_number(steps):
        sure = ordered == steps or labels.is_counted(steps[0])
        return ordered, None if sure else _NAMES
    for earlier, later in pairwise(job.values()):
        if earlier.rows[-1] > later.rows[0]:
            raise InputError(
                f"operation {quoted(earlier.name)} stands both before and after "
                f"{quoted(later.name)}, in rows {earlier.rows[0]} and {earlier.rows[-1]}"
            )
    return steps, "their rows"


def _reordered_by_codes(routings: Routings, orders: dict[str, list[str]]) -> str | None:
    """Find a job whose step numbers may really be process codes.

    The sign of that is that its rows stand together, but not in the order of their numbers.
    """
    table, jobs = routings.table, routings.jobs
    if "step" in table.named or table.is_packed:
        return None
    reordered = [name for name, steps in orders.items() if steps != list(jobs[name])]
    changes = sum(one != other for one, other in pairwise(routings.job_of_row.values()))
    if not reordered or changes >= len(jobs):  # rows that are not grouped are in no order at all
        return None
    is_reversed = all(steps[::-1] == list(jobs[name]) for name, steps in orders.items())
    if len(jobs) > 1 and not is_reversed and not headers.fits("step", table.heading("step")):
        return reordered[0]
    firsts = {name: labels.split_numbers(orders[name][0])[1] for name in reordered}
    return next((name for name, first in firsts.items() if int(str(first)) > _FIRST_STEP), None)


def _question_rows_in_turn(
    table: Table, chains: dict[str, list[Operation]], reading: Reading
) -> None:
    """Warn that rows without steps run in turn, as they could be alternatives or components."""
    if reading.options.rows:
        return
    assumption = "no column names the operation, so each row is the next one of its job"
    advice = f"if they are machines to choose from, use {option('rows', 'alternatives')}"
    reading.assume(table.place, assumption, f"{advice}, or {ADD_STEP}")
    for earlier, later in (pair for chain in chains.values() for pair in pairwise(chain)):
        if {(m, o.time) for m, o in earlier.options.items()} == {
            (m, o.time) for m, o in later.options.items()
        }:
            table.place.row(later.rows[0]).warn(
                "this row repeats the machine and the time of the one before, and is run AGAIN; "
                "if it only lists another component, keep one row for each operation"
            )
            return


def _question_twins(table: Table, chains: dict[str, list[Operation]]) -> None:
    """Warn if one name has two steps in a row, whose numbers may merely count the rows."""
    for job, chain in chains.items():
        for earlier, later in pairwise(chain):
            if earlier.name == later.name and earlier.options.keys().isdisjoint(later.options):
                table.place.row(later.rows[0]).warn(
                    f"job {quoted(job)} runs {quoted(later.name)} twice in a row; if these are "
                    "alternative machines, give both rows the same step"
                )
                return
