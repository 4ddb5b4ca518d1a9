"""Anyone's schedule, as its file states it: nothing here is held against an instance's rules."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from fjsp_torch._formats.place import Place

FORMAT = 1  # of result.json. Every earlier one must go on opening.
LABELS = ("job", "operation", "machine")

Breaks = dict[str, list[list[Decimal]]]  # by the name of a machine or an operator


class StatedTurn(NamedTuple):
    name: str
    span: tuple[Decimal, Decimal] | None = None  # None where only the operator is named


@dataclass(frozen=True)
class Claims:
    """Columns with an item for each row. Times count from the time 0 of the shop at hand."""

    place: Place
    rows: list[str]  # what to call each in a message
    labels: dict[str, list[str]]  # job, operation, machine
    times: dict[str, list[Decimal]]  # start, and end and duration if stated
    makespan: Decimal | None  # the last end
    turns: list[list[StatedTurn]] | None = None  # None if it or the shop has no operators
    pinned: list[int] = field(default_factory=list)  # the rows that are to stay as they are
    # Only a result.json, whose labels count from 0, states the rest.
    names: dict[str, list[str]] | None = None
    origin: Decimal = Decimal(0)  # its own time 0
    now: Decimal | None = None  # if it was made again
    breaks: Breaks | None = None  # of the machines, up to its last end
    operator_breaks: Breaks | None = None
    contradictions: list[str] = field(default_factory=list)  # of its numbers and its dates
