"""Random shops in the style of Brandimarte (1993)."""

import random

from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance


def generate(
    jobs: int,
    machines: int,
    *,
    operations: tuple[int, int] = (5, 10),
    options: tuple[int, int] = (1, 3),
    durations: tuple[int, int] = (1, 20),
    seed: int = 0,
) -> Instance:
    """A shop drawn uniformly from inclusive ranges: per job, per operation and per option."""
    for what, (low, high), least in (
        ("jobs", (jobs, jobs), 1),
        ("machines", (machines, machines), 1),
        ("operations", operations, 1),
        ("options", options, 1),
        ("durations", durations, 0),
    ):
        if not least <= low <= high:
            raise InputError(f"{what}: must be at least {least}, and a range must not be reversed")
    rng = random.Random(seed)

    def operation() -> dict[int, int]:
        eligible = rng.sample(range(machines), min(rng.randint(*options), machines))
        return {machine: rng.randint(*durations) for machine in eligible}

    chains = [[operation() for _ in range(rng.randint(*operations))] for _ in range(jobs)]
    return Instance.from_jobs(chains, name=f"random_{jobs}x{machines}_{seed}", machines=machines)
