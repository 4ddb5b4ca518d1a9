"""From a constraint solver's start times to a Schedule."""

from contextlib import suppress

import numpy as np

from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.calendars import Calendars
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._problem.timetable import machine_order


def schedules_from(instance: Instance, assignment: Ints, start: Ints) -> list[Schedule]:
    """The plan without its needless waits, and as it stands if that is feasible.

    The second can be the better only where zero durations tie and must change over.
    """
    resumed = rules_of(instance).calendars.resume(assignment, start)
    start = np.where(instance.ticks_on(assignment) > 0, resumed, start)
    found = [left_shifted(instance, assignment, start)]
    with suppress(InputError):
        found.append(Schedule(instance, assignment, start))
    return found


def left_shifted(instance: Instance, assignment: Ints, start: Ints) -> Schedule:
    """Each operation as early as the rules allow, in the order of `start`.

    `start` need only respect the precedence.
    """
    rules, ticks = rules_of(instance), instance.ticks_on(assignment).tolist()
    rank = np.lexsort((rules.precedence.order.argsort(), np.sign(ticks), start)).argsort()
    changeover, out_of_turn = _neighbours(instance, assignment, rank)
    first, successors = (array.tolist() for array in rules.precedence.successors)
    ready, free, lag = rules.earliest.tolist(), rules.machine_ready.tolist(), rules.lag.tolist()
    machines, calendars = assignment.tolist(), rules.calendars
    for i in rank.argsort().tolist():
        machine = machines[i]
        _, set_up = occupy(calendars, machine, free[machine], changeover[i])
        least = max(ready[i], set_up, free[machine] + out_of_turn[i])
        ready[i], end = occupy(calendars, machine, least, ticks[i], rules.pauses[i])
        free[machine] = end
        for successor in successors[first[i] : first[i + 1]]:
            ready[successor] = max(ready[successor], end + lag[i])
    return Schedule(instance, assignment, np.array(ready))


def _neighbours(instance: Instance, assignment: Ints, rank: Ints) -> tuple[list[int], list[bool]]:
    """Each operation's changeover, and whether a tie would put it before its predecessor."""
    rules, is_instant = rules_of(instance), instance.ticks_on(assignment) == 0
    in_turn = machine_order(assignment, rank, rank)
    before = np.roll(in_turn, 1)[in_turn.argsort()]
    follows = (assignment[before] == assignment) & (rank[before] < rank)
    family = np.where(follows, rules.family[before], rules.machine_family[assignment])
    out_of_turn = follows & is_instant & is_instant[before] & (before > np.arange(len(rank)))
    out_of_turn &= bool(rules.changeovers)
    return rules.changeovers.ticks(assignment, family, rules.family).tolist(), out_of_turn.tolist()


def occupy(
    calendars: Calendars, machine: int, ready: int, ticks: int, pauses: bool = True
) -> tuple[int, int]:
    """The earliest start and end of some work."""
    if not (ticks and calendars.last_break_end):
        return ready, ready + ticks
    on, start = np.array(machine), np.array(ready)
    while True:
        start = calendars.resume(on, start)
        end = calendars.finish(on, start, np.array(ticks))
        if pauses or end == start + ticks:
            return int(start), int(end)
        start = end - ticks  # in one piece it could not end any sooner
