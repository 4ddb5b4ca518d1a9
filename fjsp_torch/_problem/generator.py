"""Random shops in the style of Brandimarte (1993), with any mix of rules."""

import math
import random
from numbers import Integral, Real
from typing import Any

from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.random_resources import Range
from fjsp_torch._problem.random_rules import RandomRules
from fjsp_torch._problem.ticks import exact_time


def generate(
    jobs: int,
    machines: int,
    *,
    operations: Range = (5, 10),
    options: Range = (1, 3),
    durations: Range = (1, 20),
    seed: int = 0,
    releases: Range | None = None,
    due: tuple[float, float] | None = None,
    weights: Range | None = None,
    lags: Range | None = None,
    changeovers: Range | None = None,
    families: int = 4,
    breaks: Range | None = None,
    no_pause: float = 0,
    branches: float = 0,
    assemblies: float = 0,
    operators: int = 0,
    skills: Range = (1, 3),
    shifts: Range | None = None,
    speeds: tuple[float, float] | None = None,
    unattended: float = 0,
    tools: int = 0,
    ovens: int = 0,
    unlimited: int = 0,
    overlaps: float = 0,
    max_waits: Range | None = None,
    operation_releases: Range | None = None,
    pins: float = 0,
) -> Instance:
    """A shop drawn uniformly from inclusive ranges: per job, per operation and per option.

    The keywords after `seed` add rules. None of them changes the jobs that a seed gives.

    Args:
        releases: Of each job.
        due: The time that a job is allowed, in multiples of its least work, such as (1.2, 2).
        weights: Of each job.
        lags: After each operation.
        changeovers: On each machine, for each pair of families.
        families: How many the jobs fall into, if there are changeovers or ovens.
        breaks: The length of each. Between two, there is room for 2 to 5 of the longest operation.
        no_pause: The share of operations that must fit between breaks.
        branches: The share of operations that may run beside the one before them.
        assemblies: The share of jobs that wait for one to three earlier jobs.
        operators: How many there are.
        skills: How many of them can run each machine. A machine that draws 0 needs nobody.
        shifts: The length of an operator's time off. Shifts last as long as the spans between
            `breaks`.
        speeds: Of each operator, such as (1, 1.5). A machine's fastest takes the drawn duration.
        unattended: The share of operations that need their operator for at most the first half.
        tools: How many kinds there are, each once or twice. Two in five operations need some.
        ovens: How many of the first machines work in loads, of up to twelve operations.
        unlimited: How many of the last machines take any number of operations at once.
        overlaps: The share of operations that pass on a tenth, a quarter or a half at a time.
        max_waits: The longest wait after each operation, beyond its lag.
        operation_releases: Of each operation.
        pins: The share of operations that are pinned to a machine, a start or both. These and
            the longest waits may be impossible to keep.
    """
    rules = RandomRules(
        releases=_times("releases", releases),
        due=None if due is None else _factors("due", due),
        weights=_times("weights", weights),
        lags=_times("lags", lags),
        changeovers=_times("changeovers", changeovers),
        families=_whole("families", families, 1),
        breaks=_times("breaks", breaks),
        no_pause=_number("no_pause", no_pause, 0, 1),
        branches=_number("branches", branches, 0, 1),
        assemblies=_number("assemblies", assemblies, 0, 1),
        operators=_whole("operators", operators, 0),
        skills=_range("skills", skills, 0),
        shifts=_times("shifts", shifts),
        speeds=None if speeds is None else _factors("speeds", speeds, 0.001),
        unattended=_number("unattended", unattended, 0, 1),
        tools=_whole("tools", tools, 0),
        ovens=_whole("ovens", ovens, 0),
        unlimited=_whole("unlimited", unlimited, 0),
        overlaps=_number("overlaps", overlaps, 0, 1),
        max_waits=_times("max_waits", max_waits),
        operation_releases=_times("operation_releases", operation_releases),
        pins=_number("pins", pins, 0, 1),
    )
    jobs, machines = _whole("jobs", jobs, 1), _whole("machines", machines, 1)
    _require_consistent(rules, machines)
    operations, options = _range("operations", operations, 1), _range("options", options, 1)
    durations = _range("durations", durations, 0)
    # `Random` refuses numpy's integers as seeds.
    rng = random.Random(int(seed) if isinstance(seed, Integral) else seed)

    def operation() -> dict[int, int]:
        eligible = rng.sample(range(machines), min(rng.randint(*options), machines))
        return {machine: rng.randint(*durations) for machine in eligible}

    chains = [[operation() for _ in range(rng.randint(*operations))] for _ in range(jobs)]
    plain = Instance.from_jobs(chains, name=f"random_{jobs}x{machines}_{seed}", machines=machines)
    return rules.added_to(plain, rng.getrandbits(64))


def _require_consistent(rules: RandomRules, machines: int) -> None:
    for what in ("shifts", "speeds", "unattended"):
        if getattr(rules, what) and not rules.operators:
            raise InputError(f"{what}: there are no operators; give their number with operators=")
    if rules.ovens + rules.unlimited > machines:
        raise InputError(
            f"ovens and unlimited: {rules.ovens} and {rules.unlimited} are more than the "
            f"{machines} machines"
        )


def _whole(what: str, given: Any, least: int) -> int:
    if not isinstance(given, Integral) or int(given) < least:
        raise InputError(f"{what}: expected a whole number of at least {least}, found {given!r}")
    return int(given)


def _number(what: str, given: Any, least: float, most: float = math.inf) -> float:
    if not isinstance(given, Real) or not math.isfinite(given) or not least <= float(given) <= most:
        bounds = f"from {least} to {most}" if most < math.inf else f"of at least {least}"
        raise InputError(f"{what}: expected a number {bounds}, found {given!r}")
    return float(given)


def _range(what: str, given: Any, least: int) -> Range:
    low, high = _ends(what, given)
    low = _whole(what, low, least)
    return low, _whole(what, high, low)


def _times(what: str, given: Any) -> Range | None:
    if given is None:
        return None
    low, high = _range(what, given, 0)
    exact_time(high, f"{what}:")
    return low, high


def _factors(what: str, given: Any, least: float = 0) -> tuple[float, float]:
    low, high = _ends(what, given)
    low = _number(what, low, least)
    return low, _number(what, high, low)


def _ends(what: str, given: Any) -> tuple[Any, Any]:
    try:
        low, high = given
    except (TypeError, ValueError):
        raise InputError(f"{what}: expected a range such as (2, 5), found {given!r}") from None
    return low, high
