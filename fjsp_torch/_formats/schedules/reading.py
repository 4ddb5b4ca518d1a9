"""Reads a schedule from a file, whose content decides its format, or from a result's fields."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

from fjsp_torch._formats import files
from fjsp_torch._formats.grid import Grid, from_records, tidy, to_cell, to_cells
from fjsp_torch._formats.place import Place, listed, quoted
from fjsp_torch._formats.schedules import operators, planned
from fjsp_torch._formats.schedules.stated import FORMAT, LABELS, Breaks, StatedSchedule
from fjsp_torch._formats.schedules.tabular import from_grid, sheet_with_schedule, unknown_headings
from fjsp_torch._formats.schedules.times import Dates, is_moment, number_in
from fjsp_torch._formats.tables.delimited import find_delimiter, read_delimited
from fjsp_torch._formats.tables.workbook import is_workbook, read_workbook
from fjsp_torch._problem.instance import Instance, rules_of

_ROW = "schedule[{}]"
_DATED = {"start_time": "start", "end_time": "end"}
_SECOND = Decimal(1) / 60
_EPOCH, _NEAR_DAYS = datetime(1899, 12, 30), 500


@files.collection_paused()
def read_stated(
    path: files.AnyPath, instance: Instance, order: str | None = None
) -> StatedSchedule:
    """Read a schedule's file, with its dates converted by the instance's clock.

    `order` says whether the day or the month comes first.
    """
    place, dates = Place(str(path)), Dates(instance, order)
    content = files.load(files.expanded(Path(path)), place)
    if is_workbook(content):
        return from_table(sheet_with_schedule(read_workbook(content, place), place), dates)
    if files.is_json(text := files.decode(content, place)):
        return from_json(files.parse_json(text, place), place, dates)
    return from_table(read_delimited(text, find_delimiter(text) or ",", place), dates)


def from_table(grid: Grid, dates: Dates) -> StatedSchedule:
    """Read a sheet, a CSV file or a DataFrame, to which a planner may have added columns."""
    stated = _with_serials_as_dates(from_grid(grid, dates), dates)
    if unknown := unknown_headings(grid):
        grid.place.warn(
            f"ignored columns: {listed(unknown)}; those that can be added are Status, Actual "
            "start, Actual end, Quantity done, Scrap and Pinned"
        )
    return stated


def from_json(content: Any, place: Place, dates: Dates) -> StatedSchedule:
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

    stated = replace(_from_rows(records, place, dates, origin), makespan=time("makespan"))
    stated = _with_operators(stated, records, dates, origin)
    if version is None:
        return stated
    records = [record for record in records if record.get("job") is not None]
    names = {kind: _texts([r.get(f"{kind}_name") for r in records]) for kind in LABELS}
    stored = _stored_facts(result.get(planned.KEY), stated)
    return replace(
        stated,
        pinned=stated.pinned or [row for row, text in enumerate(stored) if " pinned=" in text],
        as_planned=stored,
        names=names,
        origin=origin,
        now=time("now"),
        breaks=_breaks(result, "breaks", "machines", place, origin),
        operator_breaks=_breaks(result, "operator_breaks", "operators", place, origin),
    )


def _texts(values: list[Any]) -> list[str]:
    return list(map(str, to_cells(values)))


def _stored_facts(by_job: Any, stated: StatedSchedule) -> list[str]:
    """The stored facts of each row.

    They are looked up by the row's job and operation, since rows may have been deleted or added.
    """
    if by_job is None:
        return []
    if not (isinstance(by_job, list) and all(isinstance(texts, list) for texts in by_job)):
        raise stated.place.error(f'"{planned.KEY}" is not as a run writes it; remove it')
    known = {f"{j} {i}": text for j, texts in enumerate(by_job) for i, text in enumerate(texts)}
    positions = zip(stated.labels["job"], stated.labels["operation"], strict=True)
    return [str(known.get(f"{job} {operation}", "")) for job, operation in positions]


def _with_serials_as_dates(table: StatedSchedule, dates: Dates) -> StatedSchedule:
    """Read times such as 46391.25 as dates, if they are near the day number of time 0.

    That is what a spreadsheet's dates look like once they have lost their format.
    """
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
    reports = {
        row: each._replace(start=each.start and time(each.start), end=each.end and time(each.end))
        for row, each in table.reports.items()
    }
    return replace(table, times=table.times | moments, reports=reports)


def _from_rows(records: list[Any], place: Place, dates: Dates, origin: Decimal) -> StatedSchedule:
    """Read rows of JSON. If they have both numbers and dates, a dated shop goes by the dates."""
    flat = [{**record, "operators": None} if _lists_turns(record) else record for record in records]
    stated = from_grid(from_records(place, flat), dates, _ROW)
    has_both = all(map({*_DATED, *_DATED.values()}.issubset, records))
    if not (has_both and dates.instance._clock and len(records) == len(stated.rows)):
        return stated
    cells = {key: to_cells([record[key] for record in records]) for key in _DATED}
    dates = dates.settled(dict.fromkeys([*cells["start_time"], *cells["end_time"]], place), place)
    times = stated.times | {
        role: [
            dates.time_in(cell, place.at(row), role)
            for cell, row in zip(cells[key], stated.rows, strict=True)
        ]
        for key, role in _DATED.items()
    }
    return replace(stated, times=times, contradictions=list(_contradictions(stated, times, origin)))


def _contradictions(
    numbered: StatedSchedule, dated: dict[str, list[Decimal]], origin: Decimal
) -> Iterator[str]:
    for key, role in _DATED.items():
        for row, number, date in zip(numbered.rows, numbered.times[role], dated[role], strict=True):
            if abs(date - origin - number) >= _SECOND:
                yield _contradiction(f"{row}: {role}", number, key, date - origin)


def _contradiction(what: str, number: Decimal, key: str, by_date: Decimal) -> str:
    stated, implied = (f"{time.normalize():f}" for time in (number, round(by_date, 3)))
    return f"{what} is {stated}, but {key} makes it {implied}"


def _lists_turns(record: Any) -> bool:
    return isinstance(record, dict) and isinstance(record.get("operators"), list | dict)


def _with_operators(
    stated: StatedSchedule, records: list[Any], dates: Dates, origin: Decimal
) -> StatedSchedule:
    """Add the turns that the rows list. As with a row, a turn's dates overrule its numbers."""
    listing = {_ROW.format(n): record for n, record in enumerate(records) if _lists_turns(record)}
    if not (listing and rules_of(dates.instance).operator_names):
        return stated
    contradictions = [*stated.contradictions]

    def time(row: str, turn: dict[str, Any], role: str) -> Decimal:
        place, key, what = stated.place.at(row), f"{role}_time", f"a turn's {role}"
        if is_moment(cell := to_cell(turn[role])):
            return dates.time_in(cell, place, what)
        number = number_in(cell, "point", place, what)
        if not (dates.instance._clock and key in turn):
            return origin + number
        date = dates.time_in(to_cell(turn[key]), place, what)
        if abs(date - origin - number) >= _SECOND:
            contradictions.append(_contradiction(f"{row}: {what}", number, key, date - origin))
        return date

    turns = [
        operators.from_list(listing[row]["operators"], stated.place.at(row), partial(time, row))
        if row in listing
        else named
        for row, named in zip(stated.rows, stated.turns or [[]] * len(stated.rows), strict=True)
    ]
    return replace(stated, turns=turns, contradictions=contradictions)


def _breaks(result: Any, key: str, owners: str, place: Place, origin: Decimal) -> Breaks:
    breaks: Breaks = {}
    try:
        for calendar in result.get(key, []):
            spans = [
                [origin + _number(time, place, key) for time in (begin, end)]
                for begin, end in calendar["spans"]
            ]
            breaks |= dict.fromkeys(map(tidy, calendar[owners]), spans)
    except (AttributeError, KeyError, TypeError, ValueError):
        raise place.error(f'"{key}" is not as a run writes it; remove it') from None
    return breaks


def _number(value: object, place: Place, key: str) -> Decimal:
    return number_in(to_cell(value), "point", place, key)
