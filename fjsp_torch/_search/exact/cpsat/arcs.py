"""Models precedences with their lags and overlaps, and the misses of longest waits and pins.

An overlap is measured in the machines' working time. Where work waits for an operator, that allows
more than the rules do.
"""

from collections import defaultdict
from typing import Any

import numpy as np

from fjsp_torch._problem.changeovers import ANY
from fjsp_torch._problem.rules import NEVER, Rules
from fjsp_torch._problem.rules.declarations import WHOLE
from fjsp_torch._search.exact.cpsat.library import require_ortools
from fjsp_torch._search.exact.cpsat.modes import Mode
from fjsp_torch._search.exact.cpsat.variables import Time, Variables

Times = list[tuple[Time, Time]]  # each operation's start and end
Runs = list[tuple[Mode, Any]]  # the modes that an operation may run as, each with whether it does


def add_arcs(new: Variables, rules: Rules, times: Times, modes: list[Mode], makespan: Time) -> None:
    runs: dict[int, Runs] = defaultdict(list)
    for mode in modes if rules.has_overlaps else ():
        for member, is_in in mode.load:
            runs[member.operation].append((mode, is_in))
    overlapping = {i for i in rules.precedence.within[:, 0].tolist() if rules.overlap[i] < WHOLE}
    arcs, lag = rules.precedence.arcs, rules.lag.tolist()
    for earlier, later in arcs.tolist():
        (_, end), (start, _) = times[earlier], times[later]
        if earlier in overlapping:
            share = int(rules.overlap[earlier])
            _first_share_by(new, runs[earlier], share, new.shifted(start, -lag[earlier]))
            _last_share_from(new, runs[later], share, new.shifted(end, lag[earlier]))
        else:
            new.cp.add(end.variable + lag[earlier] <= start.variable)
    for i in np.flatnonzero(rules.last_share_from).tolist():
        fed = int(rules.last_share_from[i])
        _last_share_from(new, runs[i], int(rules.last_share[i]), new.time(fed, fed, fed))
    for last in np.setdiff1d(np.arange(len(lag)), arcs[:, 0]):
        new.cp.add(times[last][1].variable <= makespan.variable)


def _first_share_by(new: Variables, runs: Runs, share: int, time: Time) -> None:
    for mode, is_in in runs:
        worked = new.worked(mode.machine, time) - new.worked(mode.machine, mode.start)
        new.cp.add(worked >= -(-mode.ticks * share // WHOLE)).only_enforce_if(is_in)
        new.cp.add(mode.start.variable <= time.variable).only_enforce_if(is_in)


def _last_share_from(new: Variables, runs: Runs, share: int, time: Time) -> None:
    for mode, is_in in runs:
        left = new.worked(mode.machine, mode.end) - new.worked(mode.machine, time)
        new.cp.add(left >= -(-mode.ticks * share // WHOLE)).only_enforce_if(is_in)
        new.cp.add(time.variable <= mode.end.variable).only_enforce_if(is_in)


def missed_ticks(new: Variables, rules: Rules, times: Times, modes: list[Mode]) -> Any:
    def excess(later: Time | int, earlier: Time | int, allowed: int = 0) -> Any:
        a, b = (at if isinstance(at, Time) else Time(at, at, at, at) for at in (later, earlier))
        over = a.variable - b.variable - allowed, a.hinted - b.hinted - allowed
        return new.at_least([over], a.high - b.low - allowed)

    missed = [m.chosen for m in modes if rules.pin_machine[m.operation] not in (ANY, m.machine)]
    for earlier, later in rules.precedence.within.tolist():
        if (most := int(rules.max_wait[earlier])) != NEVER:
            missed.append(excess(times[later][0], times[earlier][1], most))
    limits = zip(times, rules.pin_start.tolist(), rules.latest.tolist(), strict=True)
    for (start, _), pinned, latest in limits:
        if pinned != NEVER:
            missed += [excess(start, pinned), excess(pinned, start)]
        if latest != NEVER:
            missed.append(excess(start, latest))
    return require_ortools().LinearExpr.sum(missed)
