"""Holding a stated schedule against an instance."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import product

import numpy as np

from fjsp_torch._formats.grid import tidy
from fjsp_torch._formats.place import quoted
from fjsp_torch._formats.schedules.claims import LABELS, Claims
from fjsp_torch._formats.tables.labels import split_numbers
from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.feasibility import violations
from fjsp_torch._problem.instance import Instance, label

_UNKNOWN = -1
_BY_NAME = "by name"
_FIRST = {"from 0": 0, "from 1": 1}


@dataclass(frozen=True)
class _Reading:
    """One way to take a column of labels."""

    way: str
    found: list[int]  # [rows], a job, operation or machine of the instance, or _UNKNOWN


@dataclass(frozen=True)
class Audit:
    faults: list[str]
    assignment: Ints  # [operations]
    start: list[Decimal]  # [operations], in ticks, which need not be whole
    makespan: Decimal  # in the instance's unit


def audit(instance: Instance, claims: Claims) -> Audit:
    """Where labels can be taken in several ways, the shop decides, and the user is told."""
    jobs = _readings(claims, "job", _by_name(instance.job_names, claims.labels["job"]), instance)
    machines = _by_name(instance.machine_names, claims.labels["machine"])
    readings = [
        (job, operation, machine)
        for job, machine in product(jobs, _readings(claims, "machine", machines, instance))
        for operation in _operation_readings(instance, claims, job.found)
    ]
    audits = sorted(
        ((_audit(instance, claims, *(r.found for r in three)), three) for three in readings),
        key=lambda pair: len(pair[0].faults),
    )
    best, three = audits[0]
    taken = ", ".join(f"{kind}s {r.way}" for kind, r in zip(LABELS, three, strict=True))
    if len(audits) > 1 and not audits[1][0].faults:
        raise claims.place.error(
            "the numbers make a feasible schedule counted from 0 and also from 1; use the "
            f"instance's names, such as {quoted(instance.machine_names[0])}"
        )
    counted = claims.names is None and any(reading.way != _BY_NAME for reading in three)
    if counted and (len(audits) > 1 or best.faults):
        claims.place.warn(f"taking {taken}, which fits the instance best")
    return best


def _readings(claims: Claims, kind: str, by_name: list[int], instance: Instance) -> list[_Reading]:
    count = instance.num_jobs if kind == "job" else instance.num_machines
    return _best(claims, kind, by_name, [range(count)] * len(claims.rows))


def _operation_readings(instance: Instance, claims: Claims, jobs: list[int]) -> list[_Reading]:
    """A name that a job repeats stands for its operations of that name, in order of start."""
    first = instance.first_operation.tolist()
    ranges = [range(0) if job == _UNKNOWN else range(first[job], first[job + 1]) for job in jobs]
    texts, starts = claims.labels["operation"], claims.times["start"]
    rows_of = defaultdict(list)
    for row in sorted(range(len(jobs)), key=starts.__getitem__):
        rows_of[ranges[row]].append(row)
    by_name = [_UNKNOWN] * len(jobs)
    for span, rows in rows_of.items():
        names = instance.operation_names[span.start : span.stop]
        for row, found in zip(rows, _by_name(names, [texts[r] for r in rows]), strict=True):
            by_name[row] = found if found == _UNKNOWN else span[found]
    return _best(claims, "operation", by_name, ranges)


def _by_name(names: Sequence[str], texts: list[str]) -> list[int]:
    """A spreadsheet turns 007 into 7, so a loose match counts where there is no exact one."""
    exact, loose = defaultdict(list), defaultdict(list)
    for position, name in reversed(list(enumerate(map(tidy, names)))):
        exact[name].append(position)
    for name in exact:
        loose[split_numbers(name)].append(name)

    def find(text: str) -> int:
        alike = [text] if text in exact else loose.get(split_numbers(text), [])
        if len(alike) != 1:
            return _UNKNOWN
        waiting = exact[alike[0]]
        return waiting.pop() if len(waiting) > 1 else waiting[0]

    return list(map(find, texts))


def _best(claims: Claims, kind: str, by_name: list[int], ranges: list[range]) -> list[_Reading]:
    """The different readings that leave the fewest labels unknown. Names come first."""
    digits = (text.removesuffix(".0") for text in claims.labels[kind])
    numbers = [int(text) if text.isdecimal() and len(text) < 10 else -9 for text in digits]
    counted = [
        _Reading(
            way,
            [
                s[n - first] if 0 <= n - first < len(s) else _UNKNOWN
                for n, s in zip(numbers, ranges, strict=True)
            ],
        )
        for way, first in _FIRST.items()
    ]
    if claims.names is not None:
        return counted[:1]
    fewest = min(reading.found.count(_UNKNOWN) for reading in counted)
    if by_name.count(_UNKNOWN) <= fewest:
        return [_Reading(_BY_NAME, by_name)]
    return [reading for reading in counted if reading.found.count(_UNKNOWN) == fewest]


def _audit(
    instance: Instance, claims: Claims, jobs: list[int], operations: list[int], machines: list[int]
) -> Audit:
    faults, row_of = _match_rows(instance, claims, jobs, operations, machines)
    faults += _contradicted_names(instance, claims, jobs, operations, machines)
    placed = np.array([o for o, row in sorted(row_of.items()) if machines[row] != _UNKNOWN], int)
    rows = [row_of[operation] for operation in placed.tolist()]

    def column(role: str) -> np.ndarray:  # of Decimals, so that any time is judged exactly
        ticks = np.zeros(instance.num_operations, object)
        ticks[placed] = [claims.times[role][row].scaleb(instance.decimals) for row in rows]
        return ticks

    assignment = np.full(instance.num_operations, _UNKNOWN)
    assignment[placed] = [machines[row] for row in rows]
    start = column("start")
    stated = "duration" in claims.times
    length = column("duration") if stated else instance.ticks_on(assignment).clip(0).astype(object)
    end = column("end") if "end" in claims.times else start + length
    if stated:
        wrong = placed[(end - start != length)[placed]]
        faults += (
            f"{label(instance, o)}: its duration is not its end less its start" for o in wrong
        )
    faults += violations(instance, assignment, start, end, placed)
    last = Decimal(end.max()).scaleb(-instance.decimals)
    if claims.makespan not in (None, last):
        faults.append(
            f"the stated makespan is {claims.makespan.normalize():f}, "
            f"but the last operation ends at {last.normalize():f}"
        )
    return Audit(faults, assignment, start.tolist(), last)


def _match_rows(
    instance: Instance, claims: Claims, jobs: list[int], operations: list[int], machines: list[int]
) -> tuple[list[str], dict[int, int]]:
    """Unknown, repeated and missing operations, and the row of each that is there."""
    faults = []
    row_of: dict[int, int] = {}
    for row, (job, operation, machine) in enumerate(zip(jobs, operations, machines, strict=True)):
        if operation != _UNKNOWN and row_of.setdefault(operation, row) != row:
            earlier = claims.rows[row_of[operation]]
            faults.append(f"{claims.rows[row]}: {label(instance, operation)} is in {earlier} too")
        if _UNKNOWN in (operation, machine):
            said = {kind: quoted(claims.labels[kind][row]) for kind in LABELS}
            if job == _UNKNOWN:
                faults.append(f"{claims.rows[row]}: there is no job {said['job']}")
            elif operation == _UNKNOWN:
                fault = f"job {instance.job_names[job]} has no operation {said['operation']}"
                faults.append(f"{claims.rows[row]}: {fault}")
            if machine == _UNKNOWN:
                faults.append(f"{claims.rows[row]}: there is no machine {said['machine']}")
    missing = (o for o in range(instance.num_operations) if o not in row_of)
    return faults + [f"{label(instance, operation)} is missing" for operation in missing], row_of


def _contradicted_names(instance: Instance, claims: Claims, *columns: list[int]) -> Iterator[str]:
    """Positions rule in a result.json. Its names count too, if they are this instance's."""
    known = (instance.job_names, instance.operation_names, instance.machine_names)
    for kind, names, found in zip(LABELS, known, columns, strict=True):
        stated = (claims.names or {}).get(kind)
        if not stated or not set(stated) <= set(tidied := list(map(tidy, names))):
            continue
        for row, name, position in zip(claims.rows, stated, found, strict=False):
            if position != _UNKNOWN and tidied[position] != name:
                actual = quoted(names[position])
                yield f"{row}: {kind}_name is {quoted(name)}, but that {kind} is {actual}"
