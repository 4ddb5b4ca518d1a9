"""Adds a new order to a shop, as its last job."""

import difflib
import math
from dataclasses import replace
from datetime import date
from decimal import ROUND_CEILING, Decimal
from typing import Any

import numpy as np

from fjsp_torch._formats.nested import to_nested
from fjsp_torch._formats.numerals import parse_number
from fjsp_torch._formats.place import Place, listed, quoted
from fjsp_torch._formats.reading import read
from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.order_book import NewOrder
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._replan.now import time_of_now
from fjsp_torch._replan.present import as_read


def with_order(shop: Instance, order: NewOrder) -> Instance:
    """A shop that was not read from tables has no products, so there a job is copied."""
    if not (shop._book and shop._book.with_order):
        return _with_copy(as_read(shop), order)
    if order.quantity is None and any(lot.quantity is not None for lot in shop._book.lots):
        raise InputError(f"quantity: say how many of {quoted(order.product)} are wanted")
    return replace(shop._book.with_order(order), name=shop.name)


def with_dates(shop: Instance, **columns: Ints) -> Instance:
    """Gives the shop with another `due` or `weight` for its jobs."""

    def of_jobs(part: Instance, jobs: Ints | slice) -> Instance:
        changed: dict[str, Any] = {name: column[jobs] for name, column in columns.items()}
        return replace(part, _rules=replace(rules_of(part), **changed))

    if (past := shop._past) and past.rest:
        rest = of_jobs(past.rest, np.unique(shop.job[past.ahead]))
        shop = replace(shop, _past=replace(past, rest=rest))
    return of_jobs(shop, slice(None))


def due_as_promised(plan: Schedule) -> Schedule:
    """The last job becomes due when it ends, unless the shop has no due dates at all."""
    shop = plan.instance
    if not rules_of(shop).has_due_dates:
        return plan
    finish = Decimal(int(plan._job_end_ticks[-1])).scaleb(-shop.decimals)
    # Dates have whole minutes.
    due = finish.to_integral_value(ROUND_CEILING) if shop._clock else finish
    return replace(plan, instance=_last_job_due(shop, due))


def _last_job_due(shop: Instance, due: Decimal) -> Instance:
    if book := shop._book:
        lot = replace(book.lots[-1], due=shop._clock.moment(due) if shop._clock else due)
        shop = replace(shop, _book=replace(book, lots=(*book.lots[:-1], lot)))
    if (carried := shop._carried) and carried.unshortened:
        carried = replace(carried, unshortened=_last_job_due(carried.unshortened, due))
        shop = replace(shop, _carried=carried)
    ticks = math.ceil(due.scaleb(shop.decimals))
    return with_dates(shop, due=np.append(rules_of(shop).due[:-1], ticks))


def _with_copy(shop: Instance, order: NewOrder) -> Instance:
    """The copy has the job's operations, but none of its dates, pins or parts."""
    job = _job_called(shop, order.product)
    if order.quantity is not None and parse_number(str(order.quantity), "point") != 1:
        raise InputError(
            f"quantity: {shop.name} states no quantities, so the new order can only be one more "
            f"job like {quoted(order.product)}; leave quantity out"
        )
    name = order.name_beside(shop.job_names)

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
