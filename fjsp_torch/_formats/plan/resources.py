"""Columns for the next machines of some operations, and for any operators, tools and loads."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import groupby

import numpy as np

from fjsp_torch._formats.numerals import unambiguous
from fjsp_torch._formats.plan.columns import Column, Columns, iso
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._problem.arrays import Ints, firsts


def operator_column(timeline: Timeline, operations: Ints) -> Iterator[Column]:
    """The names in order. Whoever takes several turns in a row is named once."""
    if timeline.rules.has_operators:
        turns, names = timeline.schedule._turns, timeline.rules.operator_names
        named = [names[operator] for operator in turns.operator.tolist()]
        yield _listing("Operator", timeline, operations, turns.operation, named)


def turn_column(timeline: Timeline, operations: Ints) -> Iterator[Column]:
    """Such as "Early: 0 to 480; Late: 480 to 600", which is exact, and is read back."""
    if timeline.rules.has_operators:
        turns, names = timeline.schedule._turns, timeline.rules.operator_names
        ticks = np.union1d(turns.start, turns.end)
        moments = Columns(timeline.schedule.instance).moments("", ticks)
        as_text = _number if moments.kind == "number" else iso
        text = dict(zip(ticks.tolist(), map(as_text, moments.values), strict=True))
        written = [
            f"{names[operator]}: {text[start]} to {text[end]}"
            for operator, start, end in zip(*(each.tolist() for each in turns[1:]), strict=True)
        ]
        yield _listing("Turns", timeline, operations, turns.operation, written)


def tool_column(timeline: Timeline, operations: Ints) -> Iterator[Column]:
    user, tool = timeline.rules.tool_uses.T
    if len(user):
        named = [timeline.rules.tool_names[each] for each in tool.tolist()]
        yield _listing("Tools", timeline, operations, user, named)


def load_column(timeline: Timeline, operations: Ints) -> Iterator[Column]:
    """The lots of one load have one number."""
    if timeline.rules.has_loads:
        numbers = timeline.load_number[operations].tolist()
        yield Column("Load", "number", [number or None for number in numbers])


def next_machine_column(timeline: Timeline, operations: Ints) -> Column:
    """Where the work goes afterwards. A part's last step leads to its assembly's first."""
    earlier, later = timeline.rules.precedence.arcs.T
    pairs = np.unique(earlier << 32 | timeline.schedule.assignment[later])
    owner, machine = np.divmod(pairs, 1 << 32)
    named = [timeline.schedule.instance.machine_names[each] for each in machine.tolist()]
    return _listing("Next machine", timeline, operations, owner, named)


def _listing(
    heading: str, timeline: Timeline, operations: Ints, owner: Ints, texts: list[str]
) -> Column:
    """Each operation's texts in one cell. They come sorted by their owner."""
    first = firsts(owner, timeline.schedule.instance.num_operations)
    spans = zip(first[operations].tolist(), first[operations + 1].tolist(), strict=True)
    cells = [_joined(texts[begin:end]) if end > begin else None for begin, end in spans]
    return Column(heading, "text", cells)


def _joined(texts: list[str]) -> str:
    return texts[0] if len(texts) == 1 else "; ".join([text for text, _ in groupby(texts)])


def _number(time: float) -> str:
    return str(time) if isinstance(time, int) else unambiguous(Decimal(str(time)))
