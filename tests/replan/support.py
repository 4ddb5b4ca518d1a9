"""A small dated shop, and ways to look at plans of it."""

import copy
import runpy
import sys
import warnings
from dataclasses import replace
from datetime import datetime, timedelta
from unittest.mock import patch

import numpy as np

from fjsp_torch import Result, generate, read
from fjsp_torch._kernels.timing import ANYONE, SAME_LOAD, timed
from fjsp_torch._problem.clock import Clock
from tests.ruled_shops import resource_shop

MONDAY = datetime(2027, 1, 4, 6)
DAY = 24 * 60
# From Monday at 06:00, a shift until 14:00 on weekdays.
NIGHTS = [[day * DAY + 480 * (day % 7 < 5), (day + 1) * DAY] for day in range(35)]
RULES = {
    "releases": (0, 9),
    "due": (1, 2),
    "lags": (0, 3),
    "changeovers": (0, 6),
    "breaks": (1, 9),
    "no_pause": 0.3,
    "branches": 0.3,
    "assemblies": 0.4,
}


def ruled(kinds, seed, jobs=5):
    rules = {kind: RULES[kind] for kind in kinds}
    return generate(jobs, 3, operations=(1, 4), durations=(0, 4), seed=seed, **rules)


def job(name, *steps, **rules):
    """Each step is its name and its options."""
    operations = [{"name": step, "options": options} for step, options in steps]
    return {"name": name, "operations": operations, **rules}


def dated(shop, start=MONDAY):
    """`shop` counts from MONDAY, whichever time 0 it is given."""
    shop, shift = copy.deepcopy(shop), (start - MONDAY) // timedelta(minutes=1)
    for machine in shop["machines"]:
        if "breaks" in machine:
            machine["breaks"] = [[max(0, t - shift) for t in span] for span in machine["breaks"]]
    for order in shop["jobs"]:
        if "due" in order:
            order["due"] -= shift
    return replace(read(shop), _clock=Clock(start))


def any_schedule(instance):
    nothing = np.full(instance.num_operations, -1)
    return timed(instance, nothing, np.arange(instance.num_operations))


def mixed_plan(seed, **options):
    """A random plan of a small shop that mixes all rules, with idle time and shared loads."""
    shop = resource_shop(seed, without=("work begun", *options.pop("without", ())), **options)
    rng, count = np.random.default_rng(seed), shop.num_operations
    machine = shop.option_machine[rng.integers(shop.first_option[:-1], shop.first_option[1:])]
    operator = np.where(rng.random(count) < 0.7, SAME_LOAD, ANYONE)
    not_before = rng.integers(30, size=count) * (rng.random(count) < 0.2)
    order = np.lexsort((machine, rng.integers(3, size=count)))
    return timed(shop, machine, order, operator=operator, not_before=not_before)


def result_of(schedule):
    return Result(schedule, 0, "iterations", 0, 0, 0, "meta2", "cpu", 0, ())


def script(path):
    """The names in a script that is no part of the project."""
    with patch.object(sys, "path", [*sys.path]), patch.object(sys, "dont_write_bytecode", True):
        return runpy.run_path(str(path))


def outside_faults(checker, shop, rows):
    """What the independent checker finds. The makespan and the tardiness are its own."""
    makespan, tardiness = checker["figures"](shop, rows)
    return checker["faults"](shop, {"schedule": rows, "makespan": makespan, "tardiness": tardiness})


def is_miss(fault):
    return "pinned" in fault or "waits too long" in fault


def times(schedule, *keys):
    """Machine, start and end by "job operation"."""
    keys = keys or ("machine_name", "start", "end")
    return {
        f"{row['job_name']} {row['operation_name']}": tuple(row[key] for key in keys)
        for row in schedule.rows()
    }


def quietly(function, *arguments, **keywords):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return function(*arguments, **keywords)


def turns(schedule):
    """Start, end and the operators' turns by "job operation"."""
    spans = times(schedule, "start", "end")
    listed = (
        [(t["name"], t["start"], t["end"]) for t in r.get("operators", [])] for r in schedule.rows()
    )
    return {name: (*span, some) for (name, span), some in zip(spans.items(), listed, strict=True)}
