"""The function `read`, which makes an instance from a name, a file or Python data.

A file's content decides how it is read, and its suffix never does.
"""

import difflib
import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from fjsp_torch._formats import catalogue, files, grid, nested
from fjsp_torch._formats.account import Account
from fjsp_torch._formats.options import OF_TABLES, TABLE_FORMATS, TEXT_FORMATS, ReadOptions
from fjsp_torch._formats.place import Place, listed, quoted
from fjsp_torch._formats.tables.delimited import find_delimiter, has_header, read_delimited
from fjsp_torch._formats.tables.folder import read_folder
from fjsp_torch._formats.tables.reader import read_tables
from fjsp_torch._formats.tables.roles.layouts import NEEDS, find_routings
from fjsp_torch._formats.tables.roles.sheets import Tables, sort_sheets
from fjsp_torch._formats.tables.workbook import is_workbook, read_workbook
from fjsp_torch._formats.text import sections
from fjsp_torch._formats.text.detection import read_text
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.generator import generate
from fjsp_torch._problem.instance import Instance


def read(
    source: Any,
    *,
    format: str | None = None,
    sheet: str | int | None = None,
    pick: str | int | None = None,
    zero: str | None = None,
    impossible: str | float | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    rules: str | None = None,
    pairs: str | None = None,
    unit: str | None = None,
    per: str | None = None,
    rows: str | None = None,
    dates: str | None = None,
    priority: str | None = None,
    capacity: str | None = None,
    columns: Mapping[str, Any] | None = None,
    start: str | date | None = None,
) -> Instance:
    """An instance from a catalogue name such as "mk06", "demo", a file, a folder of CSV files,
    a DataFrame, a dict of DataFrames by title, or lists.

    The keywords are needed only where an error or a warning asks for one.

    Args:
        format: Force a reader: "fjs", "orlib", "taillard", "graph", "workers", "ovens", "json",
            or a table's "long", "matrix" or "flow".
        sheet: The sheet of routings in a workbook, by name or by number from 1.
        pick: Which instance of a text file that holds several, by name or by number from 1.
        zero: What 0 means in a table: "impossible" (cannot run there) or "free" (takes no time).
        impossible: A value that stands for "cannot run here" in a table, such as 1000.
        encoding: The code page of a text file that is not Unicode, such as "cp1250".
        decimal: The decimal mark, "point" or "comma".
        rules: "ignore" leaves out due dates, changeovers, shifts and all other rules.
        pairs: What comes first in JSON pairs of numbers: "machine_first" or "duration_first".
        unit: Of times that state none: "seconds", "minutes", "hours" or "days".
        per: What a duration is for, where its heading does not say: a "piece" or the "lot".
        rows: What a job's rows are in a table without steps: "steps" or "alternatives".
        dates: How to read 03/04/2027: "day_first" or "month_first".
        priority: Which is more urgent: "low_first" (1 before 2) or "high_first".
        capacity: What a machine's "Capacity" is: what a "load" holds, or a "count" of machines.
        columns: The heading of a role's column, as in {"job": "Auftrag"}.
        start: The date and time at which the plan begins, such as "2027-01-04T06:00".
    """
    return read_with_account(**locals())[0]


def read_with_account(source: Any, **keywords: Any) -> tuple[Instance, Account]:
    """Like `read`, but also return an account of how the source was understood."""
    options, account = ReadOptions(**keywords), Account()
    with files.collection_paused():
        return _read_source(source, options, account), account


def _read_source(source: Any, options: ReadOptions, account: Account) -> Instance:
    if entry := catalogue.entry_for(source):
        return _read_entry(entry, options)
    if catalogue.is_name(source) and source.lower() == "demo":
        options.warn_unless(Place("demo"))
        return replace(generate(10, 6, operations=(5, 7), seed=1), name="demo")
    if isinstance(source, str | os.PathLike):
        return _read_path(source, options, account)
    if grid.is_frame(source):
        return _read_grid(grid.from_frame(Place("DataFrame"), source), options, account)
    if isinstance(source, dict) and source and all(map(grid.is_frame, source.values())):
        sheets = [
            replace(grid.from_frame(Place(f"DataFrame {quoted(title)}"), frame), title=str(title))
            for title, frame in source.items()
        ]
        return _read_sheets(sheets, Place("DataFrames"), options, account)
    if isinstance(source, list | tuple | dict):
        return _read_data(source, Place(type(source).__name__), "shop", options, account)
    raise InputError(
        f"expected a name, a path, a DataFrame or lists to read, found {type(source).__name__}"
    )


def _read_entry(entry: catalogue.Entry, options: ReadOptions) -> Instance:
    path = catalogue.fetch(entry)
    place = Place(str(path))
    content = files.load(path, place)
    if catalogue.is_published(entry, content):
        options = replace(options, format=options.format or entry.format)
    else:
        place.warn(f"differs from the published {entry.name}, whose best known may not apply")
    return replace(_read_content(content, place, entry.name, options, Account()), name=entry.name)


def _read_path(source: files.AnyPath, options: ReadOptions, account: Account) -> Instance:
    path, place = files.expanded(source), Place(os.fspath(source) or '""')
    if not source or not os.path.exists(path):  # noqa: PTH110 (Path.exists can raise)
        raise place.error(_not_found(path))
    if isinstance(source, str) and (catalogue.lookup(source) or source.lower() == "demo"):
        place.warn("reading the file of that name here, not the built-in instance")
    if path.is_dir():
        sheets = read_folder(path, place, options.encoding, account)
        shop = _read_sheets(sheets, place, replace(options, encoding=None), account)
        return replace(shop, name=grid.tidy(path.resolve().name))
    name = grid.tidy(path.stem) + ("" if options.pick is None else f"_{options.pick}")
    return _read_content(files.load(path, place), place, name, options, account)


def _not_found(path: Path) -> str:
    near = []
    with suppress(OSError, ValueError):
        beside = [file.name for file in path.parent.iterdir()]
        near = difflib.get_close_matches(path.name, beside)
    bare = len(path.parts) <= 1
    near += catalogue.near_names(path.stem) if bare else []
    advice = f"; did you mean {listed(near)}?" if near else ""
    return f"there is no such file{' or catalogue name' if bare else ''}{advice}"


def _read_content(
    content: bytes, place: Place, name: str, options: ReadOptions, account: Account
) -> Instance:
    if is_workbook(content):
        sheets = read_workbook(content, place, account)
        return replace(_read_sheets(sheets, place, options, account), name=name)
    text = files.decode(content, place, options.encoding)
    options = replace(options, encoding=None)
    if options.format == "json" or (options.format not in TEXT_FORMATS and files.is_json(text)):
        return _read_data(files.parse_json(text, place), place, name, options, account)
    try:
        return replace(_read_table_or_numbers(text, place, options, account), name=name)
    except InputError:
        files.refuse_other_languages(text, place)
        raise


def _read_table_or_numbers(
    text: str, place: Place, options: ReadOptions, account: Account
) -> Instance:
    """Read a table if the text has a header, and otherwise a file of numbers.

    A delimiter alone proves nothing, since tabs and commas occur in files of numbers too.
    """
    delimiter = None if options.format in TEXT_FORMATS else find_delimiter(text)
    if options.format in TABLE_FORMATS or (delimiter and options.columns):
        return _read_grid(read_delimited(text, delimiter or ",", place), options, account)
    no_table = place.error(f"found neither lines of numbers nor a table. {NEEDS}")
    if delimiter:
        try:
            table = find_routings(read_delimited(text, delimiter, place), options)
        except InputError as error:
            no_table = error
        else:
            options.warn_unless(place, *OF_TABLES)
            return read_tables(Tables(table), place, options, account)
    try:
        found = sections.split(text, place)
        if found:
            options.warn_unless(place, "pick", "decimal")
            return read_text(found, place, options)
    except InputError:
        if not delimiter or not has_header(text, delimiter):
            raise
    raise no_table


def _read_data(
    value: Any, place: Place, name: str, options: ReadOptions, account: Account
) -> Instance:
    if options.format == "json":
        options = replace(options, format=None)
    if not nested.is_rows(value):
        options.warn_unless(place, "pairs", "dates", "start")
        return nested.read_nested(value, place, name, options)
    if isinstance(value[0], dict):
        rows = grid.from_records(place, value)
    elif all(isinstance(row, list | tuple) for row in value):
        rows = grid.from_rows(place, enumerate(value))
    else:
        raise place.error("expected every row to be a list, as the first is")
    return replace(_read_grid(rows, options, account), name=name)


def _read_grid(rows: grid.Grid, options: ReadOptions, account: Account) -> Instance:
    _require_table_format(rows.place, options)
    options.warn_unless(rows.place, *OF_TABLES)
    return read_tables(Tables(find_routings(rows, options)), rows.place, options, account)


def _read_sheets(
    sheets: list[grid.Grid], place: Place, options: ReadOptions, account: Account
) -> Instance:
    _require_table_format(place, options)
    options.warn_unless(place, "sheet", *OF_TABLES)
    return read_tables(sort_sheets(sheets, place, options), place, options, account)


def _require_table_format(place: Place, options: ReadOptions) -> None:
    if options.format not in (None, *TABLE_FORMATS):
        raise place.error(f"this is a table, which read.format={options.format} cannot read")
