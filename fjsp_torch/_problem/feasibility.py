"""The feasibility check that every schedule passes before it leaves the product."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fjsp_torch._problem.arrays import Ints, Ticks
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.past import Past
from fjsp_torch._problem.rules import RULES
from fjsp_torch._problem.rules.declarations import Miss
from fjsp_torch._problem.rules.machines import Machines
from fjsp_torch._problem.timetable import Timetable
from fjsp_torch._problem.turns import NO_TURNS, Turns

# A wrong machine or duration explains most other faults, so it is told first.
_CHECKED = sorted(RULES, key=lambda rule: rule is not Machines)


def violations(plan: Timetable) -> Iterator[str]:
    """Each broken rule, in the user's names and units."""
    if past := plan.instance._past:
        yield from _violations_since(plan, past)
        return
    for rule in _CHECKED:
        yield from rule.faults(plan.rules, plan)


def misses(plan: Timetable) -> list[Miss]:
    """The pins and longest waits that are not kept, by work that had not begun."""
    if not plan.rules.can_be_missed:
        return []
    found = [miss for rule in RULES for miss in rule.misses(plan.rules, plan)]
    if past := plan.instance._past:
        begun = set(past.operations.tolist())
        found = [miss for miss in found if miss.operation not in begun]
    return sorted(found, key=lambda miss: miss.operation)


def ends(instance: Instance, machine: Ints, start: Ticks, turns: Turns = NO_TURNS) -> Ticks:
    """Gives each operation's end, which means nothing where the machine is not eligible."""
    plan, past = Timetable(instance, machine, start, turns), instance._past
    if not past:
        return plan.due_end
    end = replace(plan, turns=_turns_ahead(plan, past).renumbered(past.ahead)).due_end
    end[past.operations] = past.end
    return end


def rest_of(plan: Timetable, past: Past) -> Timetable:
    """The part of the plan that has not begun, as a plan of the shop's rest."""
    assert past.rest
    ahead = past.ahead
    placed = np.searchsorted(ahead, plan.placed[np.isin(plan.placed, ahead)])
    machine, start, end = (column[ahead] for column in (plan.machine, plan.start, plan.end))
    return Timetable(past.rest, machine, start, _turns_ahead(plan, past), end, placed, True)


def _turns_ahead(plan: Timetable, past: Past) -> Turns:
    """The turns of the shop's rest. What a changeover had of them before `now` is past."""
    operation, _, start, end = plan.turns
    # An operation whose only turns are past still needs to name the operator whose speed counts.
    is_last = np.diff(operation, append=-1) != 0
    sets_speed = (plan.turn_extra >= 0) & (plan.rules.crews.most_extra[plan.crew[operation]] > 0)
    kept = (start >= past.now) | (end > past.now) | (is_last & (sets_speed | (start == end)))
    since = plan.turns._replace(start=np.maximum(start, np.minimum(end, past.now)))
    return Turns(*(column[kept] for column in since)).among(past.ahead)


def _violations_since(plan: Timetable, past: Past) -> Iterator[str]:
    """What has begun must stay as it is. Only the rest is held to the rules."""
    begun = past.operations
    for i in begun[(plan.machine[begun] != past.machine) | (plan.start[begun] != past.start)]:
        yield f"{plan.instance._label(i)} has begun, and must keep its machine and its start"
    if past.rest:
        yield from violations(rest_of(plan, past))
