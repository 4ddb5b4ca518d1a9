"""Choosing the sheet that holds the table."""

import re
from contextlib import suppress

from fjsp_torch._formats.grid import Grid
from fjsp_torch._formats.options import ReadOptions
from fjsp_torch._formats.place import Place, listed, option, quoted
from fjsp_torch._formats.tables import headers
from fjsp_torch._formats.tables.columns import Table, find_table
from fjsp_torch._formats.tables.leftovers import warn_ignored
from fjsp_torch._problem.errors import InputError

_TITLE_OF_TIMES = re.compile(r"(?:process(?:ing)?|operation|machining) times?|durations?|routings?")


def choose_table(sheets: list[Grid], place: Place, options: ReadOptions) -> Table:
    """Other sheets are named in a warning, unless the user chose."""
    if options.sheet is not None:
        return find_table(_named(sheets, place, options.sheet), options.format)
    sheets = [sheet for sheet in sheets if sheet.rows]
    if not sheets:
        raise place.error("the workbook is empty")
    tables = {}
    for sheet in sheets:
        with suppress(InputError):
            tables[sheet.title] = find_table(sheet, options.format)
    if not tables:  # so let the likeliest sheet say what it lacks
        return find_table(max(sheets, key=_known_headings), options.format)

    titles = list(tables)
    telling = [t for t in titles if _TITLE_OF_TIMES.fullmatch(" ".join(headers.words(t)))]
    chosen, *rivals = telling or titles
    if rivals:
        raise place.error(
            f"the sheets {listed(titles)} each hold a table; choose with {option('sheet', 'NAME')}"
        )
    if others := [sheet.title for sheet in sheets if sheet.title != chosen]:
        place.warn(f"using sheet {quoted(chosen)}; choose another with {option('sheet', 'NAME')}")
        warn_ignored(place, "sheets", others)
    return tables[chosen]


def _named(sheets: list[Grid], place: Place, wanted: str | int) -> Grid:
    by_number = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
    by_title = {sheet.title.strip().casefold(): sheet for sheet in sheets}
    key = str(wanted).strip().casefold()
    if sheet := (by_number | by_title).get(key):
        if not isinstance(wanted, str) and (counted := by_number.get(key, sheet)) is not sheet:
            place.warn(
                f"using the sheet titled {quoted(key)}, not sheet number {key}, "
                f"which is titled {quoted(counted.title)}"
            )
        return sheet
    titles = listed((sheet.title for sheet in sheets), 20)
    raise place.error(f"there is no sheet {quoted(wanted)}; the sheets, from 1, are {titles}")


def _known_headings(sheet: Grid) -> int:
    return max(headers.count_roles(row.cells) for row in sheet.rows[: headers.SEARCHED_ROWS])
