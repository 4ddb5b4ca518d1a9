"""Columns for the next machines of some operations, and for any operators, tools and loads."""

from collections.abc import Iterator

import numpy as np

from fjsp_torch._formats.plan.columns import Columns
from fjsp_torch._formats.sheets.csv_file import number_text
from fjsp_torch._formats.sheets.listing import Column, iso
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._problem.arrays import Ints, distinct, picked
from fjsp_torch._problem.caching import computed_once


def operator_column(timeline: Timeline, operations: Ints) -> Iterator[Column]:
    """The names of each operation's operators, in order.

    Someone who takes several turns in a row is named once.
    """
    if timeline.rules.has_operators:
        yield Columns.names("Operator", _operators(timeline), operations)


def turn_column(timeline: Timeline, operations: Ints) -> Iterator[Column]:
    """The turns, as in "Early: 0 to 480; Late: 480 to 600". They are exact, and are read back."""
    if timeline.rules.has_operators:
        turns, names = timeline.schedule._turns, timeline.rules.operator_names
        ticks = distinct(np.append(turns.start, turns.end))
        moments = Columns(timeline.schedule.instance).moments("", ticks)
        as_text = number_text if moments.kind == "number" else iso
        text = dict(zip(ticks.tolist(), map(as_text, moments.values), strict=True))
        written = [
            f"{names[operator]}: {text[start]} to {text[end]}"
            for operator, start, end in zip(*(each.tolist() for each in turns[1:]), strict=True)
        ]
        yield Columns.names("Turns", _joined(timeline, turns.operation, written), operations)


def tool_column(timeline: Timeline, operations: Ints) -> Iterator[Column]:
    user, tool = timeline.rules.tool_uses.T
    if len(user):
        named = picked(timeline.rules.tool_names, tool)
        yield Columns.names("Tools", _joined(timeline, user, named), operations)


def load_column(timeline: Timeline, operations: Ints) -> Iterator[Column]:
    """The number of each operation's load, which all the lots of that load share."""
    if timeline.rules.has_loads:
        numbers = timeline.load_number[operations].tolist()
        yield Column("Load", "number", [number or None for number in numbers])


def next_machine_column(timeline: Timeline, operations: Ints) -> Column:
    """Where the work goes next. The last step of a part leads to the first of its assembly."""
    return Columns.names("Next machine", _next_machines(timeline), operations)


@computed_once
def _operators(timeline: Timeline) -> list[str | None]:
    turns = timeline.schedule._turns
    return _joined(timeline, turns.operation, picked(timeline.rules.operator_names, turns.operator))


@computed_once
def _next_machines(timeline: Timeline) -> list[str | None]:
    earlier, later = timeline.rules.precedence.arcs.T
    pairs = distinct(earlier << 32 | timeline.schedule.assignment[later])
    owner, machine = np.divmod(pairs, 1 << 32)
    return _joined(timeline, owner, picked(timeline.schedule.instance.machine_names, machine))


def _joined(timeline: Timeline, owner: Ints, texts: list[str]) -> list[str | None]:
    """A cell for each operation, with all of its texts.

    The texts must be sorted by their owner. One that repeats the text before it is left out.
    """
    cells: list[str | None] = [None] * timeline.schedule.instance.num_operations
    previous = ""
    for operation, text in zip(owner.tolist(), texts, strict=True):
        if cells[operation] is None:
            cells[operation] = text
        elif text != previous:
            cells[operation] = f"{cells[operation]}; {text}"
        previous = text
    return cells
