"""The words under a heading such as "Status": of orders, steps, machines and shifts."""

import re
from typing import Literal, cast

from fjsp_torch._formats.grid import Cell
from fjsp_torch._formats.place import quoted
from fjsp_torch._formats.tables import vocabulary
from fjsp_torch._formats.tables.spelling import folded, meanings, word_set
from fjsp_torch._problem.errors import InputError

Status = Literal["done", "running", "waiting", "cancelled"]

_STATUSES = cast("dict[str, Status]", meanings(vocabulary.STATUSES))
_AT_WORK = word_set(vocabulary.AT_WORK)
_BREAK = word_set(vocabulary.BREAK)
_YES = f"{vocabulary.YES} {vocabulary.IN_ORDER} 1-0"  # `_key` makes 1-0 of 1.0
_NO = f"{vocabulary.NO} {vocabulary.OUT_OF_SERVICE} 0-0"
_IN_SERVICE = meanings({True: _YES, False: _NO})
_WORKED = meanings(
    {True: f"{_YES} {vocabulary.WORKED}", False: f"{_NO} {vocabulary.BREAK} {vocabulary.DAY_OFF}"}
)


def status_of(cell: Cell) -> Status | None:
    """Return the status that a word means, or None if the word is unknown."""
    return _STATUSES.get(_key(cell))


def is_at_work(cell: Cell) -> bool:
    """Whether an order is on a machine now. One that is only "started" may be between steps."""
    return _key(cell) in _AT_WORK


def is_in_service(cell: Cell) -> bool:
    """Read a machine's status, or its cell under a heading such as "Active"."""
    if _key(cell) not in _IN_SERVICE:
        raise InputError(f"{quoted(cell)} is neither ok nor broken")
    return _IN_SERVICE[_key(cell)]


def is_worked(cell: Cell) -> bool:
    """Read the cell that says whether a row of the shifts is working time."""
    if _key(cell) not in _WORKED:
        raise InputError(f"{quoted(cell)} is neither work nor break")
    return _WORKED[_key(cell)]


def names_a_break(cell: Cell) -> bool:
    return _key(cell) in _BREAK


def _key(cell: Cell) -> str:
    return "-".join(re.findall(r"[^\W_]+", folded(cell)))
