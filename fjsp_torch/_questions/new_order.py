"""The shop with one further order, as its last job."""

import difflib
from dataclasses import replace
from datetime import date
from decimal import ROUND_CEILING, Decimal
from itertools import count
from typing import Any

import numpy as np

from fjsp_torch._formats.nested import to_nested
from fjsp_torch._formats.numerals import parse_number
from fjsp_torch._formats.place import Place, listed, quoted
from fjsp_torch._formats.reading import read
from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.order_book import NewOrder, When
from fjsp_torch._problem.rules import NEVER
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._replan.now import time_of_now


def with_order(shop: Instance, order: NewOrder) -> Instance:
    """A shop that was not read from tables has no products, so there a job is copied."""
    if not (shop._book and shop._book.with_order):
        return _with_copy(shop, order)
    if order.quantity is None and any(lot.quantity is not None for lot in shop._book.lots):
        raise InputError(f"quantity: say how many of {quoted(order.product)} are wanted")
    return replace(shop._book.with_order(order), name=shop.name)


def with_dates(plan: Schedule, **columns: Ints) -> Schedule:
    """The same plan, in a shop whose jobs have another `due` or `weight`."""
    shop, past = plan.instance, plan.instance._past
    if past and past.rest:
        jobs = np.unique(shop.job[past.ahead])
        rules = replace(rules_of(past.rest), **_of(columns, jobs))
        past = replace(past, rest=replace(past.rest, _rules=rules))
    rules = replace(rules_of(shop), **_of(columns, slice(None)))
    return replace(plan, instance=replace(shop, _rules=rules, _past=past))


def due_as_promised(plan: Schedule) -> Schedule:
    """The last job becomes due when it ends, unless the shop has no due dates at all."""
    shop, book = plan.instance, plan.instance._book
    if not rules_of(shop).has_due_dates:
        return plan
    time = Decimal(int(plan._job_end_ticks[-1])).scaleb(-shop.decimals)
    when: When = time
    if shop._clock:
        when = shop._clock.moment(time := time.to_integral_value(ROUND_CEILING))
    if book:
        book = replace(book, lots=(*book.lots[:-1], replace(book.lots[-1], due=when)))
    due = np.append(rules_of(shop).due[:-1], min(int(time.scaleb(shop.decimals)), NEVER))
    return with_dates(replace(plan, instance=replace(shop, _book=book)), due=due)


def _of(columns: dict[str, Ints], jobs: Ints | slice) -> dict[str, Any]:
    return {name: column[jobs] for name, column in columns.items()}


def _with_copy(shop: Instance, order: NewOrder) -> Instance:
    """The copy has the job's operations, but none of its dates, pins or parts."""
    job = _job_called(shop, order.product)
    if order.quantity is not None and parse_number(str(order.quantity), "point") != 1:
        raise InputError(
            f"quantity: {shop.name} states no quantities, so the new order can only be one more "
            f"job like {quoted(order.product)}; leave quantity out"
        )
    unused = (f"New order {number}".removesuffix(" 1") for number in count(1))
    name = order.name or next(each for each in unused if each not in shop.job_names)
    if name in shop.job_names:
        raise InputError(f"there is an order {quoted(name)} already; choose another name")

    nested = to_nested(shop)
    model, rules = nested["jobs"][job], rules_of(shop)
    if "after" in model:
        Place("product").warn(f"the parts of {quoted(order.product)} are taken to be in stock")
    operations = [
        {key: value for key, value in operation.items() if key not in ("pin", "release")}
        for operation in model["operations"]
    ]
    family = rules.family_names[rules.family[shop.first_operation[job]]]
    copy = {"name": name, "family": family, "operations": operations}
    if order.release is not None:
        copy["release"] = max(float(_time(shop, order.release)), 0)
    return read(nested | {"jobs": [*nested["jobs"], copy]})


def _time(shop: Instance, release: date | Decimal | str) -> Decimal:
    try:
        return time_of_now(shop, release)
    except InputError as error:
        raise InputError(f"release{str(error).removeprefix('now')}") from None


def _job_called(shop: Instance, name: str) -> int:
    if name in shop.job_names:
        return shop.job_names.index(name)
    rules = rules_of(shop)
    families = rules.family[shop.first_operation[:-1]].tolist()
    named = zip(shop.job_names, families, strict=True)
    near = [job for job, family in named if rules.family_names[family] == name]
    near = near or difflib.get_close_matches(name, shop.job_names) or list(shop.job_names)
    raise InputError(
        f"product: {shop.name} has no products and no job {quoted(name)}; "
        f"name a job to copy, such as {listed(near[:3])}"
    )
