"""The two ways in which a search can use other processes. `_search/islands/` implements both."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Protocol, TypeVar

from fjsp_torch._ops.shop import Schedules
from fjsp_torch._ops.task import Task

if TYPE_CHECKING:
    from fjsp_torch._search.core.context import Context

Item = TypeVar("Item")
Value = TypeVar("Value")


class Migration:
    """Trades schedules with the other islands. This base class serves a search that has none."""

    islands = 1

    def send(self, schedules: Schedules, chosen: Sequence[int]) -> None:
        """Offer the `chosen` rows to the other islands."""

    def receive(self) -> list[Schedules]:
        """Return what has arrived since the last call, without waiting. Its best is recorded."""
        return []


class Workers(Protocol):
    """Processes that do parts of one search. Each passes its own `Context` to the `work`.

    The work is pickled, so it has to be a module's function or a `partial` of one.
    """

    @property
    def threads(self) -> int:
        """The number of threads in all workers that are still alive."""

    def map(
        self, work: Callable[[Context, Sequence[Item]], list[Value]], items: Sequence[Item]
    ) -> list[Value]:
        """Split the items among the workers, and join their values in order."""

    def run(self, work: Callable[[Context, Task], Schedules], task: Task) -> Schedules:
        """Split a task's candidates among the workers, and join their schedules in order."""
