"""A table whose columns have their roles, and the state that all stages of reading share."""

import warnings
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import TypeVar

from fjsp_torch._formats.account import Account
from fjsp_torch._formats.grid import Cell, Row
from fjsp_torch._formats.numerals import decimal_mark
from fjsp_torch._formats.options import ReadOptions
from fjsp_torch._formats.place import Place, column_option, quoted
from fjsp_torch._formats.tables import units, vocabulary
from fjsp_torch._formats.tables.sheet import FAILED
from fjsp_torch._formats.tables.spelling import folded, word_set
from fjsp_torch._problem.errors import InputError, InputWarning

Value = TypeVar("Value")

NO_VALUE = "a formula has no value; open the workbook, correct it if need be, and save it"
# The roles whose cells are lengths of time, and those whose cells are points in time.
LENGTHS = ("duration", "piece_time", "setup", "wait", "max_wait", "changeover", "cleanup")
MOMENTS = ("release", "due", "step_release", "start", "actual_start", "actual_end")
_NOTHING = word_set(vocabulary.NOTHING) | {""}


class Unworkable(InputError):
    """The rules are understood, but some work cannot be done under them.

    This always stops the reading, even where other errors become warnings.
    """


@dataclass(frozen=True)
class Table:
    """The rows under a header, and the column that holds each role."""

    kind: str  # routings, or a key of `vocabulary.TITLES` or `FURTHER_TITLES`
    place: Place
    title: str
    above: list[Row]
    header: Row
    rows: list[Row]
    columns: dict[str, int]
    layout: str = "long"  # or, of routings, "matrix" or "flow"
    # The columns that each stand for one machine, skill, family or weekday, as in a matrix.
    spread: list[int] = field(default_factory=list)
    unit_row: Row | None = None  # under the header
    named: frozenset[str] = frozenset()  # the roles whose columns the user named
    is_lenient: bool = False  # whether it is read leniently in any file: see `Reading`
    _cells: dict[str, dict[Cell, int]] = field(default_factory=dict, init=False)

    @property
    def time_role(self) -> str:
        """The role of the routings' main column of times."""
        only_by_piece = "piece_time" in self.columns and "duration" not in self.columns
        return "piece_time" if only_by_piece else "duration"

    @property
    def is_packed(self) -> bool:
        """Whether one label holds both job and step."""
        return self.columns["job"] == self.columns.get("step")

    def only(self, numbers: Container[int]) -> "Table":
        return replace(self, rows=[row for row in self.rows if row.number in numbers])

    def translated(self, role: str, new: Mapping[Cell, Cell]) -> "Table":
        """Return a copy in which some cells of one column are replaced."""
        column = self.columns.get(role)
        rows = [
            Row(n, [new.get(cell, cell) if c == column else cell for c, cell in enumerate(cells)])
            for n, cells in self.rows
        ]
        return replace(self, rows=rows)

    def heading(self, role: str) -> str:
        return self.header.text(self.columns.get(role))

    def caption(self, column: int) -> str:
        """Return a column's heading, with its unit if a row of units stands under the header."""
        unit = self.unit_row.text(column).strip("()[]") if self.unit_row else ""
        return f"{self.header.text(column)} ({unit})" if unit else self.header.text(column)

    def measure(self, role: str) -> units.Measure:
        column = self.columns.get(role)
        return units.Measure() if column is None else units.measure_of(self.caption(column))

    def label(self, row: Row, role: str) -> str:
        """Return a cell as a name. Exports that went through floating point write 7.0 for 7."""
        text = row.text(self.columns.get(role))
        return text[:-2] if text.endswith(".0") and text[:-2].isdecimal() else text

    def cells(self, role: str) -> dict[Cell, int]:
        """Return the distinct cells of a column, without blanks, each with its first row."""
        if role not in self._cells:
            column = self.columns.get(role)
            first: dict[Cell, int] = {}
            for row in self.rows if column is not None else ():
                first.setdefault(row.cell(column), row.number)
            self._cells[role] = {cell: row for cell, row in first.items() if not is_blank(cell)}
        return self._cells[role]


@dataclass
class Reading:
    """The options, findings and error policy that all stages of reading a file share.

    A planner's full workbook is read in `strict` mode, where a rule that is not understood is an
    error. In a simpler file, such a column may well mean something else, so it is left out with a
    warning that the plan will NOT take account of it.

    Exports often have columns about people, tools and capacities with other meanings than ours.
    Those rules, and the ones for processes and pins, are therefore read `leniently` in any file.
    """

    options: ReadOptions
    account: Account
    strict: bool = False
    mark: str | None = None  # the decimal mark, if any of the numbers shows it
    start: datetime | None = None  # if the user names it
    date_order: str | None = "day_first"  # None if in doubt
    is_dated: bool = False

    def assume(self, place: Place, assumption: str, advice: str) -> None:
        self.account.assumed.append(assumption)
        place.warn(f"{assumption}; {advice}")

    def give_up(self, error: InputError, what: str) -> None:
        """Raise the error in strict mode. Otherwise warn that `what` is left out of the plan."""
        if self.strict:
            raise error
        self.account.left_out.append(what)
        warnings.warn(f"{error}. The plan will NOT take account of {what}", InputWarning, 2)

    @contextmanager
    def attempting(self, what: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.give_up(error, what)

    @contextmanager
    def leniently(self, applies: bool = True) -> Iterator[None]:
        strict, self.strict = self.strict, self.strict and not applies
        try:
            yield
        finally:
            self.strict = strict

    def leave_out(self, error: InputError, what: str) -> None:
        """Warn that something is not understood, however strict the reading is."""
        with self.leniently():
            self.give_up(error, what)

    def mark_of(self, cells: Iterable[tuple[Cell, int]], place: Place) -> str:
        """Find the decimal mark of some cells, each of which is given with its row."""
        numerals = {part: row for cell, row in cells for part in units.numerals(cell)}
        return self.options.decimal or decimal_mark(numerals, place, self.mark)

    def column(self, table: Table, role: str, parse: Callable[[Cell], Value]) -> dict[int, Value]:
        """Parse the filled cells of a column, by row. `parse` raises InputError for a bad cell."""
        cells, values, faults = table.cells(role), {}, []
        for cell, number in cells.items():
            try:
                if cell in FAILED:
                    raise InputError(f"is unknown, as {NO_VALUE}")
                values[cell] = parse(cell)
            except InputError as error:
                faults.append((number, f"{table.heading(role)} {error}"))
        if faults:
            number, fault = faults[0]
            heading = quoted(table.heading(role))
            advice = "" if values else f"; to skip the column, use {column_option(role, 'none')}"
            what = f"such cells of {heading}" if values else f"the column {heading}"
            self.give_up(table.place.row(number).error(fault + advice), what)
        column = table.columns.get(role)
        found = ((row.number, row.cell(column)) for row in table.rows) if values else ()
        return {number: values[cell] for number, cell in found if cell in values}


def is_blank(cell: Cell) -> bool:
    return folded(cell) in _NOTHING
