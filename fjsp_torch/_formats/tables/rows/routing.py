"""From entries to routings: each job's operations, and the options of each."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from fjsp_torch._formats.place import listed, quoted
from fjsp_torch._formats.tables import headers, labels
from fjsp_torch._formats.tables.rows import durations
from fjsp_torch._formats.tables.rows.entries import RoutingEntry, Time, read_entries
from fjsp_torch._formats.tables.rows.machine_lists import split_lists
from fjsp_torch._formats.tables.rows.needs import named_cells
from fjsp_torch._formats.tables.table import Reading, Table
from fjsp_torch._formats.tables.units import Amount

ADD_STEP = 'number the operations in a column headed "step"'


class Option(NamedTuple):
    row: int
    time: Amount


@dataclass(slots=True, eq=False)
class Operation:
    name: str
    step: str
    rows: list[int]
    options: dict[str, Option] = field(default_factory=dict)  # by machine or work centre
    with_others: tuple[tuple[str, Option], ...] = ()  # further rows for those, with other operators


Steps = dict[str, Operation]


@dataclass(frozen=True)
class Routings:
    table: Table  # with only the rows that count
    jobs: dict[str, Steps]  # or products
    job_of_row: dict[int, str]
    machines: dict[str, set[str]]  # that each job mentions, if only to say "cannot run here"


def read_routings(table: Table, declared: Iterable[str], reading: Reading) -> Routings:
    """Read the routings. `declared` are the names in the table of machines."""
    entries, job_of_row = read_entries(table)
    table = table.only(job_of_row)
    stated: dict[Time, int] = {}
    for entry in entries:
        stated.setdefault(entry.time, entry.row)
    times = durations.interpret(stated, table, reading)
    lists = _machines_in_cells(table, entries, declared, reading)
    spelling = labels.spellings((entry.job for entry in entries), "job", table.place)
    jobs = _gather(table, entries, spelling, lists, times, reading.options.rows == "alternatives")

    machines: dict[str, set[str]] = {job: set(map(table.header.text, table.spread)) for job in jobs}
    for job, cell in {(entry.job, entry.machine) for entry in entries}:
        machines[spelling[job]].update(lists[cell])
    _question_helpers(table, jobs)
    _question_parallel_rows(table, jobs)
    job_of_row = {row: spelling.get(job, job) for row, job in job_of_row.items()}
    return Routings(table, jobs, job_of_row, machines)


def _machines_in_cells(
    table: Table, entries: list[RoutingEntry], declared: Iterable[str], reading: Reading
) -> dict[str, list[str]]:
    if table.layout != "long":
        return {name: [name] for name in map(table.header.text, table.spread)}
    cells: dict[str, int] = {}
    for entry in entries:
        cells.setdefault(entry.machine, entry.row)
    lists = split_lists(cells, declared, table.place, reading)
    mentioned = (name for entry in entries for name in lists[entry.machine])
    spelling = labels.spellings(mentioned, "machine", table.place)
    return {cell: [spelling[name] for name in names] for cell, names in lists.items()}


def _gather(
    table: Table,
    entries: list[RoutingEntry],
    spelling: dict[str, str],
    lists: dict[str, list[str]],
    times: dict[Time, Amount],
    are_alternatives: bool,
) -> dict[str, Steps]:
    place = table.place
    jobs: dict[str, Steps] = {name: {} for name in spelling.values()}
    repeated: dict[int, None] = {}
    operators = named_cells(table, "operator")
    for row, job_name, step, name, cell, time in entries:
        job = jobs[spelling[job_name]]
        step = step or str(1 if are_alternatives else len(job) + 1)
        operation = job.get(step.casefold())
        if operation is None:
            operation = job[step.casefold()] = Operation(name or step, step, [row])
        elif (name and name.casefold() != operation.name.casefold()) or (
            table.layout != "long" and row != operation.rows[0]
        ):
            raise place.row(row).error(
                f"job {quoted(job_name)} has operation {quoted(step)} in row "
                f"{operation.rows[0]} too; if they are two, {ADD_STEP}, each with its own number. "
                "Only JSON can say that two steps of one job may run at once"
            )
        elif row != operation.rows[-1]:
            operation.rows.append(row)
        for machine in lists[cell] if time in times else ():
            earlier = operation.options.setdefault(machine, Option(row, times[time]))
            if operators and _has_new_operator(operation, machine, row, operators):
                operation.with_others += ((machine, Option(row, times[time])),)
                continue
            if earlier.time != times[time]:
                raise place.row(row).error(
                    f"job {quoted(job_name)}, operation {quoted(step)} has a second duration on "
                    f"{quoted(cell)}; delete one, or, if they are two operations, {ADD_STEP}"
                )
            if earlier.row != row:
                repeated[row] = None
    if repeated:
        place.warn(f"these rows repeat earlier ones and count once: {listed(repeated)}")
    _require_machines(table, jobs)
    return jobs


def _has_new_operator(
    operation: Operation, machine: str, row: int, operators: dict[int, str]
) -> bool:
    others = (option for name, option in operation.with_others if name == machine)
    earlier = {operators.get(option.row) for option in (operation.options[machine], *others)}
    return row in operators and None not in earlier and operators[row] not in earlier


def _require_machines(table: Table, jobs: dict[str, Steps]) -> None:
    for name, job in jobs.items():
        for operation in job.values():
            if not operation.options:
                raise table.place.row(operation.rows[0]).error(
                    f"no machine can run job {quoted(name)}, operation {quoted(operation.name)}"
                )


def _question_parallel_rows(table: Table, jobs: dict[str, Steps]) -> None:
    """Warn if rows with the same step number may be meant to run side by side.

    That is likely in a table with a column of predecessors, which is not read.
    """
    if not headers.columns_for("after", table.header.cells, rare=True, kind="orders"):
        return
    choices = (each for job in jobs.values() for each in job.values() if len(each.rows) > 1)
    if "after" not in table.columns and (operation := next(choices, None)):
        table.place.warn(
            f"rows {listed(operation.rows)} are taken as ALTERNATIVES, of which only one is run; "
            f"if all are needed, {ADD_STEP}, each with its own number"
        )


def _question_helpers(table: Table, jobs: dict[str, Steps]) -> None:
    """Warn if one row names a machine and another its operator, which reads as alternatives."""
    operations = [operation for job in jobs.values() for operation in job.values()]
    helpers = set(filter(headers.names_helpers, {m for each in operations for m in each.options}))
    for operation in operations if helpers else ():
        some = [name for name in operation.options if name in helpers]
        if 0 < len(some) < len(operation.options):
            other = next(name for name in operation.options if name not in helpers)
            table.place.row(operation.options[some[0]].row).warn(
                f"{quoted(some[0])} is taken as an ALTERNATIVE machine to {quoted(other)}. "
                "If it is needed beside the machine, the plan will NOT take account of that; "
                'delete its times, and name it in a column headed "Operator" or "Tool"'
            )
            return
