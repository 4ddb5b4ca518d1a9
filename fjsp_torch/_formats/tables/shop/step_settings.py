"""The settings of a step that hold on all its machines, such as its wait, family and tools."""

from collections.abc import Callable, Mapping
from decimal import ROUND_CEILING, Decimal
from typing import Any, NamedTuple

from fjsp_torch._formats.place import quoted
from fjsp_torch._formats.tables import values
from fjsp_torch._formats.tables.rows.moments import moments
from fjsp_torch._formats.tables.rows.routing import Operation
from fjsp_torch._formats.tables.shop.scale import Scale
from fjsp_torch._formats.tables.table import Reading, Table


class StepSettings(NamedTuple):
    lag: Decimal = Decimal(0)
    family: str | None = None
    product: str | None = None
    pauses: bool = True
    max_wait: Decimal | None = None
    release: Decimal | None = None
    load_size: Decimal | None = None  # of a piece
    transfer_batch: Decimal | None = None
    tools: tuple[str, ...] = ()


_NONE = StepSettings()


class SettingColumns:
    """The columns of the routings that hold those settings, each read by row."""

    def __init__(
        self, table: Table, tools: Mapping[int, tuple[str, ...]], reading: Reading
    ) -> None:
        self._table, self._tools = table, tools
        self.waits = values.amounts(table, "wait", reading)
        self.families = values.names(table, "family")
        self.products = values.names(table, "product")
        self._pauses = values.answers(table, "pause", reading)
        with reading.leniently():
            self.max_waits = values.amounts(table, "max_wait", reading)
            self.releases = moments(table, "step_release", reading)
            self.load_sizes = _positive(table, "load_size", reading)
            self._transfer_batches = _positive(table, "transfer_batch", reading)
        if any(not wait.number for wait in self.max_waits.values()):
            heading = quoted(table.heading("max_wait"))
            reading.account.assumed.append(f"after a {heading} of 0, the next step starts at once")
        self._rows = set(self.products).union(
            *(self.waits, self.families, self._pauses, self.max_waits, self.releases),
            *(self.load_sizes, self._transfer_batches, tools),
        )

    def of(self, operation: Operation, scale: Scale) -> StepSettings:
        """Collect an operation's settings from its rows. Where they differ, the strictest holds."""
        rows = operation.rows
        if self._rows.isdisjoint(rows):
            return _NONE

        def chosen(
            role: str, column: Mapping[int, Any], choose: Callable[..., Any], convert: Any = None
        ) -> Any:
            if not column:
                return None
            stated = [column[row] for row in rows if row in column]
            found = set(map(convert, stated) if convert else stated)
            if len(found) > 1:
                self._table.place.row(rows[0]).warn(
                    f"{quoted(self._table.heading(role))} holds for all machines of "
                    f"{quoted(operation.name)}, but its rows differ; {_TAKEN[role]}"
                )
            return choose(found) if found else None

        return StepSettings(
            chosen("wait", self.waits, max, scale.length) or Decimal(0),
            chosen("family", self.families, min),
            self.products.get(rows[0]),
            chosen("pause", self._pauses, all) is not False,
            chosen("max_wait", self.max_waits, min, scale.length),
            chosen("step_release", self.releases, max, lambda t: scale.time(t, ROUND_CEILING)),
            chosen("load_size", self.load_sizes, max),
            chosen("transfer_batch", self._transfer_batches, max),
            chosen("tool", self._tools, lambda some: tuple(sorted(set().union(*some)))) or (),
        )


_TAKEN = {
    "wait": "the longest wait is taken",
    "family": "one family is taken",
    "pause": '"no" wins',
    "max_wait": "the shortest is taken",
    "step_release": "the latest is taken",
    "load_size": "the largest is taken",
    "transfer_batch": "the largest is taken",
    "tool": "it holds all of these tools",
}


def _positive(table: Table, role: str, reading: Reading) -> dict[int, Decimal]:
    """Read numbers by row, without the zeros that exports write for "none"."""
    return {row: number for row, number in values.numbers(table, role, reading).items() if number}
