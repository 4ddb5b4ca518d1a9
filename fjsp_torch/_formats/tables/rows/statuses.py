"""The words that say how far an order or a step has come."""

import re
from typing import Literal, cast

from fjsp_torch._formats.grid import Cell
from fjsp_torch._formats.tables import vocabulary
from fjsp_torch._formats.tables.spelling import folded, meanings, word_set

Status = Literal["done", "running", "waiting", "cancelled"]

_STATUSES = cast("dict[str, Status]", meanings(vocabulary.STATUSES))
_AT_WORK = word_set(vocabulary.AT_WORK)


def status_of(cell: Cell) -> Status | None:
    """None for a word that is not known."""
    return _STATUSES.get(_key(cell))


def is_at_work(cell: Cell) -> bool:
    """An order that is "running" is on a machine. One that is "started" may be between steps."""
    return _key(cell) in _AT_WORK


def _key(cell: Cell) -> str:
    return "-".join(re.findall(r"[^\W_]+", folded(cell)))
