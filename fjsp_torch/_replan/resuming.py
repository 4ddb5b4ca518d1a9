"""`init` and `now`, in any of their forms, as a feasible first schedule of today's shop."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from numbers import Real

import numpy as np

from fjsp_torch._formats.numerals import parse_number
from fjsp_torch._formats.place import quoted
from fjsp_torch._formats.results import claims_of, schedule_in
from fjsp_torch._formats.schedules.claims import Claims
from fjsp_torch._formats.schedules.matching import UNKNOWN
from fjsp_torch._formats.schedules.reading import read_claims
from fjsp_torch._formats.schedules.times import Dates
from fjsp_torch._formats.tables.dates import is_date, typed_moment
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.feasibility import turns
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.limits import MAX_DECIMALS, MAX_TOTAL_TICKS
from fjsp_torch._problem.result import Result
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._replan.begun import shop_at_now
from fjsp_torch._replan.old_plan import OldPlan
from fjsp_torch._replan.parts import joined
from fjsp_torch._replan.repair import repaired

_YEAR = 365 * 24 * 60  # minutes; weekly shifts are laid out for longer than this


@dataclass(frozen=True)
class Resumed:
    schedule: Schedule  # whose instance has the past, if there is a `now`
    old: OldPlan | None = None  # None if `init` was taken as it is

    @property
    def is_intact(self) -> bool:
        """Whether nothing is new, and every operation has its old machine and times."""
        old, new = self.old, self.schedule
        if old is None:
            return True
        was = [old.by_operation(column) for column in (old.machine, old.start, old.end)]
        return np.array_equal(was, [new.assignment, new.start_ticks, new.end_ticks])


def resumed(
    instance: Instance, init: object, now: object = None, order: str | None = None
) -> Resumed | None:
    """`order` says whether the day comes first in dates."""
    if init is None and now is not None:
        raise InputError("now: needs init, the plan that has been followed until then")
    if init is None or isinstance(init, Resumed):
        return init
    init = init.schedule if isinstance(init, Result) else init
    if isinstance(init, Schedule):
        if now is None and init.instance == instance and not init.instance._past:
            return Resumed(replace(init, instance=instance))
        claims = claims_of(init, instance)
    elif isinstance(init, str | os.PathLike):
        claims = read_claims(init, instance, order)
    else:
        raise InputError(f"init: expected a Schedule, a Result or a path, found {quoted(init)}")
    time = claims.now if now is None else time_of_now(instance, now, order)
    if time is None:
        return _continued(instance, claims, is_file=not isinstance(init, Schedule))
    old = OldPlan.of(instance, claims, time)
    first = _first_schedule(old)
    for doubt in _doubts(old, first):
        claims.place.warn(doubt)
    return Resumed(first, old)


def time_of_now(instance: Instance, now: object, order: str | None = None) -> Decimal:
    """From a date and time, or from a number in the instance's unit."""
    is_dated = isinstance(now, date) or (isinstance(now, str) and is_date(now))
    if instance._clock and (is_dated or (isinstance(now, int) and is_date(str(now)))):
        time = Dates(instance).time_at(typed_moment(str(now), "now", order))
    elif (
        isinstance(now, str | Real | Decimal) and (n := parse_number(str(now), "point")) is not None
    ):
        time = n
    elif is_dated:
        raise InputError(
            f"now: {quoted(now)} is a date, but {instance.name} has no dates; give a number in "
            "its unit of time, or say when its time 0 is, as in start=2027-01-04T06:00"
        )
    else:
        raise InputError(f"now: {quoted(now)} is not a number or a date such as 2027-01-04T06:00")
    if abs(time) > instance.time(MAX_TOTAL_TICKS // 2):
        raise InputError(f"now: {quoted(now)} is too far from the plan's start")
    return round(time, MAX_DECIMALS)


def _continued(instance: Instance, claims: Claims, is_file: bool) -> Resumed:
    """Without a `now`: the schedule as it is or, if the shop has changed since, repaired."""
    try:
        if is_file:
            return Resumed(schedule_in(instance, claims))
        refusal = InputError(f"init: expected a Schedule of {instance!r}, found another shop's")
    except InputError as error:
        refusal = error
    old = OldPlan.of(instance, claims, None)
    if not (_is_outdated(old) if is_file else _is_related(old)):
        raise refusal
    start = Resumed(_first_schedule(old), old)
    if not start.is_intact:
        reason = f" ({str(refusal).removeprefix(f'{claims.place.text}: ')})" if is_file else ""
        claims.place.warn(
            f"repaired to fit the shop, keeping machines and orders where possible{reason}"
        )
    return start


def _is_related(old: OldPlan) -> bool:
    """Whether the plan can be of an earlier version of this shop, and not just of like names."""
    is_eligible = old.instance.ticks_on(old.by_operation(old.machine)) >= 0
    has_rules = old.instance._rules or old.instance._clock
    return bool(old.is_planned.any() if has_rules else 2 * is_eligible.sum() > old.is_planned.sum())


def _is_outdated(old: OldPlan) -> bool:
    """A plain shop has no rule that a file could have missed, but its durations can be new."""
    instance = old.instance
    if instance._rules or instance._clock:
        return _is_related(old)
    machine, start, end = map(old.by_operation, (old.machine, old.start, old.end))
    ticks, in_turn = instance.ticks_on(machine), turns(machine, start, end)
    if UNKNOWN in old.operation or (ticks < 0).any():
        return False
    overlaps = (np.diff(machine[in_turn]) == 0) & (start[in_turn[1:]] < end[in_turn[:-1]])
    overtakes = (np.diff(instance.job) == 0) & (start[1:] < end[:-1])
    return bool((end - start != ticks).any() and not (overlaps.any() or overtakes.any()))


def _doubts(old: OldPlan, first: Schedule) -> Iterator[str]:
    instance, clock = old.instance, old.instance._clock
    if not old.is_planned.any():
        yield f"none of its operations is in {instance.name}; is it the right plan?"
    if old.claims.contradictions:
        yield f"{old.claims.contradictions[0]}; where they differ, the dates count"
    if clock and old.now and old.now < 0 and (old.start[old.start >= old.now] < 0).any():
        yield f"what it has between now and {clock.text(0)} is put off; set an earlier start"
    last_break = instance.time(rules_of(instance).calendars.last_break_end)
    if clock and _YEAR < last_break < first.makespan:
        yield f"no breaks are known after {clock.text(last_break)}; set a start nearer to now"


def _first_schedule(old: OldPlan) -> Schedule:
    shop = shop_at_now(old)
    machine, start, end = map(old.by_operation, (old.machine, old.start, old.end))
    if not (past := shop._past):
        return repaired(shop, old.is_planned, machine, start, end)
    if not past.rest:
        return joined(shop, None)
    ahead = past.ahead
    rest = repaired(past.rest, old.is_planned[ahead], machine[ahead], start[ahead], end[ahead])
    return joined(shop, rest)
