"""Reading reports of begun work, from Progress, Orders or a table of jobs."""

from dataclasses import dataclass
from decimal import Decimal

from fjsp_torch._formats.grid import Cell
from fjsp_torch._formats.place import Place, quoted
from fjsp_torch._formats.tables import headers, values
from fjsp_torch._formats.tables.rows.moments import Moment, moments
from fjsp_torch._formats.tables.rows.statuses import Status, is_at_work, status_of
from fjsp_torch._formats.tables.spelling import folded
from fjsp_torch._formats.tables.table import Reading, Table
from fjsp_torch._formats.tables.units import Amount
from fjsp_torch._problem.errors import InputError


@dataclass(frozen=True)
class Entry:
    """The progress that one row reports."""

    place: Place
    status: Status | None = None
    current_step: str = ""
    machines: tuple[str, ...] = ()
    start: Moment | None = None
    end: Moment | None = None
    good: Decimal | None = None
    scrap: Decimal = Decimal(0)
    is_at_work: bool = False  # by its status, the order is on a machine now

    @property
    def shows_work(self) -> bool:
        """Whether it has pieces or times, whatever its status says."""
        return bool(self.good or self.scrap or self.start or self.end)

    @property
    def has_begun(self) -> bool:
        """Times beside the status "open" are only planned ones, but pieces are always real."""
        if self.status == "waiting":
            return bool(self.good or self.scrap)
        return self.status in ("done", "running") or self.shows_work


def read_entries(table: Table, reading: Reading) -> dict[int, Entry]:
    """Return the entry of each row that says something about progress."""
    statuses = _statuses(table, reading)
    with reading.leniently():
        good = values.numbers(table, "quantity_done", reading)
        scrap = values.numbers(table, "scrap", reading)
        starts = moments(table, "actual_start", reading)
        ends = moments(table, "actual_end", reading)
    for row in [row for row, end in ends.items() if isinstance(end, Amount) and not end.number]:
        del ends[row]  # exports write 0 for none
        starts.pop(row, None)
    current = values.names(table, "current_step")
    telling = set(statuses).union(good, scrap, starts, ends, current)
    return {
        n: Entry(
            table.place.row(n),
            statuses.get(n),
            current.get(n, ""),
            start=starts.get(n),
            end=ends.get(n),
            good=good.get(n),
            scrap=scrap.get(n, Decimal(0)),
            is_at_work=is_at_work(table.label(row, "status")),
        )
        for row in (table.rows if telling else ())
        if (n := row.number) in telling
    }


def _statuses(table: Table, reading: Reading) -> dict[int, Status]:
    """Read the statuses by row. Under a heading such as "Done", a tick means done."""
    takes_ticks = headers.fits("done", table.heading("status"))

    def parse(cell: Cell) -> Status:
        if takes_ticks and folded(cell) in values.TICKS:
            return "done" if values.TICKS[folded(cell)] else "waiting"
        if status := status_of(cell):
            return status
        raise InputError(f"{quoted(cell)} is none of done, running, open and cancelled")

    with reading.leniently():
        return reading.column(table, "status", parse)
