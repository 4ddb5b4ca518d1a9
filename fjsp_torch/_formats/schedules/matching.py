"""Which job, operation and machine of an instance each row of a stated schedule means."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from itertools import product
from typing import Any

from fjsp_torch._formats.grid import tidy
from fjsp_torch._formats.schedules.stated import StatedSchedule
from fjsp_torch._formats.tables.labels import split_numbers
from fjsp_torch._problem.instance import Instance

UNKNOWN = -1
BY_NAME = "by name"
_FRACTION = re.compile(r"[0-9]+\.[0-9]+")
_FIRST_UNIT = re.compile(r" #?1$")


@dataclass(frozen=True)
class Interpretation:
    """One way to take a column of labels."""

    way: str
    found: list[int]  # [rows], a job, operation or machine of the instance, or UNKNOWN


def readings(
    instance: Instance, stated: StatedSchedule
) -> list[tuple[Interpretation, Interpretation, Interpretation]]:
    """The likely ways to take the labels of the jobs, the operations and the machines.

    This assumes that the schedule was made for this shop.
    """

    def of(kind: str, names: Sequence[str]) -> list[Interpretation]:
        by_name = partial(positions, names, stated.labels[kind])
        return _best(stated, kind, by_name, [range(len(names))] * len(stated.rows))

    def of_operations(jobs: list[int]) -> list[Interpretation]:
        ranges, texts = _operations_of(instance, jobs), stated.labels["operation"]
        by_name = partial(_operations_named, instance, ranges, texts, stated.times["start"])
        return _best(stated, "operation", by_name, ranges)

    jobs, machines = of("job", instance.job_names), of("machine", instance.machine_names)
    return [
        (job, operation, machine)
        for job, machine in product(jobs, machines)
        for operation in of_operations(job.found)
    ]


def _operations_of(instance: Instance, jobs: list[int]) -> list[range]:
    first = instance.first_operation.tolist()
    return [range(0) if job == UNKNOWN else range(first[job], first[job + 1]) for job in jobs]


def _operations_named(
    instance: Instance, ranges: list[range], texts: list[str], turn: Sequence[Any]
) -> list[int]:
    """The operation that each row names.

    A name that a job repeats stands for its operations of that name, in the order of `turn`.
    """
    rows_of = defaultdict(list)
    for row in sorted(range(len(ranges)), key=turn.__getitem__):
        rows_of[ranges[row]].append(row)
    by_name = [UNKNOWN] * len(ranges)
    for span, rows in rows_of.items():
        names = instance.operation_names[span.start : span.stop]
        for row, found in zip(rows, positions(names, [texts[r] for r in rows]), strict=True):
            by_name[row] = found if found == UNKNOWN else span[found]
    return by_name


def positions(names: Sequence[str], texts: list[str]) -> list[int]:
    """The position of each text among the names, or UNKNOWN.

    A spreadsheet turns 007 into 7, so a loose match counts where there is no exact one.
    """
    exact, loose = defaultdict(list), defaultdict(list)
    for position, name in reversed(list(enumerate(map(tidy, names)))):
        exact[name].append(position)
    for name in () if exact.keys() >= set(texts) else exact:
        loose[loosely(name)].append(name)

    def find(text: str) -> int:
        alike = [text] if text in exact else loose.get(loosely(text), [])
        if len(alike) != 1:
            return UNKNOWN
        waiting = exact[alike[0]]
        return waiting.pop() if len(waiting) > 1 else waiting[0]

    return list(map(find, texts))


def resources(names: Sequence[str], texts: list[str]) -> list[int]:
    """The position of each text among the machines or the operators, or UNKNOWN.

    When its Count goes from 1 to 2, "Press" becomes "Press 1", and either name matches the other.
    """
    found = dict(zip(distinct := [*dict.fromkeys(texts)], positions(names, distinct), strict=True))
    free = {tidy(name): n for n, name in enumerate(names)}
    for taken in set(found.values()) - {UNKNOWN}:
        free.pop(tidy(names[taken]), None)
    for text in (text for text in distinct if found[text] == UNKNOWN):
        stem = _FIRST_UNIT.sub("", text)
        renamed = (f"{text} #1", f"{text} 1", stem, f"{stem} #1", f"{stem} 1")
        found[text] = next((free.pop(name) for name in renamed if name in free), UNKNOWN)
    return [found[text] for text in texts]


def loosely(name: str) -> object:
    """A key that is equal for names that differ only in letter case or leading zeros.

    Names that are numbers are compared as such, so 1.10 matches 1.1 but 1.01 does not.
    """
    return Decimal(name) if _FRACTION.fullmatch(name) else split_numbers(name)


def _best(
    stated: StatedSchedule, kind: str, match_names: Callable[[], list[int]], ranges: list[range]
) -> list[Interpretation]:
    """The ways to take a column of labels that leave the fewest unknown. Names win a tie."""
    digits = (text.removesuffix(".0") for text in stated.labels[kind])
    numbers = [int(text) if text.isdecimal() and len(text) < 10 else -9 for text in digits]

    def counted(first: int) -> Interpretation:
        pairs = zip(numbers, ranges, strict=True)
        found = [span[n - first] if 0 <= n - first < len(span) else UNKNOWN for n, span in pairs]
        return Interpretation(f"from {first}", found)

    if stated.names is not None:  # It is a result.json, whose labels count from 0.
        return [counted(0)]
    by_name, by_number = match_names(), [counted(0), counted(1)]
    fewest = min(reading.found.count(UNKNOWN) for reading in by_number)
    if by_name.count(UNKNOWN) <= fewest:
        return [Interpretation(BY_NAME, by_name)]
    return [reading for reading in by_number if reading.found.count(UNKNOWN) == fewest]
