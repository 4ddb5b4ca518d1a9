"""Turns a solution of CP-SAT into schedules. The model allows a little more than the rules do."""

from contextlib import suppress
from typing import Any

import numpy as np

from fjsp_torch._kernels.timing import ANYONE, SAME_LOAD, timed
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._problem.turns import Turns
from fjsp_torch._search.exact.cpsat.model import Model


def schedules_from(instance: Instance, model: Model, solution: list[int]) -> list[Schedule]:
    """Gives up to three schedules for a solution, which has the value of every variable.

    They are its plan timed by the rules, the same with its waits kept, and the solution as it
    stands if that is feasible.
    """

    def value(variable: Any) -> int:
        return variable if isinstance(variable, int) else solution[variable.index]

    rules, rows, turns = rules_of(instance), {}, []
    for mode in (mode for mode in model.modes if value(mode.leads)):
        load = [member for member, is_in in mode.load if value(is_in)]
        begins = value(mode.start.variable)
        taken = sorted(
            (value(turn.start), value(turn.start) + value(turn.ticks), turn.operator)
            for turn in model.operators.turns[mode]
            if value(turn.is_taken)
        )
        able = sorted(set(mode.operators).intersection(*(member.operators for member in load)))
        preferred = (
            taken[0][2] if taken else able[0] if able and rules.crews.extra.any() else ANYONE
        )
        # A turn of no length names the operator whose speed counts.
        if not taken and preferred != ANYONE:
            taken = [(begins, begins, preferred)]
        for member in load:
            asks = preferred if member is mode else SAME_LOAD
            rows[member.operation] = mode.machine, begins, mode.ticks, mode.operation, asks
            turns += [(member.operation, who, begin, end) for begin, end, who in taken]

    machine, start, ticks, leader, operator = np.array([rows[i] for i in sorted(rows)]).T
    start = np.where(ticks > 0, rules.calendars.resume(machine, start), start)
    rank = rules.precedence.order.argsort()
    order = np.lexsort((operator == SAME_LOAD, rank[leader], ticks > 0, start))
    found = [timed(instance, machine, order, operator=operator)]
    if rules.has_operators or rules.can_be_missed:  # In other shops, no wait can gain anything.
        found.append(timed(instance, machine, order, operator=operator, not_before=start))
    with suppress(InputError):
        columns = np.array(sorted(turns, key=lambda turn: turn[0]), np.int64).reshape(-1, 4).T
        found.append(Schedule(instance, machine, start, Turns(*columns)))
    return found
