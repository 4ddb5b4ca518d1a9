"""Schedules to draw, made without a search."""

import numpy as np

from fjsp_torch import Instance, Result, Schedule
from fjsp_torch._report import palette

AWKWARD = [
    "$x^$",
    "</script><script>document.title='run'</script>",
    "<img src=x onerror=\"document.title='run'\">",
    "[red]${title}[/blue]",
    "_bell\a\x1b[2J\nnext\ud800",
    " ",
]


def greedy(instance):
    """Jobs take turns, and each operation goes where it ends first."""
    machine_free, job_free = [0] * instance.num_machines, [0] * instance.num_jobs
    assignment, start = np.zeros((2, instance.num_operations), dtype=int)
    position = np.arange(instance.num_operations) - instance.first_operation[instance.job]
    for operation in np.argsort(position, kind="stable"):
        job = instance.job[operation]
        options = slice(*instance.first_option[operation : operation + 2])
        pairs = zip(instance.option_machine[options], instance.option_ticks[options], strict=True)
        end, ticks, m = min((max(machine_free[m], job_free[job]) + t, t, m) for m, t in pairs)
        assignment[operation], start[operation] = m, end - ticks
        machine_free[m] = job_free[job] = end
    return Schedule(instance, assignment, start)


def named(names):
    """A job and a machine for each name; job i runs on machine i from 0 to 2.5."""
    jobs = [[{m: 2.5}] for m in range(len(names))]
    labels = {"machines": names, "job_names": names, "operation_names": [[n] for n in names]}
    return greedy(Instance.from_jobs(jobs, name=" ".join(names), **labels))


def colours_of(instance):
    return [palette.JOBS[position] for position in palette.job_colours(instance)]


def result_of(schedule, **changes):
    fields = {
        "lower_bound": schedule.makespan - 1,
        "status": "time_limit",
        "seconds": 2.0,
        "iterations": 1200,
        "evaluations": 34000,
        "search": "meta2",
        "backend": "cpu",
        "seed": 0,
        "history": ((0.0, 0, schedule.makespan + 5), (0.5, 7, schedule.makespan)),
    }
    return Result(schedule, **fields | changes)
