"""Random calls of the operators, and what every answer must satisfy."""

from dataclasses import replace

import numpy as np
import torch
from hypothesis import strategies as st

from fjsp_torch import Instance, Schedule
from fjsp_torch._ops import operators
from fjsp_torch._ops.backend import Backend
from fjsp_torch._ops.shop import Shop
from fjsp_torch._ops.task import Task
from fjsp_torch._problem.limits import MAX_TOTAL_TICKS
from tests.shops import random_assignments, random_orders, seeds, shops

# Each kernel, with each thing that it can start from.
STARTS = [(kernel, start) for kernel in ("insa", "tsab") for start in ("scratch", "order", "moved")]
ALL_STARTS = [*STARTS, ("tabu", "order")]
PER_CANDIDATE = ("assignment", "order", "moved", "seed")

SHORT = {"insa": {}, "tsab": {"steps": 20}, "tabu": {"steps": 20, "tenure": 3}}
_PARAMETERS = {
    "insa": {},
    "tsab": {
        "steps": st.sampled_from([40, 15, 3, 1, 0]),
        "tenure": st.sampled_from([8, 3, 2, 1, 30]),
        "patience": st.sampled_from([6, 100, 2, 1]),
        "memory": st.sampled_from([5, 2, 1, 0]),
        "decay": st.sampled_from([2, 0, 400]),
        "period": st.sampled_from([4, 0, 1, 100]),
    },
    "tabu": {
        "steps": st.sampled_from([300, 30, 1, 0]),
        "tenure": st.sampled_from([3, 1, 10, 1000]),
    },
}


def make_task(instance, kernel, start="order", batch=4, seed=0, **parameters):
    rng = np.random.default_rng(seed)
    given = {"assignment": random_assignments(instance, batch, seed)}
    if start != "scratch":
        given["order"] = random_orders(instance, batch, seed)
    if start == "moved":
        given["moved"] = rng.integers(
            -1, instance.num_operations, (batch, 4) if seed % 2 else batch
        )
    if kernel == "tabu":
        given["seed"] = rng.integers(-(2**31), 2**31, batch)
        most = [1, 100, 2**31][seed % 3]
        given["penalty"] = rng.integers(-most, most, len(instance.option_ticks))
    tensors = {name: torch.tensor(array, dtype=torch.int32) for name, array in given.items()}
    return Task(kernel, Shop.of(instance), **tensors, parameters=SHORT[kernel] | parameters)


@st.composite
def cases(draw, kernel, start, instances=None):
    """An instance and a task on it."""
    instance = draw(shops(jobs=8, operations=6, machines=5) if instances is None else instances)
    parameters = draw(st.fixed_dictionaries(_PARAMETERS[kernel]))
    return instance, make_task(instance, kernel, start, 6, draw(seeds), **parameters)


@st.composite
def shops_at_the_limit(draw):
    """The longest options add up to exactly the most ticks that a shop may have."""
    instance = draw(shops())
    jobs = instance.to_jobs()
    operations = [options for job in jobs for options in job]
    total = sum(max(options.values()) for options in operations)
    scale = draw(st.sampled_from([MAX_TOTAL_TICKS // max(total, 1), 1]))
    giant = draw(st.sampled_from(operations))
    for options in operations:
        rest = MAX_TOTAL_TICKS - scale * total if options is giant else 0
        options.update({machine: scale * ticks + rest for machine, ticks in options.items()})
    return Instance.from_jobs(jobs, machines=instance.num_machines)


def run(task, backend="cpu", threads=1):
    if backend == "cpu":
        return operators.call(task, threads)
    return Backend.choose(backend, threads).run(task)


def rows_of(task, rows):
    """The task for some of its candidates."""
    given = {name: getattr(task, name) for name in PER_CANDIDATE}
    return replace(task, **{name: got[rows] for name, got in given.items() if got is not None})


def assert_same(found, expected):
    found, expected = ([part for part in side if part is not None] for side in (found, expected))
    for tensor, wanted in zip(found, expected, strict=True):
        assert (tensor.dtype, tensor.shape) == (wanted.dtype, wanted.shape)
        assert torch.equal(tensor, wanted), f"found {tensor}, expected {wanted}"


def assert_sound(instance, schedules):
    """Each schedule is feasible, and its starts and tails are the longest paths of one graph."""
    for assignment, start, tail, makespan, _ in zip(
        *(t.numpy() for t in schedules.tensors), strict=True
    ):
        schedule = Schedule(instance, assignment, start)
        end = schedule.end_ticks
        remain = end - start + tail
        assert makespan == schedule.makespan_ticks == remain.max() == (end + tail).max()

        others = ~np.eye(len(start), dtype=bool)
        share_machine = (assignment[:, None] == assignment) & others
        job_arc = np.eye(len(start), k=1, dtype=bool) & (instance.job[:, None] == instance.job)
        can_precede = (end[:, None] <= start) & (tail[:, None] >= remain)
        assert (can_precede | can_precede.T)[share_machine].all()
        arc = job_arc | (share_machine & can_precede)
        assert start.tolist() == (arc * end[:, None]).max(0).tolist()
        assert tail.tolist() == (arc * remain).max(1).tolist()
