"""A job shop as two grids of one shape: each step's machine in one, and its time in the other."""

from fjsp_torch._formats.grid import Grid, Row
from fjsp_torch._formats.place import Place, quoted
from fjsp_torch._formats.tables import headers, units, vocabulary
from fjsp_torch._formats.tables.table import is_blank


def joined_pair(sheets: list[Grid], place: Place) -> tuple[Grid, list[str]] | None:
    """Join two such sheets into one long table. Return it and the sheets' titles."""
    of_times = [sheet for sheet in sheets if _speaks_of("duration", sheet)]
    of_machines = [s for s in sheets if s not in of_times and _speaks_of("machine", s)]
    pairs = [(m, t) for m in of_machines for t in of_times if _steps(m) == _steps(t) != []]
    if len(pairs) != 1:
        return None
    [(machines, times)] = pairs
    unit = units.bracketed_unit(f"{times.title} {times.rows[0].text(0)}")
    rows = [Row(1, ["job", "step", "machine", f"duration ({unit})" if unit else "duration"])]
    timed = {row.text(0).casefold(): row for row in times.rows[1:]}
    if len(timed) != len(machines.rows) - 1 or len(timed) != len(times.rows) - 1:
        raise place.error(f"{quoted(machines.title)} and {quoted(times.title)} need the same jobs")
    for row in machines.rows[1:]:
        if (other := timed.get(row.text(0).casefold())) is None:
            raise machines.place.row(row.number).error(
                f"job {quoted(row.cell(0))} is not in {quoted(times.title)}"
            )
        for step in range(1, max(len(row.cells), len(other.cells))):
            if not is_blank(row.cell(step)) or not is_blank(other.cell(step)):
                cells = [row.cell(0), str(step), row.cell(step), other.cell(step)]
                rows.append(Row(other.number, cells))
    both = place.at(f"sheets {quoted(machines.title)} and {quoted(times.title)}")
    return Grid(both, rows, f"{machines.title}, {times.title}"), [machines.title, times.title]


def _speaks_of(role: str, sheet: Grid) -> bool:
    said = headers.words(sheet.title) + headers.words(sheet.rows[0].cell(0))
    titles = vocabulary.TITLES["machines"] if role == "machine" else ""
    speaks = any(headers.fits(role, word) or headers.is_titled(word, titles) for word in said)
    return speaks and not headers.changes_problem(sheet.title)


def _steps(sheet: Grid) -> list[list[str]]:
    """Return the headings if they count steps. Under "M1" would stand that machine's time."""
    steps = [headers.words(cell) for cell in sheet.rows[0].cells[1:] if cell]
    stems = {"".join(step).strip("0123456789") for step in steps}
    counted = all(
        stem in ("", "o", "s", "t") or headers.fits("step", stem) or headers.fits("operation", stem)
        for stem in stems
    )
    return steps if counted and len(stems) == 1 and len(sheet.rows) > 1 else []
