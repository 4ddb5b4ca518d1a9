"""Finds when a new order can be finished, both without harm to the others and at any cost."""

import threading
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Any

import numpy as np

from fjsp_torch._conf import DEFAULT
from fjsp_torch._formats.files import AnyPath
from fjsp_torch._formats.place import Place, listed
from fjsp_torch._kernels.timing import timed
from fjsp_torch._plan.changes import changes
from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.errors import InputError, InputWarning
from fjsp_torch._problem.feasibility import rest_of
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.order_book import NewOrder
from fjsp_torch._problem.remainder import Begun, with_past
from fjsp_torch._problem.result import Result
from fjsp_torch._problem.rules import NEVER
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._questions.budget import Budget, with_effort_of
from fjsp_torch._questions.carrying import carried
from fjsp_torch._questions.guarantee import Guarantee
from fjsp_torch._questions.insertion import Insertion
from fjsp_torch._questions.new_order import with_order
from fjsp_torch._questions.offers import Offer, Offers
from fjsp_torch._questions.searching import Searches
from fjsp_torch._questions.starting import Start, first_plan
from fjsp_torch._replan.parts import joined
from fjsp_torch._replan.resuming import Resumed

# Each is a share of the time that is left when its step begins.
_RUSH_INSERTION, _SAFE_INSERTION = 0.5, 0.45
_HASTENING, _SETTLING, _HURRYING, _SPARING = 0.3, 0.15, 0.15, 0.9


@dataclass(frozen=True)
class Promise:
    order: str  # the new order's name
    safe: Offer  # no other order ends after both its due date and its planned finish
    rush: Offer  # at any cost
    result: Result  # the plan of `safe`, to write or to plan again from


def promise(
    instance: Instance,
    *,
    init: Schedule | Result | AnyPath,
    product: str,
    quantity: float | Decimal | None = None,
    order: str | None = None,
    release: date | str | float | None = None,
    now: date | str | float | None = None,
    progress: str = DEFAULT["progress"],
    time_limit: float | None = DEFAULT["time_limit"],
    iterations: int | None = DEFAULT["iterations"],
    threads: int | None = DEFAULT["threads"],
    seed: int = DEFAULT["seed"],
    stop: threading.Event | None = None,
) -> Promise:
    """The earliest finishes that are found for a new order, given the plan `init`.

    In a shop that was not read from tables, `product` names a job to copy. `order` is the new
    order's name, and `release` its earliest start. `time_limit` covers both answers. The other
    options are those of `solve`.
    """
    budget = Budget(stop, time_limit=time_limit, iterations=iterations, threads=threads, seed=seed)
    wanted: Any = str(product), quantity, None if order is None else str(order), release
    start = Start(init, now, progress)
    if init is None or not (old := start.of(instance)):
        raise InputError("init: a promise needs the plan that the shop is following")
    return answered(with_order(instance, NewOrder(*wanted)), old, start, budget)


def answered(shop: Instance, old: Resumed, start: Start, budget: Budget) -> Promise:
    """The new order is the last job of `shop`, and `old` is the plan without it."""
    _warn_if_outdated(old)
    offers = Offers(_after_all_else(shop, old, start))
    deadline = offers.guarantee.deadline
    _insert(offers, np.full_like(deadline, NEVER), budget.allowance(_RUSH_INSERTION))
    _insert(offers, deadline, budget.allowance(_SAFE_INSERTION))

    searches = Searches(offers, budget)
    # With operators, a free search moves far more than settling can take back.
    has_operators = rules_of(shop).has_operators
    for hasten in (searches.hasten, searches.hasten if has_operators else searches.hasten_freely):
        before = offers.safe
        if (found := hasten(before, _HASTENING)) != before:
            searches.settle(found, _SETTLING)
    searches.hurry(offers.rush, _HURRYING)
    if offers.rush is not offers.safe:
        searches.spare_the_others(offers.rush, _SPARING)

    safe, rush = offers.offer(offers.safe), offers.offer(offers.rush)
    result = with_effort_of(_as_result(safe.schedule, budget), searches.results)
    return Promise(safe.schedule.instance.job_names[-1], safe, rush, result)


def _warn_if_outdated(old: Resumed) -> None:
    changed = changes(first_plan(old))
    if names := [
        order.job_name
        for order in (changed.orders if changed else ())
        if order.finish is not None
        if order.old_finish is None or (order.is_late and order.finish > order.old_finish)
    ]:
        Place("init").warn(
            f"the shop has changed since this plan, for {listed(names, 3)}; their planned finishes "
            "are those of a quick repair, so plan again first for a better answer"
        )


def _after_all_else(larger: Instance, old: Resumed, start: Start) -> Schedule:
    """Keeps the old plan exactly, and puts the new order behind it. That can always be promised."""
    past = old.schedule.instance._past
    if start.now is None:
        start = replace(start, now=old.schedule.instance.time(past.now) if past else 0)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)  # The first call gave them all.
        first = start.of(larger)
    assert first
    larger = first_plan(first).instance

    plan, is_old = carried(old.schedule, larger)
    assert larger._past
    done = Begun(np.flatnonzero(is_old), plan.machine[is_old], plan.start[is_old], plan.end[is_old])
    end = max(int(plan.end.max()), larger._past.now)
    afterwards = with_past(larger, end, done._replace(turns=plan.turns))
    new = afterwards._past and afterwards._past.rest
    assert new
    steps = np.arange(new.num_operations)
    return replace(joined(afterwards, timed(new, np.full_like(steps, -1), steps)), instance=larger)


def _insert(offers: Offers, deadline: Ints, may_go_on: Callable[[], bool]) -> None:
    shop, past = offers.first.instance, offers.first.instance._past
    assert past
    plan = rest_of(offers.first._timetable, past)
    rest = Schedule(plan.instance, plan.machine, plan.start, plan.turns)
    guarantee = Guarantee.of(rest, deadline[np.unique(shop.job[past.ahead])])
    for found in Insertion(rest, guarantee, may_go_on).plans():
        offers.add(joined(shop, found))


def _as_result(plan: Schedule, budget: Budget) -> Result:
    """The plan was not made for the shop's objective, so there are no bounds on that."""
    objective = Objective.of(plan.instance).name
    return Result(
        schedule=plan,
        lower_bound=0,
        status=budget.status,
        seconds=0,
        iterations=0,
        evaluations=0,
        search="promise",
        backend="cpu",
        seed=budget.seed,
        history=((0.0, 0, plan.makespan),),
        objective=objective,
        _values=(plan._value(objective),),
    )
