"""Anyone's schedule, as its file states it: nothing here is held against an instance's rules."""

from dataclasses import dataclass, field
from decimal import Decimal

from fjsp_torch._formats.place import Place

FORMAT = 1  # of result.json. Every earlier one must go on opening.
LABELS = ("job", "operation", "machine")


@dataclass(frozen=True)
class Claims:
    """Columns with an item for each row. Times count from the time 0 of the shop at hand."""

    place: Place
    rows: list[str]  # what to call each in a message
    labels: dict[str, list[str]]  # job, operation, machine
    times: dict[str, list[Decimal]]  # start, and end and duration if stated
    makespan: Decimal | None  # the last end
    # Only a result.json, whose labels count from 0, states the rest.
    names: dict[str, list[str]] | None = None
    origin: Decimal = Decimal(0)  # its own time 0
    now: Decimal | None = None  # if it was made again
    breaks: dict[str, list[list[Decimal]]] | None = None  # by machine, up to its last end
    contradictions: list[str] = field(default_factory=list)  # of its numbers and its dates
