"""The claims of a schedule file, whose content decides how it is read, or of a result's fields."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any

from fjsp_torch._formats import files
from fjsp_torch._formats.grid import from_records, tidy, to_cell
from fjsp_torch._formats.place import Place, quoted
from fjsp_torch._formats.schedules.claims import FORMAT, LABELS, Claims
from fjsp_torch._formats.schedules.tabular import from_grid, from_sheets
from fjsp_torch._formats.schedules.times import Dates, number_in
from fjsp_torch._formats.tables.delimited import find_delimiter, read_delimited
from fjsp_torch._formats.tables.workbook import is_workbook, read_workbook
from fjsp_torch._problem.instance import Instance

_ROW = "schedule[{}]"
_DATED = {"start_time": "start", "end_time": "end"}
_SECOND = Decimal(1) / 60
_EPOCH, _NEAR_DAYS = datetime(1899, 12, 30), 500


@files.collection_paused()
def read_claims(path: files.AnyPath, instance: Instance, order: str | None = None) -> Claims:
    """Dates are read by the instance's clock. `order` says whether their day comes first."""
    place, dates = Place(str(path)), Dates(instance, order)
    content = files.load(files.expanded(Path(path)), place)
    if is_workbook(content):
        table = from_sheets(read_workbook(content, place), place, dates)
    elif files.is_json(text := files.decode(content, place)):
        return from_json(files.parse_json(text, place), place, dates)
    else:
        table = from_grid(read_delimited(text, find_delimiter(text) or ",", place), dates)
    return _with_serials_as_dates(table, dates)


def from_json(content: Any, place: Place, dates: Dates) -> Claims:
    result = content if isinstance(content, dict) else {"schedule": content}
    version, records = result.get("format"), result.get("schedule")
    if version is not None and to_cell(version) != str(FORMAT):
        raise place.error(
            f"this result has format {quoted(version)}, and this version of fjsp_torch reads "
            f"format {FORMAT}; upgrade it"
        )
    if not isinstance(records, list) or not records:
        raise place.error('expected "schedule": a list of job, operation, machine, start and end')
    origin = Decimal(0)
    if dates.instance._clock and isinstance(result.get("start"), str):
        origin = dates.time_in(result["start"], place, "start")

    def time(key: str) -> Decimal | None:
        return None if result.get(key) is None else origin + _number(result[key], place, key)

    claims = replace(_from_rows(records, place, dates, origin), makespan=time("makespan"))
    if version is None:
        return claims
    records = [record for record in records if record.get("job") is not None]
    names = {kind: [str(to_cell(r.get(f"{kind}_name"))) for r in records] for kind in LABELS}
    breaks = _breaks(result.get("breaks", []), place, origin)
    return replace(claims, names=names, origin=origin, now=time("now"), breaks=breaks)


def _with_serials_as_dates(table: Claims, dates: Dates) -> Claims:
    """Date cells that lost their format are day numbers near that of time 0, such as 46391.25."""
    clock, starts = dates.instance._clock, table.times["start"]
    if not (clock and any(start % 1 for start in starts)):
        return table
    if any(abs(start - (clock.start - _EPOCH).days) > _NEAR_DAYS for start in starts):
        return table
    table.place.warn(f"taking numbers such as {starts[0].normalize():f} for a spreadsheet's dates")

    def time(days: Decimal) -> Decimal:  # to the second, as such a number is often cut short
        seconds = round(min(abs(float(days)), 1e6) * 86400)
        return dates.time_at(_EPOCH + timedelta(seconds=seconds))

    moments = {role: [*map(time, table.times[role])] for role in table.times if role != "duration"}
    return replace(table, times=table.times | moments)


def _from_rows(records: list[Any], place: Place, dates: Dates, origin: Decimal) -> Claims:
    """Rows may have both numbers and dates. In a shop with a clock, the dates count."""
    claims = from_grid(from_records(place, records), dates, _ROW)
    has_both = all(record.keys() >= {*_DATED, *_DATED.values()} for record in records)
    if not (has_both and dates.instance._clock and len(records) == len(claims.rows)):
        return claims
    cells = {key: [to_cell(record[key]) for record in records] for key in _DATED}
    dates = dates.settled(dict.fromkeys([*cells["start_time"], *cells["end_time"]], place), place)
    times = claims.times | {
        role: [
            dates.time_in(cell, place.at(row), role)
            for cell, row in zip(cells[key], claims.rows, strict=True)
        ]
        for key, role in _DATED.items()
    }
    return replace(claims, times=times, contradictions=list(_contradictions(claims, times, origin)))


def _contradictions(
    numbered: Claims, dated: dict[str, list[Decimal]], origin: Decimal
) -> Iterator[str]:
    for key, role in _DATED.items():
        for row, number, date in zip(numbered.rows, numbered.times[role], dated[role], strict=True):
            if abs(date - origin - number) >= _SECOND:
                stated, implied = (f"{n.normalize():f}" for n in (number, round(date - origin, 3)))
                yield f"{row}: {role} is {stated}, but {key} makes it {implied}"


def _breaks(calendars: Any, place: Place, origin: Decimal) -> dict[str, list[list[Decimal]]]:
    breaks: dict[str, list[list[Decimal]]] = {}
    try:
        for calendar in calendars:
            spans = [
                [origin + _number(time, place, "breaks") for time in (begin, end)]
                for begin, end in calendar["spans"]
            ]
            breaks |= dict.fromkeys(map(tidy, calendar["machines"]), spans)
    except (AttributeError, KeyError, TypeError, ValueError):
        raise place.error('"breaks" is not as a run writes it; remove it') from None
    return breaks


def _number(value: object, place: Place, key: str) -> Decimal:
    return number_in(to_cell(value), "point", place, key)
