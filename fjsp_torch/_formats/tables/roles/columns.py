"""Finding a table's header, and the column of each role."""

import re
from collections.abc import Callable, Iterable
from functools import cached_property

from fjsp_torch._formats.grid import Grid, Row
from fjsp_torch._formats.options import ReadOptions
from fjsp_torch._formats.place import column_option, listed, quoted
from fjsp_torch._formats.tables import headers, units, values, vocabulary
from fjsp_torch._formats.tables.spelling import folded, word_set
from fjsp_torch._formats.tables.table import Table, is_blank
from fjsp_torch._problem.errors import InputError

_STAND_INS = {"job": "product", "machine": "work_centre"}  # where routings have no such column
_TIMED = re.compile(r"\b(?:hh?:mm|mm:ss|yyyy|jjjj|aaaa)\b")
_KINDS_OF_VALUE = word_set(f"{vocabulary.KINDS_OF_VALUE} {vocabulary.PIECE}")


class Header:
    """A row that is tried as the header of one kind of table.

    Columns that the user names in `read.columns` take precedence over the vocabulary.
    """

    def __init__(self, grid: Grid, index: int, kind: str, options: ReadOptions) -> None:
        self.grid, self.index, self.kind = grid, index, kind
        self.row = grid.rows[index]
        below = grid.rows[index + 1 : index + 2]
        self.unit_row = below[0] if below and _is_row_of_units(below[0]) else None
        self.named: dict[str, list[int]] = {}
        for role, names in options.named_columns.items():
            found = [column for name in names for column in self._headed(name)]
            if found or names == ["none"]:
                self.named[role] = found[:1]

    @cached_property
    def rows(self) -> list[Row]:
        return self.grid.rows[self.index + 1 + bool(self.unit_row) :]

    def fitting(self, role: str, *, rare: bool = True) -> list[int]:
        """Return the columns that fit a role, the best first."""
        if role in self.named:
            return self.named[role]
        if self.kind == "routings" and (stand_in := self.named.get(_STAND_INS.get(role, ""))):
            return headers.columns_for(role, self.row.cells)[:1] or stand_in
        taken = {column for columns in self.named.values() for column in columns}
        found = headers.columns_for(role, self.row.cells, rare=rare, kind=self.kind)
        return [column for column in found if column not in taken]

    def assign(self, columns: dict[str, int], roles: Iterable[str]) -> None:
        """Give each of the roles the likeliest column that has none yet."""
        for role in roles:
            free = [c for c in self.fitting(role) if c not in columns.values()]
            if role == "unit":
                free = [c for c in free if values.holds_units(self.rows, c)][:2]
                free = free if len(free) == 1 else []  # Several belong to their neighbours.
            elif role == "quantity":  # unless it holds numbers, "Parts" are products
                free = [
                    c for c in free if c in self.fitting(role, rare=False) or self.is_numeric(c)
                ]
            elif role == "weight":
                free = [c for c in free if not re.search(r"\b(k?g|lbs?|t)\b", self.text(c).lower())]
            if free and role not in columns:
                columns[role] = free[0]

    def is_numeric(self, column: int) -> bool:
        """Whether most of the column's first cells are whole numbers."""
        cells = [row.text(column) for row in self.rows[: headers.SEARCHED_ROWS] if row.cell(column)]
        return 2 * sum(map(str.isdecimal, cells)) > len(cells)

    def text(self, column: int | None) -> str:
        return self.row.text(column)

    def table(
        self, columns: dict[str, int], layout: str = "long", spread: Iterable[int] = ()
    ) -> Table:
        return Table(
            self.kind,
            self.grid.place,
            self.grid.title,
            above=self.grid.rows[: self.index],
            header=self.row,
            rows=self.rows,
            columns=columns,
            layout=layout,
            spread=list(spread),
            unit_row=self.unit_row,
            named=frozenset(self.named),
        )

    def require_once(self, column: int | None) -> None:
        heading = self.text(column).casefold()
        if heading and sum(str(cell).casefold() == heading for cell in self.row.cells) > 1:
            raise InputError(f"several columns are headed {quoted(self.text(column))}; rename them")

    def lacking(self, columns: dict[str, int], missing: list[str], needs: str) -> InputError:
        """Make an error that says which roles were found, which were not, and what to type."""
        found = ", ".join(f"{role} in {quoted(self.text(c))}" for role, c in columns.items())
        others = [
            cell for c, cell in enumerate(self.row.cells) if cell and c not in columns.values()
        ]
        advice = (
            f" among {listed(others, 40)}. Name it with {column_option(missing[0], 'HEADING')}"
            if others
            else ". Add it; if it is in another table, the two must be joined into one"
        )
        return InputError(
            f"found {f'{found}, but ' if found else ''}no {' and no '.join(missing)} column"
            f"{advice}. {needs}"
        )

    def _headed(self, name: str | int) -> list[int]:
        """Find the columns with a given heading, ignoring case, accents and unit if need be."""
        likenesses: tuple[Callable[[str], object], ...] = (str, folded, headers.words)
        for like in likenesses:
            wanted = like(" ".join(str(name).split()))
            if found := [c for c, cell in enumerate(self.row.cells) if like(str(cell)) == wanted]:
                return found if wanted else []
        is_place = self.kind == "routings" and isinstance(name, int)
        return [int(name) - 1] if is_place and 0 < int(name) <= len(self.row.cells) else []


def first_table(
    grid: Grid, kind: str, options: ReadOptions, at: Callable[[Header], Table]
) -> Table:
    """Return the table under the first row that `at` accepts as a header.

    If it accepts none, raise the error of the row that looks most like a header.
    """
    faults = []
    for index, row in enumerate(grid.rows[: headers.SEARCHED_ROWS]):
        header = Header(grid, index, kind, options)
        try:
            return at(header)
        except InputError as error:
            known = headers.count_roles(row.cells) + sum(map(len, header.named.values()))
            faults.append(((known, len(set(row.cells)) > 2), row.number, str(error)))
    if not faults:
        raise grid.place.error("there are no rows")
    _, number, fault = max(faults, key=lambda fault: fault[0])
    raise grid.place.row(number).error(fault)


def _is_row_of_units(row: Row) -> bool:
    """Whether a row has only cells such as "-", "[min]", "min/pc" or "pcs"."""
    cells = [folded(cell).strip("()[] .") for cell in row.cells if not is_blank(cell)]
    timed = [cell for cell in cells if _TIMED.search(cell) or units.is_measure(cell)]
    others = [cell for cell in cells if cell not in timed and cell not in _KINDS_OF_VALUE]
    if not timed and not is_blank(row.cell(0)):  # "Part" may be a product
        return False
    return all(re.fullmatch(r"\W*|y(?:es)?/no?", cell) for cell in others)
