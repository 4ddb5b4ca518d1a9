"""Plans several versions of a shop, so that luck in the search favours none of them."""

import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from fjsp_torch._conf import DEFAULT
from fjsp_torch._formats.files import AnyPath
from fjsp_torch._formats.place import Place
from fjsp_torch._plan.load import Load
from fjsp_torch._plan.orders import Orders
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.limits import MAX_DECIMALS
from fjsp_torch._problem.result import Result
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._questions.budget import Budget
from fjsp_torch._questions.contender import Contender, exchange
from fjsp_torch._questions.starting import Start, first_plan
from fjsp_torch._replan.present import as_read
from fjsp_torch._replan.resuming import Resumed

_FRESH_STARTS = 3  # Each version gets this many independent searches, which give the spread.
_ROUNDS = 2  # Each version then searches on this many times from the best plan that any has found.
_ROUND_LENGTH, _LAST_EXCHANGE = 1.5, 0.3  # These times are in multiples of that of a fresh start.


@dataclass(frozen=True)
class Version:
    """How one version of the shop fares. Figures are in the user's units."""

    name: str
    result: Result
    late: list[str]  # the late orders, the latest first
    load: dict[str, float]  # each machine's busy share of its working time, the busiest first
    missed: int | float  # the time by which it misses pins and longest waits, in all
    difference: int | float  # its objective less the first version's; below 0 is better
    # The range that luck gives, here or in the first version. It is None if too few searches ran.
    spread: int | float | None

    @property
    def is_clear(self) -> bool:
        """Whether the difference is more than luck would give."""
        return self.spread is not None and abs(self.difference) > self.spread


def compare(
    versions: Sequence[Instance] | Mapping[str, Instance],
    *,
    objective: str = DEFAULT["objective"],
    init: Schedule | Result | AnyPath | None = None,
    now: date | str | float | None = None,
    progress: str = DEFAULT["progress"],
    time_limit: float | None = DEFAULT["time_limit"],
    iterations: int | None = DEFAULT["iterations"],
    threads: int | None = DEFAULT["threads"],
    seed: int = DEFAULT["seed"],
    stop: threading.Event | None = None,
) -> list[Version]:
    """Plan each version of a shop, and set it against the first.

    A mapping gives the versions their names. `time_limit` is for each version. The other options
    are those of `solve`.
    """
    if (
        not isinstance(versions, Sequence | Mapping)
        or isinstance(versions, str)
        or len(versions) < 2
    ):
        raise InputError("versions: expected two or more instances, in a list or by name")
    shops = list(versions.values() if isinstance(versions, Mapping) else versions)
    limits = {"time_limit": time_limit, "iterations": iterations}
    budget = Budget(stop, len(shops), **limits, threads=threads, seed=seed, objective=objective)
    firsts = [Start(init, now, progress).of(shop) for shop in shops]
    names = list(map(str, versions)) if isinstance(versions, Mapping) else [s.name for s in shops]
    return compared(names, shops, firsts, objective, budget)


def compared(
    names: Sequence[str],
    shops: Sequence[Instance],
    firsts: Sequence[Resumed | None],
    objective: str,
    budget: Budget,
) -> list[Version]:
    if len({shop._clock for shop in shops}) > 1:
        Place("start").warn("the versions begin at different times; give them one start")
    if objective == "auto":
        has_due_dates = any(rules_of(shop).has_due_dates for shop in shops)
        objective = "tardiness" if has_due_dates else "makespan"
    contenders = [
        Contender(first_plan(first) if first else as_read(shop), objective)
        for shop, first in zip(shops, firsts, strict=True)
    ]

    left = len(contenders) * (_FRESH_STARTS + _ROUNDS * _ROUND_LENGTH + _LAST_EXCHANGE)
    for stage in range(_FRESH_STARTS + _ROUNDS):
        is_fresh = stage < _FRESH_STARTS
        length = 1 if is_fresh else _ROUND_LENGTH
        for contender in contenders:
            if not stage or not (budget.is_spent or contender.is_optimal):
                contender.search(budget, length / left, is_fresh)
            left -= length
        if stage >= _FRESH_STARTS - 1:
            exchange(contenders, may_repair=lambda: not budget.is_stopped)
    return [
        _version(name, contender, contenders[0], budget)
        for name, contender in zip(names, contenders, strict=True)
    ]


def _version(name: str, own: Contender, first: Contender, budget: Budget) -> Version:
    result = own.result(budget)
    plan, load = result.schedule, Load.of(Timeline(result.schedule))
    spreads: list[Any] = [own.spread, first.spread]
    return Version(
        name=name,
        result=result,
        late=[plan.instance.job_names[job] for job in Orders.of(plan).late],
        load={
            load.names[m]: float(load.share[m]) for m in load.busiest if not load.is_unlimited[m]
        },
        missed=plan.instance.time(plan._missed_ticks),
        difference=round(own.value - first.value, MAX_DECIMALS),
        spread=None if None in spreads else round(max(spreads), MAX_DECIMALS),
    )
