"""From a table's entries to an instance: jobs, their operations in order, and the options."""

import re
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise

from fjsp_torch._formats.options import ReadOptions
from fjsp_torch._formats.place import Place, listed, quoted
from fjsp_torch._formats.tables import durations, labels
from fjsp_torch._formats.tables.columns import Table
from fjsp_torch._formats.tables.entries import Entry, read_entries
from fjsp_torch._formats.tables.leftovers import account_for_the_rest
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance

_ADD_STEP = 'number the operations in a column headed "step"'
_LIST_MARK = re.compile(r"[,;/|+&]| or | oder |(?<=\d) (?=\w*\d$)")
_NO_MACHINE = re.compile(r"any|all|alle|none|n/a|[-–—*?]+", re.IGNORECASE)


@dataclass(slots=True)
class _Operation:
    name: str
    first_row: int
    last_row: int
    options: dict[str, int | Decimal] = field(default_factory=dict)


_Job = dict[str, _Operation]  # by step


def read_table(table: Table, options: ReadOptions) -> Instance:
    place = table.place
    account_for_the_rest(table, forced=bool(options.format))
    entries = read_entries(table)
    cells = {entry.duration: entry.row for entry in reversed(entries)}
    cells = dict(sorted(cells.items(), key=lambda item: item[1]))  # faults are told from the top
    times = durations.interpret(cells, place, options, matrix=table.is_matrix)
    if table.is_matrix:
        machines = {name: name for name in map(table.header.text, table.durations)}
    else:
        machines = labels.spellings((entry.machine for entry in entries), "machine", place)
        _question_lists(entries, set(machines), place)

    jobs = _gather(table, entries, machines, times)
    names = labels.in_natural_order(jobs)
    chains = _in_order(table, {name: jobs[name] for name in names})
    with place.blamed():
        return Instance.from_jobs(
            [[operation.options for operation in chain] for chain in chains],
            machines=labels.in_natural_order(set(machines.values())),
            job_names=names,
            operation_names=[[operation.name for operation in chain] for chain in chains],
        )


def _gather(
    table: Table, entries: list[Entry], machines: dict[str, str], times: durations.Durations
) -> dict[str, _Job]:
    place = table.place
    spelling = labels.spellings((entry.job for entry in entries), "job", place)
    jobs: dict[str, _Job] = {name: {} for name in spelling.values()}
    repeated: dict[int, None] = {}
    for row, job_name, step, name, machine, cell in entries:
        job = jobs[spelling[job_name]]
        step = step or str(len(job) + 1)
        operation = job.get(step.casefold())
        if operation is None:
            operation = job[step.casefold()] = _Operation(name or step, row, row)
        elif (name and name.casefold() != operation.name.casefold()) or (
            table.is_matrix and row != operation.first_row
        ):
            raise place.row(row).error(
                f"job {quoted(job_name)} has operation {quoted(step)} in row "
                f"{operation.first_row} too; if they are two, {_ADD_STEP}, each with its own number"
            )
        operation.last_row = row
        if cell in times:
            if machines[machine] in operation.options:
                repeated[row] = None
            if operation.options.setdefault(machines[machine], times[cell]) != times[cell]:
                raise place.row(row).error(
                    f"job {quoted(job_name)}, operation {quoted(step)} has a second duration on "
                    f"{quoted(machine)}; delete one, or, if they are two operations, {_ADD_STEP}"
                )
    if repeated:
        place.warn(f"these rows repeat earlier ones and count once: {listed(repeated)}")
    return jobs


def _in_order(table: Table, jobs: dict[str, _Job]) -> list[list[_Operation]]:
    chains, doubts = [], {}
    for name, job in jobs.items():
        for operation in job.values():
            if not operation.options:
                raise table.place.row(operation.first_row).error(
                    f"no machine can run job {quoted(name)}, operation {quoted(operation.name)}"
                )
        try:
            steps, basis = _order(job)
        except InputError as error:
            raise table.place.at(f"job {quoted(name)}").error(f"{error}; {_ADD_STEP}") from None
        chains.append([job[step] for step in steps])
        if basis and basis not in doubts:
            doubts[basis] = f"{quoted(name)}: {listed(job[step].name for step in steps)}"
    _question_twins(table, dict(zip(jobs, chains, strict=True)))
    if table.step is None:
        table.place.warn("no column names the operation, so each row is the next one of its job")
    for basis, example in doubts.items():
        table.place.warn(f"operations run in the order of {basis}, as in {example}; or {_ADD_STEP}")
    return chains


def _order(job: _Job) -> tuple[list[str], str | None]:
    """The steps in order, and what that rests on where it is an assumption."""
    steps = list(job)
    if len(steps) == 1:
        return steps, None
    if ordered := labels.by_number(steps):
        sure = ordered == steps or labels.is_counted(steps[0])
        return ordered, None if sure else "the numbers in their names"
    for earlier, later in pairwise(job.values()):
        if earlier.last_row > later.first_row:
            raise InputError(
                f"operation {quoted(earlier.name)} stands both before and after "
                f"{quoted(later.name)}, in rows {earlier.first_row} and {earlier.last_row}"
            )
    return steps, "their rows"


def _question_twins(table: Table, chains: dict[str, list[_Operation]]) -> None:
    """If the steps merely number the rows, an operation's alternatives would all be run."""
    for job, chain in chains.items():
        for earlier, later in pairwise(chain):
            if earlier.name == later.name and earlier.options.keys().isdisjoint(later.options):
                table.place.row(later.first_row).warn(
                    f"job {quoted(job)} runs {quoted(later.name)} twice in a row; if these are "
                    "alternative machines, give both rows the same step"
                )
                return


def _question_lists(entries: list[Entry], machines: set[str], place: Place) -> None:
    """A cell such as "M1, M2" or "any" must not become one more machine."""
    vague = set(filter(_NO_MACHINE.fullmatch, machines))
    for entry in (entry for entry in entries if entry.machine in vague):
        raise place.row(entry.row).error(
            f"{quoted(entry.machine)} is no machine's name; give a row for each that can run it"
        )
    lists = {name for name in machines if _LIST_MARK.search(name)}
    for entry in (entry for entry in entries if entry.machine in lists):
        lists.remove(entry.machine)
        parts = [part.strip(" []{}()'") for part in _LIST_MARK.split(entry.machine)]
        alike = len({part.rstrip("0123456789") for part in parts}) == 1 and all(parts)
        message = f"{quoted(entry.machine)} looks like several machines; give each its own row"
        if alike or machines.issuperset(parts):
            raise place.row(entry.row).error(message)
        if machines.intersection(parts):
            place.row(entry.row).warn(f"{message}. It is taken as one")
