"""What each machine and each operator has to do in turn, laid out to be handed round."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise

import numpy as np

from fjsp_torch._formats.plan.columns import Column, Columns, Listing
from fjsp_torch._formats.plan.resources import load_column, operator_column, tool_column
from fjsp_torch._plan.load import is_ahead
from fjsp_torch._plan.stretches import Stretches
from fjsp_torch._plan.timeline import NONE, Timeline
from fjsp_torch._plan.times import Times
from fjsp_torch._problem.arrays import Ints

_MOST_LISTS = 1000  # on a sheet, which takes no more than 1,023 page breaks


def work_lists(timeline: Timeline) -> Iterator[Listing]:
    """What is still to do. No column is headed "Machine", or a reader would find a schedule."""
    schedule, turns = timeline.schedule, timeline.schedule._turns
    now = timeline.begin if timeline.now is None else timeline.now
    operations = timeline.by_machine[is_ahead(timeline.whole, now)[timeline.by_machine]]
    columns = partial(_machine_columns, timeline)
    yield from _paged("Work lists", operations, schedule.assignment, columns)
    if timeline.rules.has_operators:
        taken = np.lexsort((turns.start, turns.operator))
        is_due = is_ahead(Stretches(*turns[1:]), now) & (turns.end > turns.start)
        columns = partial(_operator_columns, timeline)
        yield from _paged("Operator lists", taken[is_due[taken]], turns.operator, columns)


def _paged(
    title: str, rows: Ints, owner: Ints, columns: Callable[[Ints], list[Column]]
) -> Iterator[Listing]:
    """Each owner's rows begin at the top of a page."""
    firsts = np.flatnonzero(np.diff(owner[rows], prepend=NONE))
    bounds = [0, *firsts[_MOST_LISTS::_MOST_LISTS].tolist(), len(rows)]
    for sheet, (begin, end) in enumerate(pairwise(bounds), 1):
        yield Listing(
            title if sheet == 1 else f"{title} {sheet}",
            columns(rows[begin:end]),
            caption="To change the plan, edit the sheet Schedule.",
            new_pages=(firsts[(begin < firsts) & (firsts < end)] - begin).tolist(),
        )


def _machine_columns(timeline: Timeline, operations: Ints) -> list[Column]:
    schedule, instance = timeline.schedule, timeline.schedule.instance
    make, start = Columns(instance), schedule.start_ticks[operations]
    columns = [
        make.names("Work list of", instance.machine_names, schedule.assignment[operations]),
        make.names("Order", instance.job_names, instance.job[operations]),
        make.names("Operation", instance.operation_names, operations),
        make.moments("Start", start),
        make.moments("End", schedule.end_ticks[operations]),
        make.minutes("Work", timeline.work[operations]),
        *operator_column(timeline, operations),
        *tool_column(timeline, operations),
        *load_column(timeline, operations),
    ]
    if timeline.rules.changeovers:
        columns.append(Column("Change over first", "text", _changeovers(timeline, operations)))
    return columns + _running(timeline, start)


def _operator_columns(timeline: Timeline, chosen: Ints) -> list[Column]:
    """A row for each turn. Its times are the operator's, and not the operation's."""
    schedule, instance, rules = timeline.schedule, timeline.schedule.instance, timeline.rules
    make, present, turns = Columns(instance), timeline.attendance, schedule._turns
    operations, operator, start, end = (column[chosen] for column in turns)
    begins = schedule.start_ticks[turns.operation[present.owner]]
    before = present.within(present.start, begins).total(len(turns.start))[chosen]
    work = present.total(len(turns.start))[chosen] - before
    counts = timeline.leads[operations]  # a load's time stands beside its first lot
    columns = [
        make.names("Work list of", rules.operator_names, operator),
        make.names("At", instance.machine_names, schedule.assignment[operations]),
        make.names("Order", instance.job_names, instance.job[operations]),
        make.names("Operation", instance.operation_names, operations),
        make.moments("From", start),
        make.moments("Until", end),
        *([make.minutes("Changeover", before, counts & (before > 0))] if rules.changeovers else []),
        make.minutes("Work", work, counts & (work > 0)),
        Column("Then", "text", _sequels(timeline, chosen)),
        *tool_column(timeline, operations),
        *load_column(timeline, operations),
    ]
    return columns + _running(timeline, start)


def _sequels(timeline: Timeline, chosen: Ints) -> list[str | None]:
    """What becomes of the operation at the end of each turn, unless it is done."""
    operation, operator, _, end = timeline.schedule._turns
    following = np.append(np.where(operation[1:] == operation[:-1], operator[1:], NONE), NONE)
    goes_on = end < timeline.schedule.end_ticks[operation]
    names = timeline.rules.operator_names
    facts = (column[chosen].tolist() for column in (operator, following, goes_on))

    def sequel(own: int, next_one: int, runs_on: bool) -> str | None:
        if next_one == NONE:
            return "runs on alone" if runs_on else None
        return "come back to it" if next_one == own else f"{names[next_one]} takes over"

    return list(map(sequel, *facts))


def _running(timeline: Timeline, start: Ints) -> list[Column]:
    if timeline.now is None:
        return []
    return [Column("Running", "text", ["yes" if begun else None for begun in start < timeline.now])]


def _changeovers(timeline: Timeline, operations: Ints) -> list[str | None]:
    rules, times = timeline.rules, Times(timeline.schedule.instance)
    facts = (timeline.changeover, rules.family, timeline.changeover_start)
    return [
        f"to {rules.family_names[family]}: {times.length(ticks)} from {times.moment(start)}"
        if ticks
        else None
        for ticks, family, start in np.column_stack(facts)[operations].tolist()
    ]
