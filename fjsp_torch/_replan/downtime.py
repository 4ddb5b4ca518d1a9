"""Works out how much time a running operation has lost or gained since the old plan was made."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from fjsp_torch._formats.grid import tidy
from fjsp_torch._formats.schedules.planned import Planned
from fjsp_torch._problem.calendars import FOREVER
from fjsp_torch._problem.crews import NOBODY
from fjsp_torch._problem.handovers import Turn
from fjsp_torch._problem.instance import rules_of
from fjsp_torch._replan.old_plan import OldPlan
from fjsp_torch._replan.spans import Span, common, length, merged, without


def stretches(start: int, end: int, turns: list[Turn], now: int) -> list[Turn]:
    """Gives the stretches in which an operation works, unless there is a break.

    Between its turns it waits. Up to `now`, the time before its first turn counts as work too,
    because operators whom no plan names may have begun it.
    """
    if not turns:
        return [Turn(NOBODY, start, end)]
    before, after = min(turns[0].start, now), turns[-1].end
    every = [Turn(NOBODY, start, before), *turns, Turn(NOBODY, after, end)]
    clipped = (Turn(who, max(a, start), min(b, end)) for who, a, b in every)
    return [turn for turn in clipped if turn.start < turn.end]


@dataclass(frozen=True)
class RunningRow:
    """A row of an old plan that has begun and is not over, with the times that the row states."""

    old: OldPlan
    row: int
    now: int
    turns: list[Turn]
    routed: int  # its working time by today's routing, or -1

    @cached_property
    def stretches(self) -> list[Turn]:
        return stretches(*self._span, self.turns, self.now)

    @cached_property
    def working(self) -> list[Span]:
        """The spans in which it works under today's calendars, if it keeps its times."""
        return self.old.hours.working(self._machine, self.stretches)

    @cached_property
    def is_as_planned(self) -> bool:
        """Whether the file stores when it was to work, and nobody has edited its times."""
        return self._runs is not None and not self.old.is_edited[self.row]

    @cached_property
    def work_spans(self) -> list[Span]:
        """The spans that count towards its work. Today's shifts do not apply to earlier days."""
        if not (self.is_as_planned and self._runs):
            return self.working
        done = without(without(self._runs, [(self.now, FOREVER)]), self._downtime)
        ahead = common(common([(self.now, FOREVER)], self._runs), self.working)
        return merged([*done, *ahead, *self._regained(self._runs)])

    @cached_property
    def extra(self) -> int:
        """The work that is left over at its planned end. It is negative if downtime has shrunk."""
        if not self.is_as_planned:
            return self._lost_by_edited()
        return length(self._runs) - length(self.work_spans) if self._runs else 0

    def left(self, since: int) -> int:
        """Gives the work that remains from `since` on, which is negative if it ended before."""
        return length(common(self.work_spans, [(since, self._span[1])])) + self.extra

    def alone(self, attended: int, since: int) -> int:
        """Gives the remaining work that needs no operator, if `attended` of the whole needs one."""
        if attended >= self.routed:
            return 0
        if self.is_as_planned and self.old.stated.turns:
            return length(without(self._runs or (), [(-FOREVER, t.end) for t in self.turns[-1:]]))
        done = length(without(self.working, [(since, FOREVER)]))
        return max(self.left(since) - max(attended - done, 0), 0)

    @property
    def waits_longer(self) -> bool:
        """Whether it waits for an operator in what the old plan took for a break."""
        if not (self.is_as_planned and self.turns and self._planned):
            return False
        held = merged(turn[1:] for turn in self.stretches)
        idle = (Turn(NOBODY, *span) for span in without([(self.now, self._span[1])], held))
        waits = self.old.spans(self._planned, "waits")
        return any(without(self.old.hours.working(self._machine, idle), waits))

    @property
    def _machine(self) -> int:
        return int(self.old.machine[self.row])

    @property
    def _span(self) -> Span:
        return int(self.old.start[self.row]), int(self.old.end[self.row])

    @cached_property
    def _downtime(self) -> list[Span]:
        """The downtime of its machine, and the leave of its operators during their turns."""
        down = self.old.hours.breaks(self._machine, NOBODY).downtime
        leave = (
            common([(start, end)], self.old.hours.breaks(self._machine, operator).downtime)
            for operator, start, end in self.stretches
        )
        return merged(chain(down, *leave))

    @cached_property
    def _planned(self) -> Planned | None:
        return self.old.stated.planned(self.row)

    @cached_property
    def _runs(self) -> list[Span] | None:
        """The spans in which the old plan had it working, or None if its file does not say."""
        old, stated, planned = self.old, self.old.stated, self._planned
        if planned and "runs" in planned:
            return old.spans(planned, "runs")
        if planned:
            return merged([(int(old.planned_start[self.row]), int(old.planned_end[self.row]))])
        if not (stated.breaks or stated.operator_breaks):
            return None
        # A result.json of an earlier release stores its calendars instead.
        names, runs = (*rules_of(old.instance).operator_names, ""), list[Span]()
        for operator, start, end in self.stretches:
            own = stated.operator_breaks.get(tidy(names[operator]), [])
            breaks = stated.breaks.get(stated.named["machine"][self.row], []) + own
            since = max(start, old.tick(stated.origin))
            runs += without([(since, end)], merged(old.ticks(span).tolist() for span in breaks))
        return merged(runs)

    def _regained(self, runs: list[Span]) -> list[Span]:
        """Gives the working time that lies in what the old plan took for breaks.

        Downtime that is over still took place, even if it has been deleted from the table. If it is
        deleted while it lasts, and the old plan was made during it, it is taken to have ended then.
        """
        regained, made_at = list[Span](), self.old.made_at
        # Only their breaks are known.
        here = {NOBODY, *rules_of(self.old.instance).crews.operator.tolist()}
        known = (turn for turn in self.stretches if turn.operator in here)
        working = self.old.hours.working(self._machine, known)
        for start, end in without([(runs[0][0], runs[-1][1])], runs):
            free = common([(max(start, self.old.hours.known_from), end)], working)
            # It was deleted, and not merely shortened.
            if not common([(start, end)], self._downtime):
                is_present = made_at is not None and start <= made_at and self.now < end
                free = common([((made_at or 0) if is_present else self.now, end)], free)
            regained += free
        return regained

    def _lost_by_edited(self) -> int:
        """Edited times hold, even past the end of a shift, unless they overlook new downtime."""
        (start, end), runs = self._span, self._runs if self._planned else None
        lost, tail = 0, 0
        for operator, since, until in self.stretches:
            _, gaps, downtime = self.old.hours.breaks(self._machine, operator)
            for span in (span for span in downtime if span[0] < until and since < span[1]):
                if runs is None or common([span], runs) or span[0] <= self.now < span[1]:
                    taken = length(without(common([span], [(since, until)]), gaps))
                    lost, tail = lost + taken, tail + taken * (span[1] >= end)
        if runs is None:  # The old plan may already have allowed for some of the downtime.
            if start < self.old.hours.known_from:
                return lost
            short = self.routed - length(self.working) if self.routed <= end - start else 0
            return min(lost, max(short, tail))
        is_sooner = bool(runs) and end < runs[-1][1]
        has_room = length(common(self.working, [(runs[0][0], end)] if runs else [])) >= length(runs)
        return lost if tail or not (is_sooner or has_room) else 0
