"""Fixtures, moulds and the like, which an operation holds from its start to its end."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from fjsp_torch._problem import limits
from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.names import unique_names
from fjsp_torch._problem.precedence import sorted_arcs
from fjsp_torch._problem.rules.declarations import (
    Axis,
    Rule,
    ToTicks,
    Unit,
    column,
    part,
    table,
)

if TYPE_CHECKING:
    from fjsp_torch._problem.instance import Instance
    from fjsp_torch._problem.stated import StatedRules
    from fjsp_torch._problem.timetable import Timetable


@dataclass(frozen=True, eq=False)
class Tools(Rule):
    tool_names: tuple[str, ...] = part(lambda _: ())
    tool_count: Ints = column(Axis.TOOL, Unit.COUNT, 1, key="count")
    tool_uses: Ints = table(Axis.OPERATION, Axis.TOOL)  # The rows are sorted and unique.
    tools_held: Ints = table(Axis.TOOL, Unit.MOMENT)  # Begun work holds each tool until then.

    @staticmethod
    def built(plain: Instance, stated: StatedRules, ticks: ToTicks) -> dict[str, Any]:
        uses = [(tool, operation) for operation, some in stated.needs.items() for tool in some]
        limits.require_at_most(len(stated.tools), limits.MAX_TOOLS, "tools")
        limits.require_at_most(len(uses), limits.MAX_TOOL_USES, "uses of tools")
        return {
            "tool_names": unique_names(stated.tools, "tool"),
            "tool_uses": sorted_arcs(np.array(uses, np.int64).reshape(-1, 2))[:, ::-1].copy(),
        }

    def require_valid(self, instance: Instance) -> None:
        for tool in np.flatnonzero(self.tool_count < 1)[:1]:
            raise InputError(f"tool {self.tool_names[tool]}: its count must be at least 1")

    def kinds(self) -> dict[str, Any]:
        return {"tools": len(self.tool_uses)}

    def faults(self, plan: Timetable) -> Iterator[str]:
        if not len(self.tool_uses):
            return
        holds = plan.is_placed & (plan.end > plan.start)
        user, tool = self.tool_uses[holds[self.tool_uses[:, 0]]].T
        held, until = self.tools_held.T
        # Each use takes one at its start and gives it back at its end, which goes first on a tie.
        tools = np.concatenate([tool, held, tool, held])
        times = np.concatenate([plan.start[user], 0 * until, plan.end[user], until])
        change = np.repeat([1, -1], len(tools) // 2)
        steps = np.lexsort((change, times, tools))
        is_over = change[steps].cumsum() > self.tool_count[tools[steps]]
        for use in steps[is_over & (steps < len(user))]:
            count, name = self.tool_count[tool[use]], self.tool_names[tool[use]]
            taken = "it is" if count == 1 else f"all {count} are"
            yield f"{plan.span(user[use])} needs tool {name} while {taken} in use"
