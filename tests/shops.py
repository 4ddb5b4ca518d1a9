"""Small awkward shops for property tests, and their optimum by code apart from the solver."""

import math

import numpy as np
from hypothesis import strategies as st

from fjsp_torch import Instance

# Few distinct durations make ties, and zeros break the usual proofs that a move closes no cycle.
_DURATIONS = ((0, 0, 1, 2, 3), range(1, 10), (0, 0, 0, 1), range(100), (0, 1), (1, 2), (0,))


@st.composite
def shops(draw, jobs=6, operations=5, machines=4):
    """An Instance with at most so many jobs, operations in a job, and machines."""
    declared = draw(_up_to(machines))
    used = draw(st.permutations(range(declared)))[: draw(_up_to(declared))]
    flexibility = draw(_up_to(len(used)))
    durations = draw(st.sampled_from(_DURATIONS))
    # One seed for the details: hypothesis would keep most of them trivial if it drew each.
    rng = np.random.default_rng(draw(seeds))

    def operation():
        eligible = rng.choice(used, rng.integers(flexibility) + 1, replace=False)
        return {int(machine): int(rng.choice(durations)) for machine in eligible}

    lengths = rng.integers(operations, size=draw(_up_to(jobs))) + 1
    chains = [[operation() for _ in range(length)] for length in lengths]
    return Instance.from_jobs(chains, machines=declared)


def tiny_shops():
    """Shops that `brute_force` solves in a moment."""
    return shops(jobs=3, operations=3, machines=3)


seeds = st.integers(0, 2**31 - 1)


def _up_to(most):
    """Mostly the upper half, since 1 leaves little to decide."""
    return st.sampled_from([*range(most, most // 2, -1)] * 3 + [*range(most // 2, 0, -1)])


def random_assignments(instance, count, seed=0):
    """int32 [count, operations], an eligible machine for each."""
    first = instance.first_option
    shape = (count, instance.num_operations)
    options = np.random.default_rng(seed).integers(first[:-1], first[1:], shape)
    return instance.option_machine[options].astype(np.int32)


def random_orders(instance, count, seed=0):
    """int32 [count, operations]: every operation once, each after its job predecessor."""
    job_at = np.random.default_rng(seed).permuted(np.tile(instance.job, (count, 1)), axis=1)
    return job_at.argsort(kind="stable").argsort().astype(np.int32)


def brute_force(instance):
    """The least makespan in the user's units, from every order of dispatch on every machine."""
    jobs = instance.to_jobs()
    scale = 10**instance.decimals
    # A state: each job's operations done, when each job is free, and when each machine is.
    states = {((0,) * len(jobs), (0,) * len(jobs), (0,) * instance.num_machines)}
    for _ in range(instance.num_operations):
        states = {after for state in states for after in _dispatches(jobs, scale, *state)}
    return instance.time(min(max(machine_free) for _, _, machine_free in states))


def _dispatches(jobs, scale, done, job_free, machine_free):
    for j, job in enumerate(jobs):
        if done[j] < len(job):
            for machine, duration in job[done[j]].items():
                end = max(job_free[j], machine_free[machine]) + round(duration * scale)
                free = end if done[j] + 1 < len(job) else math.inf  # finished jobs are all alike
                yield (
                    _with(done, j, done[j] + 1),
                    _with(job_free, j, free),
                    _with(machine_free, machine, end),
                )


def _with(values, place, value):
    return (*values[:place], value, *values[place + 1 :])
