"""Times a plan again, while the operations that need not move keep their exact turns.

The kernel chooses the operators for handovers and changeovers itself. If it timed everything, even
a plan that still works would come out with other operators and other times.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.crews import NOBODY
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.remainder import overlaps_from
from fjsp_torch._problem.rules.families import Families
from fjsp_torch._problem.rules.machines import Machines
from fjsp_torch._problem.rules.operators import Operators
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._problem.timetable import Timetable
from fjsp_torch._problem.turns import Turns
from fjsp_torch._replan.soundness import keeps_rules

_EFFORT = 200_000  # All rounds together time at most about this many operations.
# These decide whether an operation's turns still give it its changeover and its work.
_RULES_OF_TURNS = Machines, Families, Operators


def keeping_turns(
    old: Timetable, stays: Bools, timed: Callable[[Instance, Ints], Schedule]
) -> Schedule | None:
    """Gives a plan in which as many of `stays` as possible keep their times and turns.

    Each round times the other operations around them, and then frees those that were disturbed. The
    result is None if no operation is left to keep, or if the rounds run out. `timed` takes a shop
    and an earliest start for each operation. An InputError means that the kept turns clash with the
    new ones.
    """
    stays = stays & keeps_rules(old, _RULES_OF_TURNS)
    for _ in range(min(max(_EFFORT // len(stays), 3), 30)):
        stays = old.most_in_load((~stays).astype(np.int64)) == 0
        if not stays.any():
            break
        kept = old.turns.of(stays)
        new = timed(_with_booked(old, stays, kept), _first_shares(old, stays))
        turns = new._turns.of(~stays).merged(kept)
        plan = Timetable(old.instance, new.assignment, new.start_ticks, turns, new.end_ticks)
        is_still = (plan.machine == old.machine) & (plan.start == old.start) & (plan.end == old.end)
        is_still[overlaps_from(old.rules, plan.end > old.end)[:, 1]] = False
        # A turn of no length books nobody, so a new turn may have come to lie across it.
        is_still &= keeps_rules(plan, _RULES_OF_TURNS)
        if is_still[stays].all():
            return Schedule(old.instance, plan.machine, plan.start, turns)
        stays &= is_still
    return None


def _with_booked(old: Timetable, stays: Bools, kept: Turns) -> Instance:
    """Gives a shop in which the work that stays needs nobody, and its operators are booked."""
    shop, rules, options = old.instance, old.rules, old.option[stays]
    ticks, crew = shop.option_ticks.copy(), rules.crew.copy()
    ticks[options] = rules.calendars.between(old.machine[stays], old.start[stays], old.end[stays])
    crew[options] = NOBODY
    turns = np.unique(np.column_stack(kept[1:])[kept.end > kept.start], axis=0)
    rules = replace(rules, crew=crew, booked=np.concatenate([rules.booked, turns]))
    return replace(shop, option_ticks=ticks, _rules=rules)


def _first_shares(old: Timetable, stays: Bools) -> Ints:
    """Gives the time at which each operation gets its first pieces from work that stays."""
    earlier, later = overlaps_from(old.rules, stays).T
    passed = old.first_share_done(earlier, old.rules.overlap[earlier]) + old.rules.lag[earlier]
    limit = np.zeros_like(old.start)
    np.maximum.at(limit, later, passed)
    return limit
