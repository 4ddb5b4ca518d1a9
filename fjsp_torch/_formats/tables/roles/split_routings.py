"""Routings in two tables, as a database keeps them: the steps' times, and their machines."""

from fjsp_torch._formats.grid import Grid, Row
from fjsp_torch._formats.place import Place, listed, quoted
from fjsp_torch._formats.tables import headers
from fjsp_torch._formats.tables.labels import split_numbers


def joined_routings(sheets: list[Grid], place: Place) -> tuple[Grid, list[str]] | None:
    """Join two such sheets on the headings that they share. Return the table and their titles."""
    pairs = [
        (machines, times, keys)
        for times in sheets
        if _has(times, "duration", "piece_time") and not _has(times, "machine")
        for machines in sheets
        if _has(machines, "machine") and not _has(machines, "duration", "piece_time")
        if (keys := _shared_columns(machines, times))
    ]
    if len(pairs) != 1:
        return None
    [(machines, times, keys)] = pairs
    choices: dict[tuple[object, ...], list[Row]] = {}
    for row in machines.rows[1:]:
        choices.setdefault(_key(row, list(keys)), []).append(row)
    own = [c for c in range(max(len(row.cells) for row in machines.rows)) if c not in keys]
    width = max(len(row.cells) for row in times.rows)

    def joined(step: Row, choice: Row) -> Row:
        return Row(choice.number, [*map(step.cell, range(width)), *map(choice.cell, own)])

    rows = [joined(times.rows[0], machines.rows[0])]
    for step in times.rows[1:]:
        if not (found := choices.pop(_key(step, list(keys.values())), None)):
            name = listed(map(step.cell, keys.values()))
            raise times.place.row(step.number).error(
                f"{name} stands above too, or has no machine in {quoted(machines.title)}"
            )
        rows += (joined(step, choice) for choice in found)
    for first, *_ in choices.values():
        raise machines.place.row(first.number).error(
            f"{listed(map(first.cell, keys))} has no time in {quoted(times.title)}"
        )
    both = place.at(f"sheet {quoted(machines.title)} with the times of {quoted(times.title)}")
    return Grid(both, rows, f"{times.title}, {machines.title}"), [times.title, machines.title]


def _has(sheet: Grid, *roles: str) -> bool:
    return any(headers.columns_for(role, sheet.rows[0].cells, rare=True) for role in roles)


def _shared_columns(machines: Grid, times: Grid) -> dict[int, int]:
    """Map the columns of one to those of the other, if they include a step or an operation."""
    position = {tuple(headers.words(cell)): c for c, cell in enumerate(times.rows[0].cells) if cell}
    header = machines.rows[0].cells
    shared = {
        c: position[key]
        for c, cell in enumerate(header)
        if (key := tuple(headers.words(cell))) in position
    }
    names_steps = any(headers.fits(r, header[c]) for c in shared for r in ("step", "operation"))
    return shared if names_steps else {}


def _key(row: Row, columns: list[int]) -> tuple[object, ...]:
    return tuple(split_numbers(row.text(column).removesuffix(".0")) for column in columns)
