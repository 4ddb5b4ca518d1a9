"""Schedules of shops with rules, made without a search."""

from dataclasses import replace
from datetime import datetime

import numpy as np

from fjsp_torch import Schedule, read
from fjsp_torch._problem.clock import Clock
from fjsp_torch._problem.instance import rules_of
from fjsp_torch._problem.remainder import Begun, with_past

MONDAY = datetime(2027, 1, 4, 6)
DAY = 1440


def dated(instance, start=MONDAY):
    return replace(instance, _clock=Clock(start))


def two_orders(dates=True):
    """The Saw works from 06:00 to 14:00, and the Oven never stops.

    Saw:  Axle Mon 06:00-08:00, a changeover until 08:30, Cart until Tue 07:00 with a pause.
    Oven: Axle 09:00-10:30, after a lag; Cart Tue 07:00-09:00, which is 3 h late.
    """
    shop = read(
        {
            "name": "week",
            "machines": [{"name": "Saw", "breaks": [[480, DAY], [DAY + 480, 2 * DAY]]}, "Oven"],
            "changeovers": [{"machine": "Saw", "time": 30}],
            "jobs": [
                {"name": "Axle", "due": 400, "operations": [
                    {"name": "Cut", "options": {"Saw": 120}, "lag": 60},
                    {"name": "Harden", "options": {"Oven": 90}}]},
                {"name": "Cart", "due": DAY, "operations": [
                    {"name": "Trim", "options": {"Saw": 390}},
                    {"name": "Bake", "options": {"Oven": 120}}]},
            ],
        }
    )  # fmt: skip
    shop = dated(shop) if dates else shop
    return Schedule(shop, np.array([0, 1, 0, 1]), np.array([0, 180, 150, DAY + 60]))


def as_of(schedule, now):
    """The same plan, made again at `now`."""
    begun = np.flatnonzero(schedule.start_ticks < now)
    facts = (schedule.assignment, schedule.start_ticks, schedule.end_ticks)
    shop = with_past(schedule.instance, now, Begun(begun, *(fact[begun] for fact in facts)))
    return Schedule(shop, schedule.assignment, schedule.start_ticks)


def dispatched(instance, order=None):
    """Each operation in turn goes where it ends first, and starts as early as it can."""
    rules, (first, earlier) = rules_of(instance), rules_of(instance).precedence.predecessors
    calendars = rules.calendars
    free, family = rules.machine_ready.copy(), rules.machine_family.copy()
    latest = np.full_like(free, -1)
    machine, start, end = np.zeros((3, instance.num_operations), dtype=int)
    for i in rules.precedence.order if order is None else order:
        before = earlier[first[i] : first[i + 1]]
        options = slice(*instance.first_option[i : i + 2])
        able, ticks = instance.option_machine[options], instance.option_ticks[options]
        changeover = rules.changeovers.ticks(able, family[able], rules.family[i])
        # Zero durations that tie would stand in the order of their numbers.
        changed = calendars.finish(
            able, free[able] + ((ticks == 0) & (latest[able] > i)), changeover
        )
        begin = changed.clip(max([rules.earliest[i], *(end + rules.lag)[before]]))
        while True:
            begin = np.where(ticks > 0, calendars.resume(able, begin), begin)
            finish = calendars.finish(able, begin, ticks)
            if rules.pauses[i] or (finish - begin == ticks).all():
                break
            begin = np.where(finish - begin == ticks, begin, np.maximum(begin + 1, finish - ticks))
        best = finish.argmin()
        machine[i], start[i], end[i] = able[best], begin[best], finish[best]
        free[able[best]], family[able[best]], latest[able[best]] = end[i], rules.family[i], i
    return Schedule(instance, machine, start)
