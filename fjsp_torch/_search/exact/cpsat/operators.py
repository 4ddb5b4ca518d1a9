"""Who attends each operation, with handovers at breaks.

Changeovers take no operator here, which allows more than the rules do.
"""

from __future__ import annotations

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from fjsp_torch._problem.rules import Rules
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._search.exact.cpsat.modes import Mode
from fjsp_torch._search.exact.cpsat.variables import Time, Variables, spans_of


class Turn(NamedTuple):
    operator: int
    is_taken: Any
    start: Any
    ticks: Any


def is_one_pool(rules: Rules) -> bool:
    """Whether the operators are all alike and always there, so that only their number matters."""
    crews = rules.crews
    breaks = rules.calendars.last_break_end or rules.operator_calendars.last_break_end
    others = crews.extra.any() or rules.has_loads or len(rules.booked)
    return len(crews.first) == 2 and not (breaks or others)


class Operators:
    def __init__(self, new: Variables, rules: Rules, hint: Schedule | None) -> None:
        self._new, self._cp, self._rules = new, new.cp, rules
        self.turns: dict[Mode, list[Turn]] = defaultdict(list)  # A single pool has no turns here.
        self._is_pool, self._pooled = is_one_pool(rules), list[Any]()
        self._intervals: dict[int, list[Any]] = defaultdict(list)  # by operator
        self._hinted: dict[tuple[int, int], list[list[int]]] = defaultdict(list)
        for operation, operator, *span in np.column_stack(hint._turns).tolist() if hint else ():
            self._hinted[operation, operator].append(span)

    def attend(self, mode: Mode) -> tuple[Time, Any] | None:
        """Gives the end and the amount of the mode's attended work, or None if it never waits."""
        if not mode.operators:
            return None
        needs = [
            (min(mode.ticks, int(self._rules.attended[member.operation])), is_in)
            for member, is_in in mode.load
            if member.operators
        ]
        if not any(ticks for ticks, _ in needs):
            return None
        spans = [self._spans(mode, operator) for operator in mode.operators]
        if mode.followers or any(each != [(mode.start.low, mode.end.high)] for each in spans):
            return self._with_handovers(mode, needs, spans)
        self._by_one_operator(mode, needs[0][0])
        return None

    def finish(self) -> None:
        """Each operator is at one operation at a time."""
        for operator, start, end in self._rules.booked.tolist():
            if start < end:
                booked = self._cp.new_fixed_size_interval_var(start, end - start, "")
                self._intervals[operator].append(booked)
        for intervals in self._intervals.values():
            self._cp.add_no_overlap(intervals)
        if pooled := self._pooled:
            self._cp.add_cumulative(pooled, [1] * len(pooled), len(self._rules.crews.operator))

    def _spans(self, mode: Mode, operator: int) -> list[tuple[int, int]]:
        """Lists the spans within the mode's domain in which the machine and the operator work."""
        rules, within = self._rules, (mode.start.low, mode.end.high)
        return [
            span
            for working in spans_of(rules.calendars, mode.machine, *within)
            for span in spans_of(rules.operator_calendars, operator, *working)
        ]

    def _by_one_operator(self, mode: Mode, ticks: int) -> None:
        start, interval = mode.start.variable, self._cp.new_optional_fixed_size_interval_var
        if self._is_pool:
            self._pooled.append(interval(start, ticks, mode.leads, ""))
            return
        for operator in mode.operators:
            is_taken = self._new.flag(bool(self._hinted_turn(mode, operator, 0, mode.end.high)))
            self._intervals[operator].append(interval(start, ticks, is_taken, ""))
            self.turns[mode].append(Turn(operator, is_taken, start, ticks))
        self._cp.add_exactly_one([~mode.leads, *(turn.is_taken for turn in self.turns[mode])])

    def _with_handovers(
        self, mode: Mode, needs: list[tuple[int, Any]], spans: list[list[tuple[int, int]]]
    ) -> tuple[Time, Any]:
        """An operator may take one turn in a span. All but the last end with their span."""
        new, cp, start = self._new, self._cp, mode.start
        places = [
            (who, *span) for who, some in zip(mode.operators, spans, strict=True) for span in some
        ]
        hints = [self._hinted_turn(mode, *place) for place in places]
        leaves = new.time(start.low, mode.end.high, max(start.hinted, *(h.stop for h in hints), 0))
        intervals, firsts, lasts = [], [], []
        for (operator, opens, closes), hinted in zip(places, hints, strict=True):
            is_taken = new.flag(bool(hinted))
            begin, end = (
                new.integer(opens, closes, t or opens) for t in (hinted.start, hinted.stop)
            )
            ticks = new.integer(0, mode.ticks, len(hinted))
            firsts.append(new.flag(bool(hinted) and hinted.start == start.hinted))
            lasts.append(new.flag(bool(hinted) and hinted.stop == leaves.hinted))
            cp.add(ticks == 0).only_enforce_if(~is_taken)
            for holds in (ticks > 0, start.variable <= begin, end <= leaves.variable):
                cp.add(holds).only_enforce_if(is_taken)
            cp.add(begin == start.variable).only_enforce_if(firsts[-1])
            cp.add(end == leaves.variable).only_enforce_if(lasts[-1])
            cp.add(end == closes).only_enforce_if(is_taken, ~lasts[-1])
            cp.add_bool_and(~firsts[-1], ~lasts[-1]).only_enforce_if(~is_taken)
            unable = [~joins for other, joins in mode.followers if operator not in other.operators]
            cp.add_bool_and(mode.leads, *unable).only_enforce_if(is_taken)
            intervals.append(cp.new_optional_interval_var(begin, ticks, end, is_taken, ""))
            self._intervals[operator].append(intervals[-1])
            self.turns[mode].append(Turn(operator, is_taken, begin, ticks))
        cp.add_no_overlap(intervals)

        attended = new.integer(0, mode.ticks, sum(map(len, hints)))
        cp.add(attended == sum(turn.ticks for turn in self.turns[mode]))
        cp.add_max_equality(attended, [ticks * is_in for ticks, is_in in needs])
        is_attended = new.flag(any(hints))
        cp.add(attended == 0).only_enforce_if(~is_attended)
        cp.add(leaves.variable == start.variable).only_enforce_if(~is_attended)
        cp.add_bool_or(firsts).only_enforce_if(is_attended)
        cp.add_bool_or(lasts).only_enforce_if(is_attended)
        return leaves, attended

    def _hinted_turn(self, mode: Mode, operator: int, opens: int, closes: int) -> range:
        """Gives the ticks of a span in which the hint has the operator at the mode's work."""
        opens = max(opens, mode.start.hinted)
        turns = self._hinted[mode.operation, operator] if self._new.hinted(mode.leads) else []
        parts = [part for a, b in turns if (part := range(max(a, opens), min(b, closes)))]
        return range(parts[0].start, parts[-1].stop) if parts else range(0)
