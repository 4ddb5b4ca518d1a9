"""Decides which operations are done, running, interrupted or not begun at `now`, and where."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

import numpy as np

from fjsp_torch._formats.place import Place, quoted
from fjsp_torch._formats.schedules.matching import UNKNOWN
from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.carried import Interrupted
from fjsp_torch._problem.crews import NOBODY
from fjsp_torch._problem.handovers import Turn
from fjsp_torch._problem.instance import rules_of
from fjsp_torch._problem.order_book import Report
from fjsp_torch._problem.rules.declarations import WHOLE
from fjsp_torch._replan.old_plan import OldPlan
from fjsp_torch._replan.pieces import made_in, options_of, pieces_of
from fjsp_torch._replan.reported import Reported
from fjsp_torch._replan.spans import length


@dataclass(frozen=True, eq=False)
class States:
    """An operation is done, followed, running or none of these. The arrays are [operations]."""

    is_done: Bools  # reported as done, or implied to be by another report
    is_followed: Bools  # not reported, and taken to have begun as the old plan says
    # This maps each operation that is reported to be running, and can go on, to the pieces that are
    # made. It has None if the old plan's row or the reported end says what is left.
    running: dict[int, Decimal | None]
    machine: Ints
    interrupted: dict[int, Interrupted]
    set_up: list[int]  # the interrupted ones that nothing has followed on their machines

    @classmethod
    def of(cls, old: OldPlan, now: int, reported: Reported) -> States:
        reports, machine = reported.reports, old.by_operation(old.machine)
        is_done = _done(old, reported)
        for i in np.flatnonzero(is_done).tolist():
            machine[i] = _machines(old, i, reported)[0]
        interrupted = {i: each for i, each in reported.interrupted.items() if not is_done[i]}
        set_up, running = [i for i in reported.set_up if i in interrupted], {}
        for i, (machine[i], goes_on) in _places(old, now, reported).items():
            if goes_on:
                running[i] = _made(old, now, reports[i], machine[i], interrupted.get(i))
                continue
            made = _made_so_far(old, now, reports[i], machine[i], interrupted.get(i))
            interrupted[i] = Interrupted(made, old.instance.machine_names[machine[i]])
            set_up.append(i)
        is_followed = _followed(old, now, reported, is_done, machine, [*running])
        return cls(is_done, is_followed, running, machine, interrupted, set_up)

    @cached_property
    def is_begun(self) -> Bools:
        is_begun = self.is_done | self.is_followed
        is_begun[[*self.running]] = True
        return is_begun


def old_row(old: OldPlan, i: int, machine: int) -> int | None:
    """Gives the operation's row, if the old plan has it begun on that machine by `now`."""
    row = int(old.row[i])
    return row if row != UNKNOWN and old.has_begun[row] and old.machine[row] == machine else None


def _done(old: OldPlan, reported: Reported) -> Bools:
    """A report implies that its order's earlier steps are done, unless another report denies it."""
    instance, reports = old.instance, reported.reports
    is_done, is_open = np.zeros((2, instance.num_operations), bool)
    is_done[[i for i, report in reports.items() if report.is_done]] = True
    is_open[[*reports, *reported.waiting, *reported.set_up]] = True
    if not (reports or reported.set_up):
        return is_done
    precedence, zeros = rules_of(instance).precedence, np.zeros(len(is_done), np.int64)
    leads_to_report = zeros.copy()
    leads_to_report[[*reports, *reported.set_up]] = 1
    in_jobs = replace(precedence, between=precedence.between[:0])
    leads_to_report = in_jobs.tails(leads_to_report, zeros, zeros)
    is_implied = np.zeros_like(is_done)
    is_implied[precedence.within[leads_to_report[precedence.within[:, 1]] > 0, 0]] = True
    is_done |= is_implied & ~is_open
    _warn_of_early_starts(old, reports, is_done)
    return is_done


def _warn_of_early_starts(old: OldPlan, reports: dict[int, Report], is_done: Bools) -> None:
    """Only an overlap lets a step run before the one ahead of it is done."""
    instance, rules = old.instance, rules_of(old.instance)
    has_begun, is_followed = is_done.copy(), old.marked(old.has_begun)
    has_begun[[*reports]] = True
    earlier, later = rules.precedence.arcs.T
    in_job = instance.job[earlier] == instance.job[later]
    feeds = in_job & has_begun[earlier] & (rules.overlap[earlier] < WHOLE) & ~is_done[later]
    is_open = ~is_done[earlier] & (in_job | has_begun[earlier] | ~is_followed[earlier])
    for first, second in rules.precedence.arcs[has_begun[later] & is_open & ~feeds].tolist():
        reporting = (i for i in range(second, instance.num_operations) if i in reports)
        if (i := next(reporting, None)) is not None:
            also = f" ({reports[first].place})" if first in reports else ""
            Place(reports[i].place).warn(
                f"{instance._label(second)} has begun, but {instance._label(first)}, which it "
                f"waits for, is not done{also}; the rest of both is planned"
            )


def _last_seen_on(old: OldPlan, i: int, reported: Reported) -> int:
    """Gives the machine on which the old plan has an operation begun or interrupted, or UNKNOWN."""
    if (row := old.row[i]) != UNKNOWN and old.has_begun[row]:
        return int(old.machine[row])
    stopped = reported.interrupted.get(i)
    return old.machine_number.get(stopped.machine, UNKNOWN) if stopped else UNKNOWN


def _machines(old: OldPlan, i: int, reported: Reported) -> list[int]:
    """Lists the machines that an operation may be on: the old plan's first, and then by speed."""
    instance, options = old.instance, options_of(old.instance, i)
    able = sorted(options, key=lambda machine: instance.option_ticks[options[machine]])
    report, seen = reported.reports.get(i), _last_seen_on(old, i, reported)
    planned = UNKNOWN if old.row[i] == UNKNOWN else int(old.machine[old.row[i]])
    if report and report.machines:
        named = [m for m in map(old.machine_number.get, report.machines) if m is not None]
        able = [machine for machine in able if machine in named] or named
    elif seen != UNKNOWN:
        return [seen]
    return sorted(able, key=lambda machine: (machine != seen, machine != planned))


def _places(old: OldPlan, now: int, reported: Reported) -> dict[int, tuple[int, bool]]:
    """Gives each operation that is reported to be running a machine, and says if it can go on."""
    instance, rules, reports = old.instance, rules_of(old.instance), reported.reports
    choices = {i: _machines(old, i, reported) for i, each in reports.items() if not each.is_done}
    holding: dict[int, list[int]] = defaultdict(list)

    def has_room(i: int, machine: int) -> bool:
        others = holding[machine]
        fits = rules.size[[i, *others]].sum() <= rules.capacity[machine]
        return not others or bool(rules.unlimited[machine] or fits)

    def claim(i: int) -> tuple[int, bool, bool]:
        """An operation goes first if it has no other machine, or ran there in the old plan."""
        return len(choices[i]), old_row(old, i, choices[i][0]) is None, not reports[i].machines

    places = {}
    for i in sorted(choices, key=claim):
        free = [machine for machine in choices[i] if has_room(i, machine)]
        working = [machine for machine in free if not old.hours.is_down(machine, now)]
        was_there = [m for m in free[:1] if m == _last_seen_on(old, i, reported)]
        machine = (was_there or working or free or choices[i])[0]
        if not free:
            other = holding[machine][0]
            Place(reports[i].place).warn(
                f"{instance._label(i)} is running on {quoted(instance.machine_names[machine])}, "
                f"but so is {instance._label(other)} ({reports[other].place}); it waits its turn"
            )
        end = reports[i].end
        is_expected = machine in free and end is not None and old.tick(end) > now
        places[i] = machine, machine in working or is_expected
        holding[machine] += [i] * (machine in free)
    return places


def _made(
    old: OldPlan, now: int, report: Report, machine: int, earlier: Interrupted | None
) -> Decimal | None:
    """Gives the pieces that running work has made, or None if its times say better what is left."""
    if report.end is not None and old.tick(report.end) > now:
        return None
    row = old_row(old, report.operation, machine)
    if row is not None and old.end[row] > now:
        has_its_start = report.start is None or old.tick(report.start) == old.start[row]
        if has_its_start and not _counts_pieces(old, report, machine):
            return None
    return _made_so_far(old, now, report, machine, earlier)


def _counts_pieces(old: OldPlan, report: Report, machine: int) -> bool:
    """A load or an outside supplier finishes all of its pieces at once."""
    rules = rules_of(old.instance)
    all_at_once = rules.capacity[machine] or rules.unlimited[machine]
    has_pieces = report.good is not None and pieces_of(old.instance, report.operation)
    return bool(has_pieces and (report.good or not all_at_once))


def _made_so_far(
    old: OldPlan, now: int, report: Report, machine: int, earlier: Interrupted | None
) -> Decimal:
    """Counts the pieces by the reported quantities, or else by the working time since the start."""
    instance, i, row = old.instance, report.operation, old_row(old, report.operation, machine)
    if _counts_pieces(old, report, machine):
        return (report.good or 0) + report.scrap
    made = earlier.made if earlier else Decimal(0)
    if report.start is not None:
        start, made = old.tick(report.start), Decimal(0)
    else:
        start = now if row is None else int(old.start[row])
    worked = length(old.hours.working(machine, [Turn(NOBODY, start, now)]))
    since = made_in(instance, i, machine, worked)
    if made + since < (pieces_of(instance, i) or 1):
        return made + since
    Place(report.place).warn(
        f"{instance._label(i)} is still running, though it has had all its time; what is not "
        "reported as made is planned again, so give its quantity done or its expected end"
    )
    return made


def _followed(
    old: OldPlan, now: int, reported: Reported, is_done: Bools, machine: Ints, running: list[int]
) -> Bools:
    """Marks the work that began as planned, which excludes all that a report holds up."""
    if reported.tells_all:
        return np.zeros_like(is_done)
    had_begun, has_begun = old.marked(old.had_begun), old.marked(old.has_begun)
    is_followed = (had_begun if reported.is_complete else has_begun).copy()
    # Its second row says whether it has begun.
    is_followed[[*reported.set_up]] = has_begun[[*reported.set_up]]
    is_followed[running] = is_followed[is_done] = False

    stopped = [i for i, each in reported.reports.items() if not (each.is_done or i in running)]
    stopped += [i for i in reported.set_up if not has_begun[i]]
    is_held = np.zeros(len(is_done), np.int64)
    is_held[[*reported.waiting, *stopped]] = 1
    for i in running:
        place = Place(reported.reports[i].place)
        is_held |= _held_up_by(old, now, i, machine[i], is_followed, place)
    # Someone has edited the end.
    is_delayed = old.marked((old.planned_end <= now) & (old.end > now))
    for i in np.flatnonzero(is_followed & is_delayed).tolist():
        place, is_unedited = old.stated.place_of(old.row[i]), old.marked(~old.is_edited)
        is_held |= _held_up_by(old, now, i, machine[i], is_followed & is_unedited, place)
    if not is_held.any():
        return is_followed
    is_fact = had_begun | old.marked(old.is_edited)
    waits_for_held = rules_of(old.instance).precedence.heads(is_held, np.zeros_like(is_held)) > 0
    return is_followed & (~waits_for_held | (is_fact & (is_held == 0)))


def _held_up_by(old: OldPlan, now: int, i: int, machine: int, among: Bools, place: Place) -> Bools:
    """Marks the operations that cannot have begun as planned, since this one is still running."""
    instance, plan, rules = old.instance, old.timetable, rules_of(old.instance)
    row = old_row(old, i, machine)
    is_since = (plan.end > now) | (plan.start >= (now if row is None else old.start[row]))
    is_alone = not (rules.unlimited[machine] or rules.capacity[machine])
    is_held = among & (plan.machine == machine) & is_since & is_alone
    first, successors = rules.precedence.successors
    later = successors[first[i] : first[i + 1]]
    is_held[later] |= among[later] & ((rules.overlap[i] == WHOLE) | (plan.end[later] <= now))
    if is_held.any():
        rows = old.row[is_held].tolist()
        others = (f"{instance._label(old.operation[r])} ({old.stated.rows[r]})" for r in rows[:4])
        place.warn(
            f"{instance._label(i)} is still running, so what was to follow it has not begun, and "
            f"is planned again: {', '.join(others)}{' and more' * (len(rows) > 4)}"
        )
    return is_held
