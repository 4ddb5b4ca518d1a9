"""Which operations follow which, with the least and the most time between them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.precedence import Precedence, sorted_arcs
from fjsp_torch._problem.rules.declarations import (
    NEVER,
    WHOLE,
    Axis,
    Miss,
    Rule,
    ToTicks,
    Unit,
    column,
    marked,
    part,
)

if TYPE_CHECKING:
    from fjsp_torch._problem.instance import Instance
    from fjsp_torch._problem.stated import StatedRules
    from fjsp_torch._problem.timetable import Timetable


_SHOWN = 8  # An error names at most this many steps of a cycle.


@dataclass(frozen=True, eq=False)
class Arcs(Rule):
    """A lag holds on every arc. An overlap or a longest wait holds only within its job."""

    precedence: Precedence = part(
        lambda shop: Precedence.chains(shop.first_operation), Axis.OPERATION
    )
    lag: Ints = column(Axis.OPERATION, Unit.DURATION, key="lag")
    overlap: Ints = column(Axis.OPERATION, Unit.SHARE, WHOLE, key="overlap")
    max_wait: Ints = column(Axis.OPERATION, Unit.DURATION, NEVER, key="max_wait")
    # The next three stand for arcs from work that has already begun. A longest wait gives a latest
    # start. An overlap gives a last share of the work, and the time from which that may be done.
    latest: Ints = column(Axis.OPERATION, Unit.MOMENT, NEVER)
    last_share: Ints = column(Axis.OPERATION, Unit.SHARE, WHOLE)
    last_share_from: Ints = column(Axis.OPERATION, Unit.MOMENT)

    @staticmethod
    def built(plain: Instance, stated: StatedRules, ticks: ToTicks) -> dict[str, Any]:
        chains = Precedence.chains(plain.first_operation).within
        as_listed = chains[~np.isin(chains[:, 1], list(stated.after))]
        within = sorted_arcs(np.concatenate([as_listed, _pairs(stated.after)]))
        precedence = Precedence(plain.first_operation, within, chains[:0])
        if cycle := precedence.cycle():
            raise _cycle_error([plain._label(operation) for operation in cycle])
        precedence = replace(precedence, between=sorted_arcs(_pairs(stated.parts)))
        if cycle := precedence.cycle():
            jobs = dict.fromkeys(plain.job[cycle].tolist())
            raise _cycle_error([f"job {plain.job_names[job]}" for job in jobs])
        return {"precedence": precedence}

    def require_valid(self, instance: Instance) -> None:
        for i in np.flatnonzero((self.overlap <= 0) | (self.overlap > WHOLE))[:1]:
            raise InputError(f"{instance._label(i)}: its overlap must be above 0 and at most 1")

    @cached_property
    def has_overlaps(self) -> bool:
        earlier = self.precedence.within[:, 0]
        return bool((self.overlap[earlier] < WHOLE).any() or self.last_share_from.any())

    @cached_property
    def has_longest_waits(self) -> bool:
        earlier = self.precedence.within[:, 0]
        return bool((self.max_wait[earlier] != NEVER).any() or (self.latest != NEVER).any())

    def kinds(self) -> dict[str, Any]:
        return {
            "precedence graphs": not self.precedence.is_chains,
            "lags": self.lag.any(),
            "overlaps": self.has_overlaps,
            "longest waits": self.has_longest_waits,
        }

    def faults(self, plan: Timetable) -> Iterator[str]:
        overlaps, early, starved = self._broken_arcs(plan)
        for (earlier, later), is_overlap in zip(plan.arcs[early], overlaps[early], strict=True):
            when = self._too_soon(plan, earlier)
            event = "has passed any pieces on" if is_overlap else "ends"
            yield f"{plan.span(later)} starts {when} {plan.span(earlier)} {event}"
        for earlier, later in plan.arcs[starved & ~early]:
            yield f"{plan.span(later)} runs out of pieces from {plan.span(earlier)}"
        for i in self._starved_by_begun_work(plan):
            yield f"{plan.span(i)} runs out of pieces from the work already begun"

    def must_move(self, plan: Timetable) -> Bools:
        _, early, starved = self._broken_arcs(plan)
        return marked(plan, plan.arcs[early | starved, 1], self._starved_by_begun_work(plan))

    def _broken_arcs(self, plan: Timetable) -> tuple[Bools, Bools, Bools]:
        """Gives three masks over the plan's arcs.

        The first marks the overlaps. The second marks the arcs whose later operation starts too
        soon, and the third those whose later operation runs out of pieces.
        """
        before, after = plan.arcs.T
        done = plan.end[before] + self.lag[before]
        early = plan.start[after] < done
        overlaps, starved = np.zeros((2, len(before)), bool)
        if self.has_overlaps:
            job = plan.instance.job
            overlaps = (self.overlap[before] < WHOLE) & (job[before] == job[after])
            before, after = before[overlaps], after[overlaps]
            share, lag = self.overlap[before], self.lag[before]
            early[overlaps] = plan.start[after] < plan.first_share_done(before, share) + lag
            starved[overlaps] = plan.last_share_begins(after, share) < done[overlaps]
        return overlaps, early, starved

    def _starved_by_begun_work(self, plan: Timetable) -> Ints:
        fed = np.array(plan.where(self.last_share_from > 0), np.int64)
        if not len(fed):
            return fed
        return fed[plan.last_share_begins(fed, self.last_share[fed]) < self.last_share_from[fed]]

    def _too_soon(self, plan: Timetable, earlier: int) -> str:
        return f"less than {plan.time(self.lag[earlier])} after" if self.lag[earlier] else "before"

    def misses(self, plan: Timetable) -> Iterator[Miss]:
        before, after = self.precedence.within.T
        wait = plan.start[after] - plan.end[before]
        is_over = (self.max_wait[before] != NEVER) & (wait > self.max_wait[before])
        for arc in np.flatnonzero(is_over & plan.is_placed[before] & plan.is_placed[after]):
            earlier, later, most = int(before[arc]), int(after[arc]), self.max_wait[before[arc]]
            text = (
                f"{plan.span(later)} starts {plan.time(wait[arc])} after {plan.span(earlier)} "
                f"ends, but may wait only {plan.time(most)}"
            )
            yield Miss("max_wait", later, wait[arc] - int(most), text, earlier)
        for i in plan.where(plan.start > self.latest):
            text = f"{plan.span(i)} may wait only until {plan.moment(self.latest[i])}"
            yield Miss("max_wait", i, plan.start[i] - int(self.latest[i]), text)


def _pairs(before: Mapping[int, Sequence[int]]) -> Ints:
    found = [(earlier, later) for later, some in before.items() for earlier in some]
    return np.array(found, np.int64).reshape(-1, 2)


def _cycle_error(names: list[str]) -> InputError:
    shown = names if len(names) <= _SHOWN else [*names[:_SHOWN], f"{len(names) - _SHOWN:,} more"]
    cycle = " -> ".join([*shown, names[0]])
    return InputError(f"these wait for each other in a cycle, so none can start: {cycle}")
