"""Finds the changeovers that an old plan has under way at `now`."""

import numpy as np

from fjsp_torch._formats.schedules.matching import UNKNOWN
from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.changeovers import ANY
from fjsp_torch._problem.crews import NOBODY
from fjsp_torch._problem.handovers import Turn, turn_arrays
from fjsp_torch._problem.head_start import first_changeovers
from fjsp_torch._problem.instance import rules_of
from fjsp_torch._problem.past import Changing
from fjsp_torch._problem.remainder import Begun, machines_after
from fjsp_torch._replan.old_plan import OldPlan
from fjsp_torch._replan.spans import Span, common, last_of, length, without
from fjsp_torch._replan.states import States


def changing_at(
    old: OldPlan, now: int, begun: Begun, states: States, until: int | None
) -> Changing | None:
    """The old plan's changeovers count as followed up to `until`, or not at all if that is None."""
    instance, rules = old.instance, rules_of(old.instance)
    if not len(rules.changeovers.entries):
        return None
    free, family = machines_after(instance, begun)
    set_up = np.full_like(family, ANY)
    for i in (i for i in states.set_up if i not in begun.operations):
        machine = old.machine_number.get(states.interrupted[i].machine)
        if machine is not None and free[machine] <= now:
            family[machine] = set_up[machine] = rules.family[i]
    is_unknown = _last_ran_what_is_gone(old, now, free) & (set_up == ANY)
    to, (goal, done) = np.full_like(family, ANY), np.zeros((2, len(free)), np.int64)
    is_unserved, speeds, turns = np.zeros(len(rules.crew), bool), dict[int, int](), {}

    rows = _next_rows(old, now, begun)
    rows = rows[(free[old.machine[rows]] <= now) & (set_up[old.machine[rows]] == ANY)]
    operations, machines = old.operation[rows], old.machine[rows]
    needed = first_changeovers(rules, family, is_unknown, machines, rules.family[operations])
    for row, i, machine, ticks in np.column_stack([rows, operations, machines, needed]).tolist():
        if not ticks or until is None:
            continue
        since = max(int(free[machine]), min(old.tick(old.stated.origin), old.start.min()))
        ticks, worked = _done(old, row, (since, until), ticks, bool(is_unknown[machine]))
        unserved, own_speeds = _served(old, i, worked) if ticks else (None, {})
        if unserved is not None and not unserved[old.timetable.option[i]]:
            goal[machine], to[machine], done[machine] = i, rules.family[i], ticks
            is_unserved |= unserved
            speeds |= own_speeds
            turns[machine] = [turn for turn in worked if turn.operator != NOBODY]
    return Changing(goal, to, done, set_up, is_unknown, turn_arrays(turns), is_unserved, speeds)


def _done(
    old: OldPlan, row: int, span: Span, needed: int, follows_gone: bool
) -> tuple[int, list[Turn]]:
    """Gives how much of the changeover before a row is done within the span, and by whom."""
    plan, planned = old.timetable, old.stated.planned(row)
    i, machine, start = int(old.operation[row]), int(old.machine[row]), int(old.start[row])
    first, last = np.searchsorted(plan.turns.operation, [i, i + 1])
    turns = [*map(Turn._make, np.column_stack([c[first:last] for c in plan.turns[1:]]).tolist())]
    present = turns if plan.is_manned[i] else [Turn(NOBODY, span[0], start)]
    working = common([(span[0], start)], old.hours.working(machine, present))
    if not (planned and start == old.planned_start[row]):
        planned, spans = None, _guessed(old, row, span[0], needed, working)
    else:
        spans = old.spans(planned, "changeover")
    worked = common([span], common(spans, working))
    done = length(worked)
    if planned and (follows_gone or "changed" in planned):
        # The old plan knew more about the machine than its rows say. It left exactly the time that
        # the changeover needed, so the rest must have been done.
        saved = old.tick(planned.number("changed")) if "changed" in planned else 0
        done = max(done, saved, needed - (length(spans) - done))
    is_begun = worked or (done and plan.is_manned[i])
    begun = [t._replace(end=min(t.end, span[1])) for t in present if t.start < span[1] and is_begun]
    return min(done, needed), begun


def _guessed(old: OldPlan, row: int, since: int, needed: int, working: list[Span]) -> list[Span]:
    """If the file stores no changeover, it lies in the row's turns, or just before its start."""
    plan, i, start = old.timetable, old.operation[row], int(old.start[row])
    if plan.is_manned[i]:  # A row that a planner has put off may have left its turns behind.
        return working if length(working) <= needed or plan.is_attended_in_full[i] else []
    every, gaps, _ = old.hours.breaks(int(old.machine[row]), NOBODY)
    is_new_break = not any(without([(start, start + 1)], every))
    return last_of([*without([(since, start)], gaps)] if is_new_break else working, needed)


def _served(old: OldPlan, i: int, turns: list[Turn]) -> tuple[Bools, dict[int, int]]:
    """Gives the options that a changeover for `i` does not help, and the speeds that it settles.

    A changeover's turns are listed with the operation that follows it, so its operators must be
    able to run that operation. An operator who has left the shop is ignored.
    """
    instance, plan, rules = old.instance, old.timetable, rules_of(old.instance)
    owner, crews = instance.option_operation, rules.crews
    is_manned = (instance.option_machine == plan.machine[i]) & (rules.crew != NOBODY)
    options = np.flatnonzero(is_manned & (rules.family[owner] == rules.family[i]))
    operators = {turn.operator for turn in turns} & {NOBODY, *crews.operator.tolist()}
    is_unserved = np.zeros(len(owner), bool)
    if not (operators and len(options)):
        return is_unserved, {}
    extra = np.array([crews.extra_of(rules.crew[options], np.array(each)) for each in operators])
    is_able = (extra.min(0) >= 0) & (np.ptp(extra, axis=0) == 0)
    is_planned = plan.load[owner[options]] == plan.load[i]
    speeds_differ = crews.most_extra[rules.crew[options]] > 0
    is_unserved[options] = ~is_able | (speeds_differ & ~is_planned)
    settled = is_able & speeds_differ & is_planned
    speeds = dict(zip(options[settled].tolist(), extra[0, settled].tolist(), strict=True))
    here = np.flatnonzero(plan.is_eligible & (plan.machine == plan.machine[i]))
    in_load = np.zeros(len(plan.start), np.int64)  # The lots of a load keep one family.
    in_load[here] = is_unserved[plan.option[here]]
    is_unserved[plan.option[here]] = plan.most_in_load(in_load)[here] > 0
    return is_unserved, speeds


def _last_ran_what_is_gone(old: OldPlan, now: int, free: Ints) -> Bools:
    """Marks the machines whose last operation before `now` has since left the shop."""
    rows = _in_order(old, kept_first=False)
    rows = rows[(old.start[rows] < now) & (old.machine[rows] != UNKNOWN)]
    last = rows[np.diff(old.machine[rows], append=UNKNOWN) != 0]
    last = last[old.is_gone[last] & (free[old.machine[last]] <= old.end[last])]
    return np.isin(np.arange(old.instance.num_machines), old.machine[last])


def _next_rows(old: OldPlan, now: int, begun: Begun) -> Ints:
    """Gives each machine's first row that has not begun, unless it was planned before `now`."""
    is_past = np.where(
        old.operation == UNKNOWN, old.has_begun, np.isin(old.operation, begun.operations)
    )
    rows = _in_order(old, kept_first=True)
    rows = rows[~is_past[rows] & (old.machine[rows] != UNKNOWN)]
    rows = rows[np.diff(old.machine[rows], prepend=UNKNOWN) != 0]
    rows = rows[(old.start[rows] >= now) & (old.operation[rows] != UNKNOWN)]
    return rows[old.timetable.is_eligible[old.operation[rows]]]


def _in_order(old: OldPlan, kept_first: bool) -> Ints:
    """Sorts the rows by machine and time.

    Within a load, the rows that are still in the shop go first if `kept_first`, and else last.
    """
    takes_loads = np.append(rules_of(old.instance).capacity, 0)[old.machine] > 0
    goes_last = takes_loads & ((old.operation == UNKNOWN) == kept_first)
    return np.lexsort((goes_last, old.end, old.start, old.machine))
