"""`promise`: when a new order can be finished."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fjsp_torch._cli.commands.asking import BUDGET_KEYS, options_of, saved
from fjsp_torch._cli.common import signals
from fjsp_torch._cli.common.arguments import Command
from fjsp_torch._cli.common.messages import dispensable, tell
from fjsp_torch._cli.run import claim
from fjsp_torch._cli.run.execution import UNMET_STATUS
from fjsp_torch._cli.run.outputs import FILES
from fjsp_torch._cli.run.request import Request
from fjsp_torch._formats import atomic
from fjsp_torch._formats.files import expanded
from fjsp_torch._formats.place import quoted
from fjsp_torch._formats.writing import write
from fjsp_torch._plan.changes import changes
from fjsp_torch._plan.times import Times
from fjsp_torch._plan.unmet import tally
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import rules_of
from fjsp_torch._problem.order_book import NewOrder
from fjsp_torch._problem.rules import NEVER
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._replan.present import as_read
from fjsp_torch._report.text import counted, moment

if TYPE_CHECKING:
    from fjsp_torch._questions.offers import Offer
    from fjsp_torch._questions.promise import Promise

_ORDER_KEYS = ("product", "quantity", "order", "release")  # in the order of NewOrder's fields
_ANSWERS, _SHOP, _RUSH_PLAN = "promise.json", "with_order.json", "at_any_cost.xlsx"
_MOST_DELAYS = 10  # At most this many delayed orders are printed.


def promise(command: Command) -> int:
    options, own = options_of(command, ("instance",), _ORDER_KEYS)
    if not (options["init"] and "product" in own):
        raise InputError(
            "promise takes instance=FILE, init=FILE, product=NAME and quantity=NUMBER, "
            "where init is the plan that the shop is following"
        )
    request = Request.checked(options, names_search=False)
    assert request.init
    from fjsp_torch._questions.budget import Budget
    from fjsp_torch._questions.new_order import with_order
    from fjsp_torch._questions.promise import answered
    from fjsp_torch._questions.starting import Start

    stop, wanted = signals.Stop(), NewOrder(*map(own.get, _ORDER_KEYS))  # type: ignore[arg-type]
    shop = with_order(request.instance, wanted)
    start = Start(options["init"], options["now"], options["progress"], options["read"]["dates"])
    files = (*FILES, _ANSWERS, _SHOP, _RUSH_PLAN)
    if (
        options["out"]
        and expanded(options["instance"]).resolve() == (expanded(options["out"]) / _SHOP).resolve()
    ):
        raise InputError(
            f"out: the promise would replace its own instance, {_SHOP}; choose another"
        )
    name = f"promise {shop.name} {wanted.product}"
    with stop.stopping(), claim.claimed(options["out"], name, options["overwrite"], files) as out:
        tell(*request.init.notes)
        budget = Budget(stop, **request.arguments(BUDGET_KEYS))
        answer = answered(shop, request.init, start, budget)
        outputs = saved(answer.result, request, out)
        tell(*(f"{title:<12} {text}" for title, text in _rows(answer, wanted, out)))
        _write_answers(answer, out)
        outputs.draw(answer.result)
    if answer.result.status == "interrupted":
        return stop.exit_status
    return UNMET_STATUS if answer.result.unmet else 0


def _write_answers(answer: Promise, out: Path) -> None:
    offers = {"safe": _as_json(answer.safe), "rush": _as_json(answer.rush)}
    with dispensable(_ANSWERS):
        atomic.write(
            json.dumps({"order": answer.order, **offers}, indent=2).encode(), out / _ANSWERS
        )
    with dispensable(_SHOP):
        shop = answer.safe.schedule.instance
        if shop._book and shop._carried and shop._carried.unshortened:  # JSON cannot hold pieces.
            atomic.discard(out / _SHOP)
        else:
            write(replace(as_read(shop), _book=None), out / _SHOP)
    with dispensable(_RUSH_PLAN):
        write(answer.rush.schedule, out / _RUSH_PLAN)


def _as_json(offer: Offer) -> dict[str, Any]:
    dated = {"finish_time": offer.finish_time.isoformat()} if offer.finish_time else {}
    return {"finish": offer.finish, **dated, "delays": [delay._asdict() for delay in offer.delays]}


def _rows(answer: Promise, wanted: NewOrder, out: Path) -> Iterator[tuple[str, str]]:
    plan = answer.safe.schedule
    shop, times = plan.instance, Times(plan.instance)
    assert shop._past
    since = max(shop._past.now, rules_of(shop).release[-1])
    what = f"{wanted.quantity} of " * bool(wanted.quantity) + quoted(wanted.product)
    yield "order", f"{quoted(answer.order)}, {what}, to begin from {times.moment(since, year=True)}"
    yield "promise", f"{_finish(plan)}, and {_reordering(plan)}"
    yield "", "No other order ends after both its due date and its planned finish."
    if missed := answer.result.unmet:
        yield "unmet", tally(missed)
        yield from (("", str(miss)) for miss in missed)
    yield from _at_any_cost(answer, out)
    yield "to accept", f"{_addition(plan, wanted, out)}, and follow the plan in the folder"
    if answer.result.status == "interrupted":
        yield "stopped", "on request, with the best answers so far"
    yield "folder", str(out)


def _at_any_cost(answer: Promise, out: Path) -> Iterator[tuple[str, str]]:
    plan, delays = answer.rush.schedule, answer.rush.delays
    times, due = Times(plan.instance), rules_of(plan.instance).due
    sooner = answer.safe.schedule._job_end_ticks[-1] - plan._job_end_ticks[-1]
    if sooner <= 0:
        yield "at any cost", "nothing sooner was found"
        return
    yield "at any cost", f"{_finish(plan)}, {times.length(sooner)} sooner, and {_reordering(plan)}"
    yield "who pays", counted(len(delays), "order")
    for delay in delays[:_MOST_DELAYS]:
        finish, planned = plan._job_end_ticks[delay.job], delay.planned * 10**plan.instance.decimals
        text = f"{delay.job_name} ends {times.moment(finish, closing=True)}"
        text += f" instead of {times.moment(round(planned), closing=True)}"
        is_due = due[delay.job] != NEVER
        yield (
            "",
            text + (f", which is {times.length(finish - due[delay.job])} late" if is_due else ""),
        )
    if (more := len(delays) - _MOST_DELAYS) > 0:
        yield "", f"and {more:,} more, in {out / _ANSWERS}"


def _finish(plan: Schedule) -> str:
    """The due date that the new order gets is its finish, rounded up to a minute."""
    due, times = rules_of(plan.instance).due[-1], Times(plan.instance)
    return times.moment(plan._job_end_ticks[-1] if due == NEVER else due, year=True, closing=True)


def _reordering(plan: Schedule) -> str:
    changed = changes(plan)
    if not (changed and changed.reordered):
        return "nothing is reordered"
    return (
        f"{len(changed.reordered):,} of {counted(changed.waiting, 'waiting operation')} reordered"
    )


def _addition(plan: Schedule, wanted: NewOrder, out: Path) -> str:
    """Says what the user must add to the shop, so that `check` and replans know the order."""
    shop, rules = plan.instance, rules_of(plan.instance)
    if not shop._book:
        return f"go on with instance={out / _SHOP}, which has the new order"
    lot = shop._book.lots[-1]
    cells: dict[str, object] = {"Order": quoted(lot.order), "Product": quoted(lot.product)}
    cells["Quantity"] = wanted.quantity
    cells["Release"] = wanted.release and moment(shop, rules.release[-1])
    cells["Due"] = rules.due[-1] != NEVER and moment(shop, rules.due[-1])
    row = ", ".join(f"{heading} {cell}" for heading, cell in cells.items() if cell)
    return f"add to Orders a row with {row}"
