"""Checks a stated schedule against an instance."""

from collections.abc import Container, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from fjsp_torch._formats.grid import tidied
from fjsp_torch._formats.place import quoted
from fjsp_torch._formats.schedules.matching import BY_NAME, UNKNOWN, readings
from fjsp_torch._formats.schedules.staffing import operator_numbers, stated_turns
from fjsp_torch._formats.schedules.stated import LABELS, StatedSchedule
from fjsp_torch._problem.arrays import Ints, Ticks
from fjsp_torch._problem.feasibility import ends, misses, violations
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.limits import MAX_TOTAL_TICKS
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.rules import NEVER
from fjsp_torch._problem.rules.declarations import Miss
from fjsp_torch._problem.timetable import Timetable
from fjsp_torch._problem.turns import Turns


class Violation(NamedTuple):
    """A way in which a stated schedule does not fit the shop or breaks its rules."""

    what: str
    row: str | None = None  # of its file, if the fault lies in one

    def __str__(self) -> str:
        return f"{self.row}: {self.what}" if self.row else self.what


@dataclass(frozen=True)
class Audit:
    instance: Instance
    violations: list[Violation]
    assignment: Ints  # [operations]
    start: Ticks  # [operations], as Decimals if any of the stated times is not a whole tick
    end: Ticks
    turns: Turns  # with times of the same type
    misses: list[Miss]  # the pins and longest waits that it does not keep
    has_stale_turns: bool  # whether a table's Turns disagree with a row, as after moving it

    @property
    def faults(self) -> list[str]:
        return [*map(str, self.violations)]

    @property
    def makespan(self) -> Decimal:
        """The last end, in the instance's unit."""
        return _last_end(self.instance, self.end)

    def value(self, objective: Objective) -> Decimal:
        """The value of an objective that is a sum over the jobs, in the instance's unit."""
        job_ends = np.maximum.reduceat(self.end, self.instance.first_operation[:-1]).astype(object)
        over = np.where(objective.charged_from == NEVER, 0, job_ends - objective.charged_from)
        return Decimal(sum(objective.weight * np.maximum(over, 0))).scaleb(-objective.decimals)


def audit(instance: Instance, stated: StatedSchedule) -> Audit:
    """Check a schedule against its shop.

    If its labels can be taken in several ways, the way with the fewest faults is taken, and the
    user is told.
    """
    audits = sorted(
        (
            (audit_rows(instance, stated, *(reading.found for reading in three)), three)
            for three in readings(instance, stated)
        ),
        key=lambda pair: len(pair[0].violations),
    )
    best, three = audits[0]
    taken = ", ".join(f"{kind}s {r.way}" for kind, r in zip(LABELS, three, strict=True))
    if len(audits) > 1 and not audits[1][0].faults:
        raise stated.place.error(
            "the numbers make a feasible schedule counted from 0 and also from 1; use the "
            f"instance's names, such as {quoted(instance.machine_names[0])}"
        )
    counted = stated.names is None and any(reading.way != BY_NAME for reading in three)
    if counted and (len(audits) > 1 or best.faults):
        stated.place.warn(f"taking {taken}, which fits the instance best")
    return best


def audit_rows(
    instance: Instance,
    stated: StatedSchedule,
    jobs: list[int],
    operations: list[int],
    machines: list[int],
    ignored: Container[int] = (),
) -> Audit:
    """Check a schedule, given the job, the operation and the machine of each row.

    Operations of zero duration that start together may be taken in the order of their rows.
    """
    faults, row_of = _match_rows(instance, stated, (jobs, operations, machines), ignored)
    # In a replan, the rows were matched by what they say and not by position.
    if not instance._past:
        faults += _contradicted_names(instance, stated, jobs, operations, machines)
    faults += [*map(Violation, stated.contradictions), *_unknown_operators(instance, stated)]
    placed = np.array([o for o, row in row_of.items() if machines[row] != UNKNOWN], int)
    rows = [row_of[operation] for operation in placed.tolist()]

    in_ticks, dtype = _ticks_of_times(instance, stated)

    def column(role: str) -> np.ndarray:
        ticks: Ticks = np.zeros(instance.num_operations, dtype)
        ticks[placed] = [in_ticks[stated.times[role][row]] for row in rows]
        return ticks

    assignment = np.full(instance.num_operations, UNKNOWN)
    assignment[placed] = [machines[row] for row in rows]
    start = column("start")
    calendars = rules_of(instance).calendars
    plan = Timetable(instance, assignment, start, judged=placed)
    plan = replace(plan, turns=stated_turns(plan, stated, row_of, in_ticks.__getitem__))
    if "end" in stated.times:
        end = column("end")
    elif "duration" in stated.times and not (calendars.last_break_end or stated.turns):
        end = start + column("duration")
    else:
        end = np.maximum(start, ends(instance, assignment, start, plan.turns))
    # A duration may be the whole span from start to end, or the working time in that span.
    if "duration" in stated.times:
        length = column("duration")
        is_wrong = (length != end - start) & (length != calendars.between(assignment, start, end))
        is_wrong &= ~plan.is_manned | (length != plan.ticks)  # it may wait for an operator too
        faults += (
            Violation(f"{instance._label(o)}: its duration is not its end less its start")
            for o in placed[is_wrong[placed]]
        )
    misstated = list(_misstated_makespan(stated, _last_end(instance, end)))
    if past := instance._past:
        assignment[past.operations] = past.machine
        start[past.operations], end[past.operations] = past.start.tolist(), past.end.tolist()
    plan = replace(plan, stated_end=end)
    broken = list(violations(plan))
    if broken and not stated.names and any(start[placed] == end[placed]):
        # A table may have been sorted since, which says nothing of the order of its ties.
        broken = min(broken, [*violations(replace(plan, judged=np.sort(placed)))], key=len)
    faults += map(Violation, broken + misstated)
    misfits = plan.where(~plan.is_attended_in_full) if stated.turns and not stated.names else []
    is_stale = any(turn.span for i in misfits for turn in (stated.turns or [])[row_of[i]])
    return Audit(instance, faults, assignment, start, end, plan.turns, misses(plan), is_stale)


def _ticks_of_times(instance: Instance, stated: StatedSchedule) -> tuple[dict[Decimal, Any], type]:
    """The ticks of each time in the schedule, and the type of an array that holds them exactly.

    No time is rounded. Whole ticks are given as ints, which are much faster to check.
    """
    spans = (turn.span for turns in stated.turns or () for turn in turns if turn.span)
    times = set().union(*stated.times.values(), *spans)
    exact = {time: time.scaleb(instance.decimals) for time in times}
    if all(0 <= ticks <= MAX_TOTAL_TICKS and ticks % 1 == 0 for ticks in exact.values()):
        return {time: int(ticks) for time, ticks in exact.items()}, np.int64
    return exact, object


def _last_end(instance: Instance, end: Ticks) -> Decimal:
    return Decimal(max(end.tolist())).scaleb(-instance.decimals)


def _unknown_operators(instance: Instance, stated: StatedSchedule) -> Iterator[Violation]:
    number = operator_numbers(instance, stated)
    for row, turns in zip(stated.rows, stated.turns or (), strict=False):
        for name in dict.fromkeys(turn.name for turn in turns if number[turn.name] == UNKNOWN):
            yield Violation(f"there is no operator {quoted(name)}", row)


def _misstated_makespan(stated: StatedSchedule, last: Decimal) -> Iterator[str]:
    if stated.makespan is not None and stated.makespan != last:
        said, found = (
            f"{(time - stated.origin).normalize():f}" for time in (stated.makespan, last)
        )
        yield f"the stated makespan is {said}, but the last operation ends at {found}"


def _match_rows(
    instance: Instance,
    stated: StatedSchedule,
    columns: tuple[list[int], ...],
    ignored: Container[int],
) -> tuple[list[Violation], dict[int, int]]:
    """Find unknown, repeated and missing operations, and the row of each operation present."""
    faults, row_of = [], dict[int, int]()
    labels = stated.named if instance._past else stated.labels
    for row, (job, operation, machine) in enumerate(zip(*columns, strict=True)):
        found = []
        if operation != UNKNOWN and row_of.setdefault(operation, row) != row:
            found.append(f"{instance._label(operation)} is in {stated.rows[row_of[operation]]} too")
        if UNKNOWN in (operation, machine) and row not in ignored:
            said = {kind: quoted(labels[kind][row]) for kind in LABELS}
            if job == UNKNOWN:
                found.append(f"there is no job {said['job']}")
            elif operation == UNKNOWN:
                found.append(f"job {instance.job_names[job]} has no operation {said['operation']}")
            if machine == UNKNOWN:
                found.append(f"there is no machine {said['machine']}")
        faults += [Violation(what, stated.rows[row]) for what in found]
    wanted = instance._past.ahead.tolist() if instance._past else range(instance.num_operations)
    missing = (f"{instance._label(i)} is missing" for i in wanted if i not in row_of)
    return [*faults, *map(Violation, missing)], row_of


def _contradicted_names(
    instance: Instance, stated: StatedSchedule, *columns: list[int]
) -> Iterator[Violation]:
    """Find the names in a result.json that contradict its positions.

    The positions decide. The names are checked only if all of them are names of this instance.
    """
    known = (instance.job_names, instance.operation_names, instance.machine_names)
    for kind, names, found in zip(LABELS, known, columns, strict=True):
        given = (stated.names or {}).get(kind)
        if not given or not set(given) <= set(known_names := tidied(list(names))):
            continue
        for row, name, position in zip(stated.rows, given, found, strict=False):
            if position != UNKNOWN and known_names[position] != name:
                actual = quoted(names[position])
                yield Violation(f"{kind}_name is {quoted(name)}, but that {kind} is {actual}", row)
