"""What each machine and each operator has to do in turn, laid out to be handed round."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache
from itertools import pairwise

import numpy as np

from fjsp_torch._formats.plan.columns import Columns
from fjsp_torch._formats.plan.order_columns import (
    due_column,
    further_columns,
    pieces_left_column,
    product_columns,
)
from fjsp_torch._formats.plan.resources import (
    load_column,
    next_machine_column,
    operator_column,
    tool_column,
)
from fjsp_torch._formats.sheets.listing import Column, Listing
from fjsp_torch._plan.days import end_of_days
from fjsp_torch._plan.orders import Orders
from fjsp_torch._plan.timeline import NONE, Timeline
from fjsp_torch._plan.times import Times
from fjsp_torch._problem.arrays import Bools, Ints

_MOST_LISTS = 1000  # on a sheet, which takes no more than 1,023 page breaks


class WorkLists:
    """The work that is still to do, within so many `days` of work.

    `marks` has the text for the column Change, by operation.
    """

    def __init__(
        self, timeline: Timeline, days: int | None, marks: Mapping[int | None, str]
    ) -> None:
        self._timeline, self._marks = timeline, marks
        self._until = end_of_days(timeline, days) if days else None
        self._caption = "To change the plan, edit the sheet Schedule."
        if self._until is not None:
            last = Times(timeline.schedule.instance).moment(self._until, year=True, closing=True)
            limit = f"Only what begins by {last} (days={days}); later work is left out."
            self._caption = f"{limit} {self._caption}"

    def tables(self) -> Iterator[Listing]:
        timeline, turns = self._timeline, self._timeline.schedule._turns
        is_listed = ~timeline.is_done & self._is_soon(timeline.changeover_start)
        rows = timeline.by_machine[is_listed[timeline.by_machine]]
        machine, operation = timeline.schedule.assignment, timeline.whole.owner
        yield from self._paged("Work lists", rows, machine, operation, _machine_columns)
        if timeline.rules.has_operators:
            is_listed = timeline.is_turn_ahead & self._is_soon(turns.start)
            rows = np.lexsort((turns.start, turns.operator))
            rows = rows[(is_listed & (turns.end > turns.start))[rows]]
            operator, operation = turns.operator, turns.operation
            yield from self._paged("Operator lists", rows, operator, operation, _operator_columns)

    def _is_soon(self, start: Ints) -> Bools:
        return start < (np.inf if self._until is None else self._until)

    def _paged(
        self,
        title: str,
        rows: Ints,
        owner: Ints,
        operation: Ints,
        own_columns: Callable[[Timeline, Ints], list[Column]],
    ) -> Iterator[Listing]:
        """The rows as one sheet or several, with each owner's rows beginning a new page."""
        instance = self._timeline.schedule.instance
        firsts = np.flatnonzero(np.diff(owner[rows], prepend=NONE))
        bounds = [0, *firsts[_MOST_LISTS::_MOST_LISTS].tolist(), len(rows)]
        for sheet, (begin, end) in enumerate(pairwise(bounds), 1):
            operations = operation[rows[begin:end]]
            columns = [*own_columns(self._timeline, rows[begin:end]), *self._facts(operations)]
            further = further_columns(instance, instance.job[operations], columns)
            yield Listing(
                title if sheet == 1 else f"{title} {sheet}",
                columns + further,
                self._caption,
                new_pages=(firsts[(begin < firsts) & (firsts < end)] - begin).tolist(),
                extras=len(further),
            )

    def _facts(self, operations: Ints) -> Iterator[Column]:
        """The last columns of both kinds of list.

        New columns belong here, since users' programs find the earlier ones by their position.
        """
        instance = self._timeline.schedule.instance
        yield from pieces_left_column(instance, operations)
        if self._marks:
            yield Column("Change", "text", list(map(self._marks.get, operations.tolist())))
        yield from product_columns(instance, instance.job[operations], operations)
        yield from due_column(
            instance, Orders.of(self._timeline.schedule), instance.job[operations]
        )
        yield next_machine_column(self._timeline, operations)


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
    if timeline.now is not None:
        left = timeline.worked_in(timeline.runs, timeline.now)[operations]
        columns += _running(make, timeline.has_begun[operations], left)
    return columns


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
    if timeline.now is not None:
        left = present.within(timeline.now, present.end).total(len(turns.start))[chosen]
        resumes = timeline.has_begun[operations] & (start == timeline.now)
        columns += _running(make, (start < timeline.now) | resumes, left)
    return columns


def _sequels(timeline: Timeline, chosen: Ints) -> list[str | None]:
    """What happens to the operation at the end of each turn, or None if it is finished."""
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


def _running(make: Columns, has_begun: Bools, left: Ints) -> list[Column]:
    running = Column("Running", "text", ["yes" if begun else None for begun in has_begun.tolist()])
    return [running, make.minutes("Left", left, has_begun)]


def _changeovers(timeline: Timeline, operations: Ints) -> list[str | None]:
    rules, times = timeline.rules, Times(timeline.schedule.instance)
    facts = (timeline.changeover, rules.family, timeline.changeover_start)
    length, moment = cache(times.length), cache(times.moment)
    return [
        f"to {rules.family_names[family]}: {length(ticks)} from {moment(start)}" if ticks else None
        for ticks, family, start in zip(*(each[operations].tolist() for each in facts), strict=True)
    ]
