"""A small dated shop, and ways to look at plans of it."""

import copy
import warnings
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np

from fjsp_torch import generate, read
from fjsp_torch._problem.clock import Clock
from fjsp_torch._replan.repair import repaired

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
    return repaired(instance, nothing > 0, nothing, nothing, nothing)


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
