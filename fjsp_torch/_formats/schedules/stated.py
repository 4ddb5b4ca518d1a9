"""A schedule from any source, as its file states it. It has not been checked against a shop."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from fjsp_torch._formats.place import Place
from fjsp_torch._formats.schedules.planned import Planned

# The format of result.json. Files of every earlier format must go on opening.
FORMAT = 1
LABELS = ("job", "operation", "machine")

Breaks = dict[str, list[list[Decimal]]]  # by the name of a machine or an operator


class StatedTurn(NamedTuple):
    name: str
    span: tuple[Decimal, Decimal] | None = None  # None where only the operator is named


class StatedReport(NamedTuple):
    """What a planner has added to a row about its progress."""

    status: str | None  # "done", "running" or "waiting"
    start: Decimal | None
    end: Decimal | None
    good: Decimal | None
    scrap: Decimal | None


@dataclass(frozen=True)
class StatedSchedule:
    """A schedule as columns, with an item for each row. Times count from time 0 of today's shop."""

    place: Place
    rows: list[str]  # what to call each in a message
    labels: dict[str, list[str]]  # job, operation, machine
    times: dict[str, list[Decimal]]  # start, and end and duration if stated
    makespan: Decimal | None = None  # the last end
    turns: list[list[StatedTurn]] | None = None  # None if it or the shop has no operators
    pinned: list[int] = field(default_factory=list)  # the rows that are to stay as they are
    reports: dict[int, StatedReport] = field(default_factory=dict)  # by row
    as_planned: list[str] = field(default_factory=list)  # read them through `planned`
    origin: Decimal = Decimal(0)  # its own time 0
    now: Decimal | None = None  # if it was made again
    # Only a result.json, whose labels count from 0, states the rest.
    names: dict[str, list[str]] | None = None
    breaks: Breaks = field(default_factory=dict)  # of the machines, up to its last end
    operator_breaks: Breaks = field(default_factory=dict)
    contradictions: list[str] = field(default_factory=list)  # of its numbers and its dates

    @classmethod
    def none(cls) -> "StatedSchedule":
        """An empty schedule, to stand in for the old plan if there is progress but no `init`."""
        return cls(Place("init"), [], {kind: [] for kind in LABELS}, {"start": [], "end": []})

    @property
    def named(self) -> dict[str, list[str]]:
        """The names of each row's job, operation and machine."""
        return self.names or self.labels

    def place_of(self, row: int) -> Place:
        return self.place.at(self.rows[row])

    def planned(self, row: int) -> Planned | None:
        """The facts that a run stored with the row.

        They are parsed on demand, as few are needed.
        """
        if not (self.as_planned and self.as_planned[row]):
            return None
        return Planned.parsed(self.as_planned[row], self.origin, self.place_of(row))

    def stating(self, key: str) -> dict[int, Planned]:
        """The stored facts of each row that has this key among them."""
        word = f" {key}="
        rows = (row for row, text in enumerate(self.as_planned) if word in text)
        return {row: planned for row in rows if (planned := self.planned(row))}
