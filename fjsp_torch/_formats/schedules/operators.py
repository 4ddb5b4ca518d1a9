"""Reads the operators of a stated schedule, from a result's lists or a table's two columns."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from itertools import groupby
from typing import Any

from fjsp_torch._formats.grid import Cell, tidy, to_cell
from fjsp_torch._formats.place import Place, quoted
from fjsp_torch._formats.schedules.stated import StatedTurn

_TIME = r"-?\d(?:[-\d.,/TE]|[: ](?=\d))*(?: ?[AP]M)?"
_TURN = re.compile(rf"(.+?) ?: ?({_TIME}) to ({_TIME}) ?(?:; ?|$)", re.IGNORECASE)
_NOBODY = re.compile(r"[-–—]*")

TimeOf = Callable[[Cell, Place], Decimal]


def from_cells(
    operator: Sequence[str] | None,
    turns: Sequence[str],
    places: Sequence[Place],
    known: Sequence[str],
    time: TimeOf,
) -> list[list[StatedTurn]]:
    """Read each row's turns from the columns Operator and Turns.

    Where they differ, the user is taken to have edited Operator.
    """
    names, edited = set(map(tidy, known)), []
    exact = [_parsed(text, place, names, time) for text, place in zip(turns, places, strict=True)]
    if operator is None:
        return exact
    for row, text in enumerate(operator):
        listed = [turn.name for turn in exact[row]]
        runs = [[*run] for _, run in groupby(exact[row], lambda turn: turn.name)]
        forms = [listed, [run[0].name for run in runs]]
        said = _names(text, names)
        if said in forms or text in map("; ".join, forms):
            continue
        if listed:
            edited.append(places[row])
        if len(said) == len(runs) > 1:  # the handovers stay where they are
            renamed = zip(runs, said, strict=True)
            exact[row] = [turn._replace(name=name) for run, name in renamed for turn in run]
        else:
            exact[row] = [StatedTurn(name) for name in said]
    if edited:
        more = f" (and {len(edited) - 1:,} more)" if len(edited) > 1 else ""
        edited[0].warn(f"Operator and Turns name different people{more}; Operator counts")
    return exact


def from_list(
    entries: Any, place: Place, time: Callable[[dict[str, Any], str], Decimal]
) -> list[StatedTurn]:
    """Read the "operators" of a row in JSON. `time` reads the start or the end of an entry."""
    turns = []
    for entry in entries if isinstance(entries, list) else [entries]:
        fields = entry if isinstance(entry, dict) else {"name": entry}
        name, times = fields.get("name"), fields.keys() & {"start", "end"}
        if name is None or isinstance(name, list | dict) or len(times) == 1:
            raise place.error('"operators" must list turns, each with a name, a start and an end')
        span = (time(fields, "start"), time(fields, "end")) if times else None
        turns.append(StatedTurn(str(to_cell(name)), span))
    if len({turn.span is None for turn in turns}) > 1:
        raise place.error('"operators" gives the times of only some of its turns')
    return turns


def _parsed(text: str, place: Place, known: set[str], time: TimeOf) -> list[StatedTurn]:
    turns, position = [], 0
    while position < len(text) and not _NOBODY.fullmatch(text):
        found = _TURN.match(text, position)
        # A faulty turn must not pass for the beginning of the next one's name.
        if not found or (found[1] not in known and re.search(r";|\d to -?\d", found[1])):
            raise place.error(
                f'Turns {quoted(text[position:])} is not like "Name: START to END; Name: START to '
                'END"; correct it, or clear it to go by the column Operator'
            )
        turns.append(StatedTurn(found[1], (time(found[2], place), time(found[3], place))))
        position = found.end()
    return turns


def _names(text: str, known: set[str]) -> list[str]:
    """Split a cell into names. A known name may itself hold a semicolon or a comma."""
    if text in known:
        return [text]
    parts = [part.strip() for part in text.split(";")]
    pieces = [[part] if part in known else part.split(",") for part in parts]
    names = [piece.strip() for some in pieces for piece in some]
    return [
        name for name in (names if known >= set(names) else parts) if not _NOBODY.fullmatch(name)
    ]
