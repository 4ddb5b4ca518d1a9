"""Random shops in the style of Brandimarte (1993)."""

import random
from numbers import Integral
from typing import Any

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
    jobs, machines = _whole("jobs", jobs, 1), _whole("machines", machines, 1)
    operations, options = _range("operations", operations, 1), _range("options", options, 1)
    durations = _range("durations", durations, 0)
    rng = random.Random(int(seed) if isinstance(seed, Integral) else seed)  # it refuses numpy's

    def operation() -> dict[int, int]:
        eligible = rng.sample(range(machines), min(rng.randint(*options), machines))
        return {machine: rng.randint(*durations) for machine in eligible}

    chains = [[operation() for _ in range(rng.randint(*operations))] for _ in range(jobs)]
    return Instance.from_jobs(chains, name=f"random_{jobs}x{machines}_{seed}", machines=machines)


def _whole(what: str, given: Any, least: int) -> int:
    if not isinstance(given, Integral) or int(given) < least:
        raise InputError(f"{what}: expected a whole number of at least {least}, found {given!r}")
    return int(given)


def _range(what: str, given: Any, least: int) -> tuple[int, int]:
    try:
        low, high = given
    except (TypeError, ValueError):
        raise InputError(f"{what}: expected a range such as (2, 5), found {given!r}") from None
    low = _whole(what, low, least)
    return low, _whole(what, high, low)
