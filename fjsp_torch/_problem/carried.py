"""What a plan adds to the shop's own tables, and hands on to the next plan."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from fjsp_torch._problem.instance import Instance


class Interrupted(NamedTuple):
    """An operation that has stopped midway. What remains of it is planned like any other."""

    made: Decimal  # pieces, good or not; a lot whose quantity is not known counts as one piece
    machine: str  # the one that is still set up for it


@dataclass(frozen=True, eq=False)
class Carried:
    """What a plan hands on to the next. The keys of the mappings are operations."""

    pinned: tuple[int, ...] = ()  # the operations that a planner pinned in the old plan
    interrupted: Mapping[int, Interrupted] = field(default_factory=dict)
    scrap: Mapping[int, Decimal] = field(default_factory=dict)  # as reported in the old plan
    # The shop as it was before interruptions and scrap shortened its operations.
    unshortened: Instance | None = None
