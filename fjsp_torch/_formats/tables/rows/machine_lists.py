"""Cells that name several machines, any one of which can run the operation."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping

from fjsp_torch._formats.place import Place, listed, quoted
from fjsp_torch._formats.tables.table import Reading
from fjsp_torch._problem.errors import InputError

_NO_MACHINE = re.compile(r"any|all|alle|none|n/a|[-–—*?]+", re.IGNORECASE)
_BRACKETED = re.compile(r"[\[{(]([^()]*)[\]})]")
_LIST_MARK = re.compile(r"[,;|、，；]| (?:or|oder|ou) ")
_EITHER = re.compile(rf"{_LIST_MARK.pattern}|/")  # a slash also stands in "Mill/Turn"
BOTH = re.compile(r"[+&]| and | und ")
_RUN_TOGETHER = re.compile(r"([^\W\d]\D{0,40})\d+(?:[-_ ]?\1\d+)+")


def split_lists(
    cells: Mapping[str, int], declared: Iterable[str], place: Place, reading: Reading
) -> dict[str, list[str]]:
    """Split each cell into its machines. A name from the table of machines is never split."""
    declared = {name.casefold() for name in declared}
    mentions = Counter(part.casefold() for cell in cells for part in _parts(cell, _EITHER))
    known = declared | {cell.casefold() for cell in cells}
    known |= {part for part, count in mentions.items() if count > 1 and not part.isdecimal()}
    lists = {cell: [cell] for cell in cells}
    guessed, suspect = [], []
    for cell in (cell for cell in cells if cell.casefold() not in declared):
        with place.row(cells[cell]).blamed():
            _require_choice(cell, known)
        if sure := _surely_listed(cell, known, reading.strict):
            lists[cell] = sure
        elif (likely := _likely_listed(cell, known)) and reading.options.rules != "ignore":
            lists[cell] = likely
            guessed.append(cell)
        elif likely or _may_be_listed(cell, known):
            suspect.append(cell)
    for cell in guessed[:1]:
        assumption = f"{quoted(cell)} is a choice of {listed(lists[cell])}"
        reading.assume(place.row(cells[cell]), assumption, "if it is one machine, rename it")
    if suspect:
        place.row(cells[suspect[0]]).warn(
            f"{listed(suspect)} may mean several machines, and each is taken as one; "
            "if they are several, give each its own row"
        )
    return _without_brackets(lists)


def split_names(cell: str) -> list[str]:
    """Split a cell that is known to be a list, and not a single name."""
    parts = _parts(cell, _EITHER)
    return parts if len(parts) > 1 else parts[0].split() or parts


def split_known(cell: str, is_known: Callable[[str], object]) -> list[str]:
    """Split a list of names. A slash, a space or "and" separates only names that are known."""
    if is_known(cell):
        return [cell]
    names = []
    for part in _parts(cell, _LIST_MARK):
        finer = [[part], _parts(part, _EITHER), _parts(part, BOTH), part.split()]
        names += next((some for some in finer if all(map(is_known, some))), [part])
    return names


def _require_choice(cell: str, known: set[str]) -> None:
    if _NO_MACHINE.fullmatch(cell):
        raise InputError(f"{quoted(cell)} is no machine's name; list those that can run it")
    if _are_machines(_parts(cell, BOTH), known):
        raise InputError(
            f"{quoted(cell)} looks like several machines at once, which is not modelled; "
            "name one, or list alternatives with commas"
        )


def _surely_listed(cell: str, known: set[str], strict: bool) -> list[str]:
    parts = _parts(cell, _EITHER)
    if len(parts) == 1:
        spaced = parts[0].split()
        is_set_off = _BRACKETED.fullmatch(cell) or all(part[-1].isdecimal() for part in spaced)
        return spaced if is_set_off and _are_machines(spaced, known) else []
    is_marked = _BRACKETED.fullmatch(cell) or (strict and _LIST_MARK.search(cell))
    return parts if is_marked or _are_machines(parts, known) else []


def _likely_listed(cell: str, known: set[str]) -> list[str]:
    """Split a likely list such as TL01TL02. "Lathe, large" and the range M1-M3 are not split."""
    if (joined := _RUN_TOGETHER.fullmatch(cell)) and f"-{joined[1]}" not in cell:
        return re.findall(rf"{re.escape(joined[1])}\d+", cell)
    parts = _parts(cell, _LIST_MARK)
    return parts if len(parts) > 1 and not known.isdisjoint(map(str.casefold, parts)) else []


def _may_be_listed(cell: str, known: set[str]) -> bool:
    if _LIST_MARK.search(cell) or _RUN_TOGETHER.fullmatch(cell):
        return True
    marked = {*_parts(cell, _EITHER), *_parts(cell, BOTH)} - {cell}
    words = re.split(r"[-_ ]|(?<=[a-z])(?=[A-Z])", cell)
    return not known.isdisjoint(map(str.casefold, marked)) or (
        len(words) > 1 and known.issuperset(map(str.casefold, words))
    )


def _are_machines(parts: list[str], known: set[str]) -> bool:
    """Whether there are several parts, which occur elsewhere or differ only in their numbers."""
    stems = {part.rstrip("0123456789").rstrip() for part in parts}
    are_alike = len(stems) == 1 and all(part[-1].isdecimal() for part in parts)
    return len(parts) > 1 and (are_alike or known.issuperset(map(str.casefold, parts)))


def _without_brackets(lists: dict[str, list[str]]) -> dict[str, list[str]]:
    """Read [3] as a list of one machine if there are cells such as [1 2] too."""
    bracketed = [cell for cell in lists if _BRACKETED.fullmatch(cell)]
    if all(lists[cell] == [cell] for cell in bracketed):
        return lists
    return lists | {cell: _parts(cell, _EITHER) for cell in bracketed if lists[cell] == [cell]}


def _parts(cell: str, marks: re.Pattern[str]) -> list[str]:
    inside = _BRACKETED.fullmatch(cell)
    parts = (part.strip(" '\"") for part in marks.split(inside[1] if inside else cell))
    return list(dict.fromkeys(filter(None, parts))) or [cell]
