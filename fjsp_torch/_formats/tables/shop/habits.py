"""What the routings say of an operation beside its times: its wait, its family, and pausing."""

from decimal import Decimal
from typing import NamedTuple

from fjsp_torch._formats.place import quoted
from fjsp_torch._formats.tables import values
from fjsp_torch._formats.tables.rows.routing import Operation
from fjsp_torch._formats.tables.shop.scale import Scale
from fjsp_torch._formats.tables.table import Reading, Table


class Habit(NamedTuple):
    lag: Decimal = Decimal(0)
    family: str | None = None
    product: str | None = None
    pauses: bool = True


class Habits:
    """The columns, each by row."""

    def __init__(self, table: Table, reading: Reading) -> None:
        self._place = table.place
        self.waits = values.amounts(table, "wait", reading)
        self.families = values.names(table, "family")
        self.products = values.names(table, "product")
        self._pauses = values.answers(table, "pause", reading)

    def of(self, operation: Operation, scale: Scale) -> Habit:
        """From whichever of its rows state it."""
        if not (self.waits or self.families or self.products or self._pauses):
            return Habit()
        rows = operation.rows
        lags = {scale.length(self.waits[row]) for row in rows if row in self.waits}
        families = {self.families[row] for row in rows if row in self.families}
        pauses = {self._pauses[row] for row in rows if row in self._pauses}
        if max(len(lags), len(families), len(pauses)) > 1:
            self._place.row(rows[0]).warn(
                f"wait, family and pause hold for all machines of {quoted(operation.name)}, but "
                'its rows differ; the longest wait and one family are taken, and "no" wins'
            )
        lag, family = max(lags, default=Decimal(0)), min(families, default=None)
        return Habit(lag, family, self.products.get(rows[0]), all(pauses))
