"""What is left of a shop at `now`, as an ordinary shop: the searches know nothing of a past."""

from dataclasses import replace
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from fjsp_torch._problem.arrays import Bools, Ints, firsts
from fjsp_torch._problem.feasibility import rest_of
from fjsp_torch._problem.head_start import with_head_start
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.past import Changing, Past
from fjsp_torch._problem.rules import NEVER, Rules
from fjsp_torch._problem.rules.declarations import WHOLE, Axis
from fjsp_torch._problem.timetable import Timetable
from fjsp_torch._problem.turns import NO_TURNS, Turns


class Begun(NamedTuple):
    """The operations that have begun. Each array has a value for each of them."""

    operations: Ints  # ascending
    machine: Ints
    start: Ints
    end: Ints
    turns: Turns = NO_TURNS  # by the operations' numbers in the whole shop


def with_past(
    instance: Instance, now: int, begun: Begun, changing: Changing | None = None
) -> Instance:
    """The shop in which `begun` stays as it is, and nothing else starts before `now`."""
    is_ahead = np.ones(instance.num_operations, bool)
    is_ahead[begun.operations] = False
    rest = None
    if is_ahead.any():
        rules = _rules_at(instance, now, begun)
        if changing:
            rules, changing = with_head_start(instance, rules, changing)
        rest = part_of(instance, rules, is_ahead)
    return replace(instance, _past=Past(now, *begun, np.flatnonzero(is_ahead), rest, changing))


def machines_after(instance: Instance, begun: Begun) -> tuple[Ints, Ints]:
    """When each machine finishes the work that has begun, and the family that it then has.

    The time is the least int32 for a machine without such work. Work that was reported without any
    times counts for neither.
    """
    rules = rules_of(instance)
    shortest = np.minimum.reduceat(instance.option_ticks, instance.first_option[:-1])
    is_timed = (begun.end > begun.start) | (shortest[begun.operations] == 0)
    operations, machine, start, end = (column[is_timed] for column in begun[:4])
    free = np.full_like(rules.machine_ready, np.iinfo(np.int32).min)
    np.maximum.at(free, machine, end)
    free[rules.unlimited] = np.iinfo(np.int32).min
    latest_first = np.lexsort((start, end))[::-1]
    used, last = np.unique(machine[latest_first], return_index=True)
    family = rules.machine_family.copy()
    family[used] = rules.family[operations[latest_first[last]]]
    return free, family


def changeovers_saved(plan: Timetable, past: Past) -> tuple[Ints, Ints]:
    """The operations that need less of a changeover than the past implies, and by how much."""
    if not (past.rest and past.changing and plan.rules.changeovers):
        return np.empty(0, np.int64), np.empty(0, np.int64)
    begun = Begun(past.operations, past.machine, past.start, past.end)
    rest, (_, family) = rest_of(plan, past), machines_after(plan.instance, begun)
    is_first = np.isin(rest.load, rest.queues.operation[rest.queues.is_first])
    operations, machine = past.ahead[is_first], rest.machine[is_first]
    whole = plan.rules.changeovers.ticks(machine, family[machine], plan.rules.family[operations])
    saved = whole - rest.changeover[is_first]
    return operations[saved > 0], saved[saved > 0]


def _rules_at(instance: Instance, now: int, begun: Begun) -> Rules:
    rules = rules_of(instance)
    machine, start, end = np.zeros((3, instance.num_operations), np.int64)
    machine[begun.operations], start[begun.operations] = begun.machine, begun.start
    end[begun.operations] = begun.end
    plan = Timetable(instance, machine, start, begun.turns, end, begun.operations)
    free, family = machines_after(instance, begun)
    return replace(
        rules,
        machine_ready=np.maximum(rules.machine_ready, free).clip(now),
        machine_family=family,
        booked=_booked(begun.turns, now),
        tools_held=_tools_held(plan, now),
        **_arcs_from(plan, now),
    )


def _arcs_from(begun: Timetable, now: int) -> dict[str, Any]:
    """The columns of the rules that replace the arcs from begun work to the remaining work."""
    rules, end, is_begun = begun.rules, begun.end, begun.is_placed
    earliest, latest = rules.earliest.clip(now), rules.latest.copy()
    arcs = rules.precedence.arcs
    earlier, later = arcs[is_begun[arcs[:, 0]]].T
    passed = end[earlier]
    in_job = begun.instance.job[earlier] == begun.instance.job[later]
    # Work that ends later than its routing says is taken to pass on its first share that much
    # later.
    if rules.has_overlaps:
        share = np.where(in_job & begun.is_eligible[earlier], rules.overlap[earlier], WHOLE)
        first = begun.first_share_done(earlier, share) + (end - begun.due_end)[earlier]
        passed = np.where(share < WHOLE, first.clip(begun.start[earlier], passed), passed)
    np.maximum.at(earliest, later, passed + rules.lag[earlier])

    limited = in_job & (rules.max_wait[earlier] != NEVER)
    limit = (end + rules.max_wait)[earlier[limited]]
    np.minimum.at(latest, later[limited], limit.clip(max=NEVER - 1))

    # Where several still feed one operation, it gets the largest share and the latest time.
    earlier, later = overlaps_from(rules, is_begun).T
    complete = (end + rules.lag)[earlier]
    feeds = complete > earliest[later]
    last_share, last_share_from = np.zeros((2, len(end)), np.int64)
    np.maximum.at(last_share, later[feeds], rules.overlap[earlier[feeds]])
    np.maximum.at(last_share_from, later[feeds], complete[feeds])

    # The arcs of a step that was added before one that has begun lead on to later steps. Its
    # overlap and its longest wait were not meant for those.
    earlier, later = rules.precedence.within.T
    is_passed_by = np.isin(np.arange(len(end)), earlier[is_begun[later]])
    is_passed_by[earlier[~is_begun[later]]] = False
    return {
        "earliest": earliest,
        "latest": latest,
        "last_share": np.where(last_share_from > 0, last_share, WHOLE),
        "last_share_from": last_share_from,
        "overlap": np.where(is_passed_by, WHOLE, rules.overlap),
        "max_wait": np.where(is_passed_by, NEVER, rules.max_wait),
    }


def overlaps_from(rules: Rules, chosen: Bools) -> Ints:
    """[arcs, 2], the arcs from the chosen operations to the successors that overlap them."""
    within = rules.precedence.within
    return within[(chosen & (rules.overlap < WHOLE))[within[:, 0]]]


def _booked(turns: Turns, now: int) -> Ints:
    """The turns that are not over, by operator and time. Those that overlap become one."""
    rows = np.column_stack([turns.operator, turns.start.clip(0), turns.end])
    booked: list[list[int]] = []
    for operator, start, end in sorted(rows[np.maximum(rows[:, 1], now) < rows[:, 2]].tolist()):
        if booked and booked[-1][0] == operator and start < booked[-1][2]:
            booked[-1][2] = max(booked[-1][2], end)
        else:
            booked.append([operator, start, end])
    return np.array(booked, np.int64).reshape(-1, 3)


def _tools_held(begun: Timetable, now: int) -> Ints:
    """Rows of a tool and the time until which begun work holds it.

    If more copies of a tool are held than there are, those that are held longest count.
    """
    user, tool = begun.rules.tool_uses.T
    rows = np.column_stack([tool, begun.end[user]])[(begun.is_placed & (begun.end > now))[user]]
    rows = rows[np.lexsort(rows.T[::-1])]
    to_last = np.searchsorted(rows[:, 0], rows[:, 0], "right") - np.arange(len(rows))
    return rows[to_last <= begun.rules.tool_count[rows[:, 0]]]


def part_of(instance: Instance, rules: Rules, kept: Bools) -> Instance:
    """The shop of the `kept` operations, on all of the machines."""
    options = kept[instance.option_operation]
    jobs = np.bincount(instance.job[kept], minlength=instance.num_jobs) > 0
    rules = rules.among({Axis.JOB: jobs, Axis.OPERATION: kept, Axis.OPTION: options})
    owner = (kept.cumsum() - 1)[instance.option_operation[options]]
    return replace(
        instance,
        first_operation=rules.precedence.first_operation,
        first_option=firsts(owner, rules.precedence.operations),
        option_machine=instance.option_machine[options],
        option_ticks=instance.option_ticks[options],
        job_names=tuple(compress(instance.job_names, jobs)),
        operation_names=tuple(compress(instance.operation_names, kept)),
        _past=None,
        _earlier=None,
        _carried=None,
        _book=None,
        _rules=rules,
    )
