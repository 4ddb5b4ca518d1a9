"""Repairs a plan that is no longer feasible, and changes it as little as possible."""

from contextlib import suppress

import numpy as np

from fjsp_torch._kernels.timing import ANYONE, SAME_LOAD, timed
from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.rules import NEVER
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._problem.timetable import Timetable
from fjsp_torch._replan.keeping import keeping_turns

_ROUNDS = 10  # Other work is moved out of the way of pins at most this many times.


def repaired(old: Timetable, is_planned: Bools) -> Schedule:
    """Operations keep their machines, order, operators and loads, and move only if they must.

    New operations follow the planned ones, unless a planned one waits for them. An operation
    without a machine that it may use takes the one that finishes it first. Other work goes round
    pins.
    """
    best = None
    if is_planned.all() and old.is_eligible.all():
        with suppress(InputError):
            best = Schedule(old.instance, old.machine, old.start, old.turns)
    pin = old.rules.pin_start
    wanted = np.where(pin != NEVER, pin, np.where(is_planned, old.start, NEVER))
    not_before = np.where(is_planned & (pin == NEVER), old.start, 0).clip(0)
    for _ in range(_ROUNDS):
        if best and not best._misses:
            break
        new = _timed_as(old, is_planned, wanted, not_before)
        if not best or new._missed_ticks < best._missed_ticks:
            best = new
        if not (late := np.flatnonzero(new.start_ticks > pin)).size:
            break
        leads_to_it = _latest(old, np.where(new.start_ticks > pin, pin, NEVER)) != NEVER
        not_before[leads_to_it] = 0
        for i in late.tolist():
            in_the_way = _in_the_way(new._timetable, i) & ~leads_to_it & (pin == NEVER)
            wanted[in_the_way] = np.maximum(wanted[in_the_way], pin[i] + 1)
    assert best
    return best


def _timed_as(old: Timetable, is_planned: Bools, wanted: Ints, not_before: Ints) -> Schedule:
    """Times the operations in the order of `wanted`. New ones at the end go by their due dates."""
    shop, rules = old.instance, old.rules
    # A new operation goes before what waits for it, and so does all that a pinned one waits for.
    for_pins = _latest(old, rules.pin_start)
    wanted = np.minimum(np.where(wanted == NEVER, _latest(old, wanted), wanted), for_pins)
    tie = np.where(is_planned, old.end, rules.due[shop.job] - 2 * NEVER)
    order = np.lexsort((old.load, tie, wanted))

    # An old turn counts as work by its times alone, since new downtime may have emptied it.
    is_at_work = old.turns.end > old.start[old.turns.operation]
    operator = old.turns.main_operator(is_at_work, np.full(shop.num_operations, ANYONE))
    later, earlier = order[1:], order[:-1]
    is_shared = (old.load[later] == old.load[earlier]) & (wanted[later] == wanted[earlier])
    operator[later[is_shared]] = SAME_LOAD

    def timed_in(shop: Instance, limit: Ints) -> Schedule:
        since = np.maximum(not_before, limit)
        return timed(shop, old.machine, order, operator=operator, not_before=since)

    anew, kept = timed_in(shop, not_before), None
    if rules.has_operators:
        with suppress(InputError):
            kept = keeping_turns(old, is_planned & (wanted == old.start), timed_in)
    # Work that moves has to fit round the turns that are kept, and may lose too much by that.
    return min(kept or anew, anew, key=lambda new: (new._missed_ticks, new.end_ticks.sum()))


def _latest(old: Timetable, times: Ints) -> Ints:
    """Gives for each operation the least of its own time and those of all that wait for it."""
    if (times == NEVER).all() or (times != NEVER).all():
        return times
    zeros = np.zeros_like(times)
    return -old.rules.precedence.tails(-times, zeros, zeros)


def _in_the_way(plan: Timetable, pinned: int) -> Bools:
    """Marks the operations that hold a machine, tool or operator when the pinned one needs it."""
    rules, (user, tool) = plan.rules, plan.rules.tool_uses.T
    shares = (plan.machine == plan.machine[pinned]) & ~rules.unlimited[plan.machine]
    changeover = rules.changeovers.ticks(plan.machine[[pinned]], rules.family, rules.family[pinned])
    holds = shares & (plan.end + changeover > rules.pin_start[pinned])
    holds[
        user[np.isin(tool, tool[user == pinned]) & (plan.end[user] > rules.pin_start[pinned])]
    ] = True
    operation, operator, _, end = plan.turns
    crew = rules.crews.operator[rules.crews.members(plan.crew[pinned])]
    needed_from = rules.pin_start[pinned] - changeover[shares].max(initial=0)
    holds[operation[np.isin(operator, crew) & (end > needed_from)]] = True
    return holds & (plan.start < plan.start[pinned])
