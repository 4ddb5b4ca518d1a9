"""Shifts whose hours and weekdays are plain numbers, as in Odoo: 7.5 on day 0."""

import re
from decimal import Decimal

from fjsp_torch._formats.grid import Cell
from fjsp_torch._formats.place import quoted
from fjsp_torch._formats.tables.table import Reading, Table

_QUARTERS = re.compile(r"\d\d?(?:[.,](?:00?|25|50?|75))?")
_NO_MINUTES = re.compile(r"\d\d?[.,](?:5|75)")  # unlike 7.25 and 7.50


def with_usual_shifts(table: Table, reading: Reading) -> Table:
    """Rewrite decimal hours as times of day, and number the weekdays from 1."""
    if table.kind != "shifts":
        return table
    hours = {cell: str(cell) for role in ("from", "to") for cell in table.cells(role)}
    telling = next(filter(_NO_MINUTES.fullmatch, hours.values()), None)
    if telling and all(map(_QUARTERS.fullmatch, hours.values())):
        assumption = f"hours are decimal numbers: {quoted(telling)} is {_time_of_day(telling)}"
        reading.assume(table.place, assumption, "if not, write them as in 07:50")
        times: dict[Cell, Cell] = {cell: _time_of_day(text) for cell, text in hours.items()}
        table = table.translated("from", times).translated("to", times)
    days = table.cells("days")
    if "0" in days and days.keys() <= set("0123456"):
        reading.assume(table.place, "day 0 is Monday", "if not, write the days' names")
        table = table.translated("days", {day: str(int(day) + 1) for day in days})
    return table


def _time_of_day(hours: str) -> str:
    return "{:02}:{:02}".format(*divmod(int(60 * Decimal(hours.replace(",", "."))), 60))
