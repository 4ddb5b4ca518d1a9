"""Schedules of shops with rules, made without a search."""

import warnings
from dataclasses import replace
from datetime import datetime

import numpy as np

from fjsp_torch import InputWarning, Schedule, read
from fjsp_torch._kernels.timing import ANYONE, SAME_LOAD, timed
from fjsp_torch._problem.clock import Clock
from fjsp_torch._problem.instance import rules_of
from fjsp_torch._problem.remainder import Begun, with_past
from fjsp_torch._problem.turns import Turns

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


WEEK = {
    "Routings": """Product,Operation,Machine,Time per piece (min)
Axle,Cut,Lathe,60
Axle,Mill,Mill,30
Cart,Cut,Lathe,30""",
    "Orders": """Order,Product,Quantity,Due,Customer
A1,Axle,14,2027-01-07,Rail works
C1,Cart,10,2027-01-11,""",
    "Machines": "Machine,Calendar\nLathe,Days\nMill,Days",
    "Operators": "Operator,Skills,Calendar\nTurner,Lathe,Days",
    "Shifts": "Calendar,Days,From,To\nDays,Mon-Fri,06:00,14:00",
    "Downtime": """Machine,Operator,From,To
Lathe,,2027-01-08 14:00,2027-01-08 18:00
,Turner,2027-01-08 18:00,2027-01-08 23:00""",
}


def week(folder, **tables):
    """A shop from tables that begins on Thursday 7 January, and works from 06:00 to 14:00.

    Lathe: A1 until Fri 12:00, then C1 until Mon 09:00.
    Mill:  A1 from Fri 12:00 to Mon 11:00.
    """
    (folder / "week").mkdir(exist_ok=True)
    for title, text in (WEEK | tables).items():
        (folder / "week" / f"{title}.csv").write_text(text)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        shop = read(folder / "week", start="2027-01-07T06:00")
    machine = shop.option_machine[shop.first_option[:-1]]
    operations = np.arange(shop.num_operations)
    return timed(shop, machine, operations, operator=np.full_like(operations, ANYONE))


def as_of(schedule, now):
    """The same plan, made again at `now`."""
    begun = np.flatnonzero(schedule.start_ticks < now)
    facts = (schedule.assignment, schedule.start_ticks, schedule.end_ticks)
    turns = schedule._turns.among(begun).renumbered(begun)
    shop = with_past(schedule.instance, now, Begun(begun, *(fact[begun] for fact in facts), turns))
    return replace(schedule, instance=shop)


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


def job(name, *operations, **rules):
    return {"name": name, "operations": list(operations), **rules}


def step(ticks, machine="Saw", **rules):
    return {"options": {machine: ticks}, **rules}


def in_order(*jobs, shared=(), **shop):
    """Each operation as early as it can, in turn. Those in `shared` join the load before them."""
    instance = read({"jobs": list(jobs), **shop})
    operations = np.arange(instance.num_operations)
    operator = np.where(np.isin(operations, shared), SAME_LOAD, ANYONE)
    machine = instance.option_machine[instance.first_option[:-1]]
    return timed(instance, machine, operations, operator=operator)


def any_plan(instance, seed):
    """On machines drawn at random, and with loads shared wherever they may be."""
    rng, rules = np.random.default_rng(seed), rules_of(instance)
    option = rng.integers(instance.first_option[:-1], instance.first_option[1:])
    machine, ones = instance.option_machine[option], np.ones_like(option)
    order = np.lexsort((rules.family, machine, rules.precedence.heads(0 * ones, ones)))
    return timed(instance, machine, order, operator=SAME_LOAD * ones)


def frames():
    """The Mill needs an operator: Early until 480, and Late from 540. There are two jigs.

    Mill:   A from 0 to 660, waiting for Late from 480; a changeover until 690; B until 790, of
            which Late attends 20.
    Oven:   A and B in one load from 790 to 890.
    Plater: A from 890 to 990, and B from 890 to 940, though it is pinned at 0. C, pinned, from 50.
    """
    machines = [
        {"name": "Mill", "operators": ["Early", "Late"]},
        {"name": "Oven", "capacity": 10},
        {"name": "Plater", "unlimited": True},
    ]
    operators = [{"name": "Early", "breaks": [[480, DAY]]}, {"name": "Late", "breaks": [[0, 540]]}]
    harden = {"name": "Harden", "family": "hot"}
    jobs = [
        job("A", step(600, "Mill", name="Rough", tools=["Jig"]),
            step(100, "Oven", size=5, **harden), step(100, "Plater", name="Plate", tools=["Jig"])),
        job("B", step(100, "Mill", name="Rough", attended=20), step(60, "Oven", size=3, **harden),
            step(50, "Plater", name="Plate", tools=["Jig"], pin={"start": 0})),
        job("C", step(200, "Plater", name="Plate", pin={"start": 50})),
    ]  # fmt: skip
    shop = {"name": "frames", "machines": machines, "operators": operators, "jobs": jobs}
    shop |= {
        "tools": [{"name": "Jig", "count": 2}],
        "changeovers": [{"machine": "Mill", "time": 30}],
    }
    turns = Turns(*np.array([[0, 0, 0, 480], [0, 1, 540, 660], [3, 1, 660, 710]]).T)
    start = np.array([0, 790, 890, 690, 790, 890, 50])
    return Schedule(read(shop), np.array([0, 1, 2, 0, 1, 2, 2]), start, turns)
