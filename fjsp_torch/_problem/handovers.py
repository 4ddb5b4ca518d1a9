"""Lays out turns for work whose machine and start are given, as in a table or in the past."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from fjsp_torch._problem.calendars import FOREVER
from fjsp_torch._problem.rules import Rules
from fjsp_torch._problem.turns import Turns


class Turn(NamedTuple):
    """One operator's turn. Its times are ticks, as Decimals if a file's times are not whole."""

    operator: int
    start: Any
    end: Any


class Handovers:
    """Lays out operators' turns. It works on plain lists, since numpy is slow for single values."""

    def __init__(self, rules: Rules) -> None:
        self._machines, self._operators = rules.calendars, rules.operator_calendars
        self._known: dict[tuple[int, int], tuple[list[Any], list[Any]]] = {}

    def covering(
        self,
        machine: int,
        operators: Sequence[int],
        since: Any,
        work: Any,
        busy: Sequence[Turn] = (),
    ) -> list[Turn]:
        """The turns in which the operators do so much work, from `since` on.

        Each stays until a break. Then whoever can go on first takes over, and on a tie the same
        operator goes on.
        """
        turns: list[Turn] = []
        while work > 0:
            candidates = [turns[-1].operator, *operators] if turns else operators
            offers = (self.next_turn(machine, each, since, work, busy) for each in candidates)
            turns.append(turn := min(offers, key=lambda offer: offer.start))
            since, work = turn.end, work - (turn.end - turn.start)
        return turns

    def next_turn(
        self, machine: int, operator: int, since: Any, work: Any, busy: Sequence[Turn] = ()
    ) -> Turn:
        """The operator's first turn from `since` on that does not overlap `busy`.

        It lasts until a break, or until the work is done.
        """
        opens, closes = self._spans(machine, operator)
        own = [turn for turn in busy if turn.operator == operator]
        while True:
            span = bisect_right(closes, since)
            start = max(since, opens[span])
            turn = Turn(operator, start, min(closes[span], start + work))
            if not (in_the_way := [other.end for other in own if overlap(turn, other)]):
                return turn
            since = min(turn.end, *in_the_way)

    def leading_up_to(self, machine: int, operator: int, until: Any, work: Any) -> list[Turn]:
        """One operator's turns for work that is done as late as can be, such as a changeover."""
        opens, closes = self._spans(machine, operator)
        turns: list[Turn] = []
        while work > 0:
            span = bisect_left(opens, until) - 1
            end = min(until, closes[span])
            until = max(opens[span], end - work)
            turns.insert(0, Turn(operator, until, end))
            work -= end - until
        return turns

    def _spans(self, machine: int, operator: int) -> tuple[list[Any], list[Any]]:
        """The starts and the ends of the times when both work. All time before 0 counts."""
        key = self._machines.of_resource[machine], self._operators.of_resource[operator]
        if key not in self._known:
            pair = np.array([machine]), self._operators, np.array([operator])
            both = self._machines.shared(*pair, until=FOREVER)
            closes = [0, *both.closes[:-1].tolist(), math.inf]
            self._known[key] = [-math.inf, *both.opens.tolist()], closes
        return self._known[key]


def overlap(one: Turn, other: Turn) -> bool:
    """Whether two turns need the same operator at the same time."""
    is_shared = max(one.start, other.start) < min(one.end, other.end)
    return one.operator == other.operator and is_shared


def chained(*lists: Sequence[Turn]) -> list[Turn]:
    """Join lists of turns. An operator who goes on without a gap keeps the same turn."""
    turns: list[Turn] = []
    for turn in (turn for some in lists for turn in some):
        if not turns or turns[-1].operator != turn.operator:
            turns.append(turn)
        elif turns[-1].end == turn.start:
            turns[-1] = turns[-1]._replace(end=turn.end)
        elif turn.start != turn.end:
            turns.append(turn)
    return turns


def turn_lists(turns: Turns) -> dict[int, list[Turn]]:
    """The list of turns of each operation that has any."""
    lists: dict[int, list[Turn]] = {}
    for operation, *turn in zip(*(column.tolist() for column in turns), strict=True):
        lists.setdefault(operation, []).append(Turn(*turn))
    return lists


def turn_arrays(lists: Mapping[int, Sequence[Turn]], times: Any = np.int64) -> Turns:
    """The reverse of `turn_lists`. `times` is the dtype of the starts and ends."""
    rows = [(operation, *turn) for operation in sorted(lists) for turn in lists[operation]]
    operation, operator, start, end = np.array(rows, times).reshape(-1, 4).T
    return Turns(operation.astype(np.int64), operator.astype(np.int64), start.copy(), end.copy())
