"""Holding a stated schedule against an instance."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from fjsp_torch._formats.grid import tidy
from fjsp_torch._formats.place import quoted
from fjsp_torch._formats.schedules.claims import LABELS, Claims
from fjsp_torch._formats.schedules.matching import BY_NAME, UNKNOWN, readings
from fjsp_torch._formats.schedules.staffing import operator_numbers, stated_turns
from fjsp_torch._problem.arrays import Ints, Ticks
from fjsp_torch._problem.feasibility import ends, misses, violations
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.rules import NEVER
from fjsp_torch._problem.rules.declarations import Miss
from fjsp_torch._problem.timetable import Timetable
from fjsp_torch._problem.turns import Turns


@dataclass(frozen=True)
class Audit:
    instance: Instance
    faults: list[str]
    assignment: Ints  # [operations]
    start: Ticks  # [operations], Decimals, which need not be whole
    end: Ticks
    turns: Turns  # with Decimals too
    misses: list[Miss]  # the pins and longest waits that it does not keep
    has_stale_turns: bool  # whether a table's Turns disagree with a row, as after moving it

    @property
    def makespan(self) -> Decimal:
        """In the instance's unit."""
        return Decimal(self.end.max()).scaleb(-self.instance.decimals)

    def value(self, objective: Objective) -> Decimal:
        """Of a sum over the jobs, in the instance's unit."""
        job_ends = np.maximum.reduceat(self.end, self.instance.first_operation[:-1])
        over = np.where(objective.charged_from == NEVER, 0, job_ends - objective.charged_from)
        return Decimal(sum(objective.weight * np.maximum(over, 0))).scaleb(-objective.decimals)


def audit(instance: Instance, claims: Claims) -> Audit:
    """Where labels can be taken in several ways, the shop decides, and the user is told."""
    audits = sorted(
        (
            (audit_rows(instance, claims, *(reading.found for reading in three)), three)
            for three in readings(instance, claims)
        ),
        key=lambda pair: len(pair[0].faults),
    )
    best, three = audits[0]
    taken = ", ".join(f"{kind}s {r.way}" for kind, r in zip(LABELS, three, strict=True))
    if len(audits) > 1 and not audits[1][0].faults:
        raise claims.place.error(
            "the numbers make a feasible schedule counted from 0 and also from 1; use the "
            f"instance's names, such as {quoted(instance.machine_names[0])}"
        )
    counted = claims.names is None and any(reading.way != BY_NAME for reading in three)
    if counted and (len(audits) > 1 or best.faults):
        claims.place.warn(f"taking {taken}, which fits the instance best")
    return best


def audit_rows(
    instance: Instance, claims: Claims, jobs: list[int], operations: list[int], machines: list[int]
) -> Audit:
    """The lists are [rows]. Zero durations that tie may stand in their rows' order."""
    faults, row_of = _match_rows(instance, claims, jobs, operations, machines)
    faults += _contradicted_names(instance, claims, jobs, operations, machines)
    faults += [*claims.contradictions, *_unknown_operators(instance, claims)]
    placed = np.array([o for o, row in row_of.items() if machines[row] != UNKNOWN], int)
    rows = [row_of[operation] for operation in placed.tolist()]

    def in_ticks(time: Decimal) -> Decimal:  # not rounded, so that any time is judged exactly
        return time.scaleb(instance.decimals)

    def column(role: str) -> np.ndarray:
        ticks = np.zeros(instance.num_operations, object)
        ticks[placed] = [in_ticks(claims.times[role][row]) for row in rows]
        return ticks

    assignment = np.full(instance.num_operations, UNKNOWN)
    assignment[placed] = [machines[row] for row in rows]
    start = column("start")
    calendars = rules_of(instance).calendars
    plan = Timetable(instance, assignment, start, judged=placed)
    plan = replace(plan, turns=stated_turns(plan, claims, row_of, in_ticks))
    if "end" in claims.times:
        end = column("end")
    elif "duration" in claims.times and not (calendars.last_break_end or claims.turns):
        end = start + column("duration")
    else:
        end = np.maximum(start, ends(instance, assignment, start, plan.turns))
    if "duration" in claims.times:  # the whole span, or the working time in it
        length = column("duration")
        is_wrong = (length != end - start) & (length != calendars.between(assignment, start, end))
        is_wrong &= ~plan.is_manned | (length != plan.ticks)  # it may wait for an operator too
        faults += (
            f"{instance._label(o)}: its duration is not its end less its start"
            for o in placed[is_wrong[placed]]
        )
    misstated = list(_misstated_makespan(claims, Decimal(end.max()).scaleb(-instance.decimals)))
    if past := instance._past:
        start[past.operations], end[past.operations] = past.start.tolist(), past.end.tolist()
    plan = replace(plan, stated_end=end)
    broken = list(violations(plan))
    if broken and not claims.names and any(start[placed] == end[placed]):
        # A table may have been sorted since, which says nothing of the order of its ties.
        broken = min(broken, [*violations(replace(plan, judged=np.sort(placed)))], key=len)
    faults += broken + misstated
    misfits = plan.where(~plan.is_attended_in_full) if claims.turns and not claims.names else []
    is_stale = any(turn.span for i in misfits for turn in (claims.turns or [])[row_of[i]])
    return Audit(instance, faults, assignment, start, end, plan.turns, misses(plan), is_stale)


def _unknown_operators(instance: Instance, claims: Claims) -> Iterator[str]:
    number = operator_numbers(instance, claims)
    for row, turns in zip(claims.rows, claims.turns or (), strict=False):
        for name in dict.fromkeys(turn.name for turn in turns if number[turn.name] == UNKNOWN):
            yield f"{row}: there is no operator {quoted(name)}"


def _misstated_makespan(claims: Claims, last: Decimal) -> Iterator[str]:
    if claims.makespan is not None and claims.makespan != last:
        said, found = (
            f"{(time - claims.origin).normalize():f}" for time in (claims.makespan, last)
        )
        yield f"the stated makespan is {said}, but the last operation ends at {found}"


def _match_rows(
    instance: Instance, claims: Claims, jobs: list[int], operations: list[int], machines: list[int]
) -> tuple[list[str], dict[int, int]]:
    """Unknown, repeated and missing operations, and the row of each that is there."""
    faults = []
    row_of: dict[int, int] = {}
    labels = (instance._past and claims.names) or claims.labels
    for row, (job, operation, machine) in enumerate(zip(jobs, operations, machines, strict=True)):
        if operation != UNKNOWN and row_of.setdefault(operation, row) != row:
            earlier = claims.rows[row_of[operation]]
            faults.append(f"{claims.rows[row]}: {instance._label(operation)} is in {earlier} too")
        if UNKNOWN in (operation, machine):
            said = {kind: quoted(labels[kind][row]) for kind in LABELS}
            if job == UNKNOWN:
                faults.append(f"{claims.rows[row]}: there is no job {said['job']}")
            elif operation == UNKNOWN:
                fault = f"job {instance.job_names[job]} has no operation {said['operation']}"
                faults.append(f"{claims.rows[row]}: {fault}")
            if machine == UNKNOWN:
                faults.append(f"{claims.rows[row]}: there is no machine {said['machine']}")
    missing = (o for o in range(instance.num_operations) if o not in row_of)
    return faults + [f"{instance._label(operation)} is missing" for operation in missing], row_of


def _contradicted_names(instance: Instance, claims: Claims, *columns: list[int]) -> Iterator[str]:
    """Positions rule in a result.json. Its names count too, if they are this instance's."""
    known = (instance.job_names, instance.operation_names, instance.machine_names)
    for kind, names, found in zip(LABELS, known, columns, strict=True):
        stated = (claims.names or {}).get(kind)
        if not stated or not set(stated) <= set(tidied := list(map(tidy, names))):
            continue
        for row, name, position in zip(claims.rows, stated, found, strict=False):
            if position != UNKNOWN and tidied[position] != name:
                actual = quoted(names[position])
                yield f"{row}: {kind}_name is {quoted(name)}, but that {kind} is {actual}"
