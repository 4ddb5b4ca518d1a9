"""How a rule declares its data. Rescaling, slicing, comparing and packing follow from that."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.calendars import FOREVER
from fjsp_torch._problem.ticks import Exact

if TYPE_CHECKING:
    from fjsp_torch._problem.instance import Instance
    from fjsp_torch._problem.stated import StatedRules
    from fjsp_torch._problem.timetable import Timetable

NEVER = FOREVER  # This stands for a time that sets no limit, such as a missing due date.
WHOLE = 10**9  # This stands for a share of 1.

ToTicks = Callable[[Iterable[Exact]], Ints]


class Axis(Enum):
    """What a column has one value for."""

    JOB = "job"
    OPERATION = "operation"
    OPTION = "option"
    MACHINE = "machine"
    OPERATOR = "operator"
    TOOL = "tool"


class Unit(Enum):
    MOMENT = auto()  # ticks from time 0
    DURATION = auto()  # ticks
    WEIGHT = auto()  # in units of 10 ** -weight_decimals
    SIZE = auto()  # in units of 10 ** -size_decimals
    SHARE = auto()  # in units of 1 / WHOLE
    COUNT = auto()
    FLAG = auto()
    NAME = auto()  # a place in a list of names, such as the families


TIMES = (Unit.MOMENT, Unit.DURATION)


class Column(NamedTuple):
    """An array with a value for each job, operation or other thing along its axis."""

    axis: Axis
    unit: Unit | Axis  # An axis as the unit means that the values are positions on it.
    default: int  # the value that asks for nothing
    key: str | None  # its key in the JSON objects of its axis, if it has one


class Table(NamedTuple):
    """An array of any number of rows, with a unit for each of its columns."""

    units: tuple[Unit | Axis, ...]


class Part(NamedTuple):
    """Any other value. It has `scaled` if it holds times, and `among` or `padded` with an axis."""

    axis: Axis | None
    default: Callable[[Instance], Any]


def column(
    axis: Axis, unit: Unit | Axis, default: int = 0, key: str | None = None, compare: bool = True
) -> Any:
    return field(compare=compare, metadata={"declared": Column(axis, unit, default, key)})


def table(*units: Unit | Axis) -> Any:
    return field(metadata={"declared": Table(units)})


def part(default: Callable[[Instance], Any], axis: Axis | None = None, compare: bool = True) -> Any:
    """Declares a `Part`. `default` gives its value in a plain shop."""
    return field(compare=compare, metadata={"declared": Part(axis, default)})


class Miss(NamedTuple):
    """A pin or a longest wait that a schedule does not keep."""

    rule: str  # "pin" or "max_wait"
    operation: int  # the one that is not where or when it should be
    ticks: int  # The size of the miss. A wrong machine counts as one tick.
    text: str
    after: int | None = None  # for a longest wait, the operation that it counts from


@dataclass(frozen=True, eq=False)
class Rule:
    """The data, the checks and the wording of one kind of rule. `Rules` inherits from each."""

    @staticmethod
    def built(plain: Instance, stated: StatedRules, ticks: ToTicks) -> dict[str, Any]:
        """Gives the fields that take more work than putting stated numbers into a column."""
        return {}

    def require_valid(self, instance: Instance) -> None:
        """Refuses values that contradict each other."""

    def kinds(self) -> dict[str, Any]:
        """Maps the rule's names, in the user's words, to whether the shop has it."""
        raise NotImplementedError

    def faults(self, plan: Timetable) -> Iterator[str]:
        """Yields a message for each way in which the plan breaks the rule."""
        yield from ()

    def must_move(self, plan: Timetable) -> Bools:
        """Marks the operations that the rule does not let run as the plan says.

        A replan places these anew. The mask is built from the same tests as `faults`. Clashes over
        a machine or a tool need not be marked, since the kernel that reads the plan finds them.
        """
        return np.zeros(len(plan.start), bool)

    def misses(self, plan: Timetable) -> Iterator[Miss]:
        """Yields the breaches that can be unavoidable, and so do not make a plan infeasible."""
        yield from ()


def marked(plan: Timetable, *operations: Ints) -> Bools:
    """Gives a mask over the plan's operations that is true for those in any of the lists."""
    mask = np.zeros(len(plan.start), bool)
    mask[np.concatenate(operations)] = True
    return mask


def finer(ticks: Ints, factor: int) -> Ints:
    """Converts times to ticks that are `factor` times as fine."""
    return np.where(ticks == NEVER, NEVER, np.minimum(ticks * factor, NEVER - 1))
