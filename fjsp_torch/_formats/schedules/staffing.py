"""Turns the operators of a stated schedule into the turns of a timetable."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from fjsp_torch._formats.schedules.matching import UNKNOWN, resources
from fjsp_torch._formats.schedules.stated import StatedSchedule
from fjsp_torch._problem.handovers import Handovers, Turn, chained, turn_arrays, turn_lists
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.timetable import Timetable
from fjsp_torch._problem.turns import NO_TURNS, Turns


def operator_numbers(instance: Instance, stated: StatedSchedule) -> dict[str, int]:
    """For each name in the schedule, the shop's operator or UNKNOWN."""
    names = list(dict.fromkeys(turn.name for turns in stated.turns or () for turn in turns))
    return dict(zip(names, resources(rules_of(instance).operator_names, names), strict=True))


def stated_turns(
    plan: Timetable,
    stated: StatedSchedule,
    row_of: Mapping[int, int],
    ticks: Callable[[Decimal], Any],
) -> Turns:
    """The turns of the operations that the plan places, without operators whom the shop lacks."""
    if stated.turns is None:
        return NO_TURNS
    number, lists, only_named = operator_numbers(plan.instance, stated), {}, []
    for i in plan.placed.tolist():
        turns = [turn for turn in stated.turns[row_of[i]] if number[turn.name] != UNKNOWN]
        lists[i] = [
            Turn(number[name], *(map(ticks, span) if span else [plan.start[i]] * 2))
            for name, span in turns
        ]
        if turns and turns[0].span is None:
            only_named.append(i)
    return worked_out(replace(plan, turns=turn_arrays(lists, plan.start.dtype)), only_named)


def worked_out(plan: Timetable, operations: Sequence[int]) -> Turns:
    """The plan's turns, with those of some operations laid out anew for the same operators.

    They run from the changeover, which lies just before the start, to the end of the attended work.
    """
    if not operations:
        return plan.turns
    lists, handovers = turn_lists(plan.turns), Handovers(plan.rules)
    columns = (plan.known_machine, plan.start, plan.attended, plan.changeover * plan.is_manned)
    machines, starts, attended, changeovers = (column.tolist() for column in columns)
    for i in operations:
        machine, start = machines[i], starts[i]
        first, *others = operators = [turn.operator for turn in lists[i]]
        changing = handovers.leading_up_to(machine, first, start, changeovers[i])
        working = handovers.covering(machine, operators, start, attended[i])
        if changing and not {turn.operator for turn in working} >= set(others):
            # The first operator only did the changeover, and the others do the work.
            working = handovers.covering(machine, others, start, attended[i])
        lists[i] = chained(changing, working) or [Turn(first, start, start)]
    return turn_arrays(lists, plan.start.dtype)
