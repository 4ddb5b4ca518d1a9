"""Turns `init` and `now`, in any of their forms, into a feasible first schedule of today's shop."""

import os
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from fjsp_torch._formats.grid import from_frame, is_frame
from fjsp_torch._formats.place import Place, quoted
from fjsp_torch._formats.results import as_stated, schedule_in
from fjsp_torch._formats.schedules.matching import UNKNOWN
from fjsp_torch._formats.schedules.reading import from_table, read_stated
from fjsp_torch._formats.schedules.stated import StatedSchedule
from fjsp_torch._formats.schedules.times import Dates
from fjsp_torch._problem.errors import InputError, InputWarning
from fjsp_torch._problem.feasibility import rest_of
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.result import Result
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._replan.begun import Kept
from fjsp_torch._replan.matched import Matched
from fjsp_torch._replan.now import time_of_now
from fjsp_torch._replan.old_plan import OldPlan
from fjsp_torch._replan.parts import joined
from fjsp_torch._replan.pinning import with_pins
from fjsp_torch._replan.present import Present, as_read, when
from fjsp_torch._replan.repair import repaired
from fjsp_torch._replan.reported import progress_of, tables_tell_all
from fjsp_torch._replan.same_shop import is_outdated, is_related

_REPAIRED = "repaired to fit the shop, keeping machines and orders where possible"
_PROGRESS = ("complete", "exceptions")
_YEAR = 365 * 24 * 60  # This is in minutes. Weekly shifts are laid out for longer than this.


@dataclass(frozen=True)
class Resumed:
    schedule: Schedule  # Its instance has the pins of `init` and, with a `now`, the past.
    old: OldPlan | None = None  # None if `init` was taken as it is
    kept: Kept = field(default_factory=Kept)  # with a `now`: how much had begun
    notes: tuple[str, ...] = ()  # what was assumed of the work's progress

    @property
    def is_intact(self) -> bool:
        """Whether nothing is new, and every operation has its old machine, times and turns."""
        old, new = self.old, self.schedule
        if old is None:
            return True
        was = [old.by_operation(column) for column in (old.machine, old.start, old.end)]
        has_same_turns = all(map(np.array_equal, old.timetable.turns, new._turns))
        return has_same_turns and np.array_equal(
            was, [new.assignment, new.start_ticks, new.end_ticks]
        )


def resumed(
    instance: Instance,
    init: object,
    now: object = None,
    order: str | None = None,
    progress: object = "complete",
) -> Resumed | None:
    """Gives None if there is no plan and no progress. `order` is the option `read.dates`."""
    if progress not in _PROGRESS:
        raise InputError(f"progress: expected {' or '.join(_PROGRESS)}, found {quoted(progress)}")
    if isinstance(init, Resumed):
        return init
    instance, init = as_read(instance), init.schedule if isinstance(init, Result) else init
    if init is None and not progress_of(instance):
        if now is not None:
            raise InputError(
                "now: needs init, the plan that has been followed until then, or a table Progress"
            )
        return None
    if isinstance(init, Schedule) and now is None and _is_of_shop(init, instance):
        return Resumed(replace(init, instance=instance))
    stated = _stated(init, instance, order)
    time = when(instance, stated, None if now is None else time_of_now(instance, now, order))
    is_complete = progress == "complete"
    matched = Matched.of(instance, stated, None if tables_tell_all(instance, is_complete) else time)
    instance = with_pins(instance, stated, time, matched)
    if time is None and isinstance(init, Schedule):
        return _from_other_version(OldPlan.of(instance, stated, None, matched))
    if time is None:
        return _from_file(instance, stated, matched)
    present = Present.of(OldPlan.of(instance, stated, time, matched), is_complete)
    first = _first_schedule(present.old, present.shop)
    if init is not None and not present.old.is_planned.any():
        stated.place.warn(f"none of its operations is in {instance.name}; is it the right plan?")
    for doubt in _doubts(present.old, first):
        stated.place.warn(doubt)
    notes = present.notes
    if now is None and stated.now is None:
        notes = (f"Now is taken to be the plan's start, {first._timetable.moment(0)}", *notes)
    return Resumed(first, present.old, present.kept, notes)


def _is_of_shop(init: Schedule, instance: Instance) -> bool:
    return init.instance == instance and not (init.instance._past or progress_of(instance))


def _stated(init: object, instance: Instance, order: str | None) -> StatedSchedule:
    if init is None:
        return StatedSchedule.none()
    if isinstance(init, Schedule):
        return as_stated(init, instance)
    if isinstance(init, str | os.PathLike):
        return read_stated(init, instance, order)
    if is_frame(init):
        return from_table(from_frame(Place("init"), init), Dates(instance, order))
    expected = "a Schedule, a Result, a DataFrame or a path"
    raise InputError(f"init: expected {expected}, found {quoted(init)}")


def _from_file(instance: Instance, stated: StatedSchedule, matched: Matched) -> Resumed:
    """Without a `now`, a plan is taken as it is, or repaired if the shop has changed since."""
    try:
        return Resumed(_with_fewer_misses(schedule_in(instance, stated)))
    except InputError as refusal:
        old = OldPlan.of(instance, stated, None, matched)
        if not is_outdated(old):
            raise
        warnings.warn(f"{refusal}; it is {_REPAIRED}", InputWarning, stacklevel=4)
    return Resumed(_first_schedule(old, instance), old)


def _with_fewer_misses(schedule: Schedule) -> Schedule:
    """A feasible plan may still miss a pin or a longest wait that is new."""
    if not schedule._misses:
        return schedule
    return repaired(schedule._timetable, np.ones(len(schedule.assignment), bool))


def _from_other_version(old: OldPlan) -> Resumed:
    if not is_related(old):
        raise InputError(f"init: expected a Schedule of {old.instance!r}, found another shop's")
    first = Resumed(_first_schedule(old, old.instance), old)
    if not first.is_intact:
        old.stated.place.warn(f"the schedule is {_REPAIRED}")
    return first


def _doubts(old: OldPlan, first: Schedule) -> Iterator[str]:
    instance, clock = old.instance, old.instance._clock
    if old.stated.contradictions:
        yield f"{old.stated.contradictions[0]}; where they differ, the dates count"
    if clock and old.now and old.now < 0 and (old.start[old.start >= old.now] < 0).any():
        yield f"what it has between now and {clock.text(0)} is put off; set an earlier start"
    last_break = instance.time(rules_of(instance).calendars.last_break_end)
    if clock and _YEAR < last_break < first.makespan:
        yield f"no breaks are known after {clock.text(last_break)}; set a start nearer to now"


def _first_schedule(old: OldPlan, shop: Instance) -> Schedule:
    plan = old.timetable
    if not (past := shop._past):
        return repaired(plan, old.is_planned)
    if not past.rest:
        return joined(shop, None)
    rest = rest_of(plan, past)
    lost = [m for m in range(shop.num_machines) if old.hours.is_down_for_good(m, past.now)]
    if lost:  # The repair finds other machines for the operations that have none.
        rest = replace(rest, machine=np.where(np.isin(rest.machine, lost), UNKNOWN, rest.machine))
    return joined(shop, repaired(rest, old.is_planned[past.ahead]))
