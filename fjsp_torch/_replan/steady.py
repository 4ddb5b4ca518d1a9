"""Reads the options `stability` and `freeze`, and applies them to the work that has not begun."""

import math
import warnings
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from numbers import Real

import numpy as np

from fjsp_torch._formats.place import quoted
from fjsp_torch._formats.tables.units import Amount, converted, parse_amount
from fjsp_torch._problem.earlier import EarlierPlan
from fjsp_torch._problem.errors import InputError, InputWarning
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.limits import MAX_TOTAL_TICKS
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._problem.steadiness import Steadiness
from fjsp_torch._problem.timetable import Timetable
from fjsp_torch._replan.soundness import keeps_rules

# The default price of a reordering is in mean durations. If the objective is a sum, one reordering
# can bring many jobs forward, and the more so the larger the shop is. Operators leave few gaps, so
# in a shop with them the same gain takes more reorderings. Any gain in the makespan takes many.
_PRICE_BY_ROOT_OF_SIZE, _HIGHEST_PRICE, _HIGHEST_WITH_PEOPLE = 0.1, 1.5, 0.7
_MAKESPAN_PRICE = 0.05


def require_terms(shop: Instance, stability: object, freeze: object) -> None:
    """Refuses bad values, and a freeze where there is no plan to freeze."""
    _checked_stability(stability)
    if (amount := _checked_freeze(freeze)) and amount.number and not shop._past:
        raise InputError("freeze: needs init and now, the plan to keep to and the present time")


def _checked_stability(stability: object) -> float | None:
    if stability is None:
        return None
    if (
        isinstance(stability, bool)
        or not isinstance(stability, Real)
        or not 0 <= float(stability) < math.inf
    ):
        raise InputError(f"stability: expected a number of at least 0, found {quoted(stability)}")
    return float(stability)


def _checked_freeze(freeze: object) -> Amount | None:
    if freeze is None:
        return None
    if isinstance(freeze, timedelta):
        amount: Amount | None = Amount(Decimal(str(freeze.total_seconds())), "seconds")
    else:
        amount = parse_amount(str(freeze), "point")
    if amount is None or amount.number < 0:
        raise InputError(
            "freeze: expected a time such as 8h or 2d, or a number in the shop's unit, "
            f"found {quoted(freeze)}"
        )
    return amount


def with_terms(
    earlier: EarlierPlan, shop: Instance, objective: str, stability: object, freeze: object
) -> EarlierPlan:
    """Adds the price of a reordering and the end of the freeze. The shop must have a past."""
    assert shop._past
    price, amount, until = _checked_stability(stability), _checked_freeze(freeze), None
    if amount and amount.number:
        if amount.unit and not shop._clock:
            message = f"freeze: {shop.name} has no dates, so its times are taken to be minutes"
            warnings.warn(message, InputWarning, stacklevel=4)
        ticks = math.ceil(converted(amount, "minutes").scaleb(shop.decimals))
        until = min(shop._past.now + ticks, MAX_TOTAL_TICKS)
    if price is None:
        price = _usual_price(shop._past.rest or shop, objective)
    return replace(earlier, stability=price, frozen_until=until)


def _usual_price(rest: Instance, name: str) -> float:
    """The price is in the objective's unit, rounded to two digits so that it is easy to type."""
    objective = Objective.of(rest, name)
    duration = np.minimum.reduceat(rest.option_ticks, rest.first_option[:-1]).mean()
    highest = _HIGHEST_WITH_PEOPLE if rules_of(rest).has_operators else _HIGHEST_PRICE
    by_size = min(_PRICE_BY_ROOT_OF_SIZE * math.sqrt(rest.num_operations), highest)
    durations = by_size * objective.weight.mean() if objective.is_sum else _MAKESPAN_PRICE
    return float(f"{durations * max(duration, 1) / 10**objective.decimals:.2g}")


def steadiness(
    shop: Instance, first: Schedule, old: Timetable, objective: str
) -> Steadiness | None:
    """Gives what the search needs to mend the old plan and to keep to it.

    `first` is a feasible plan of the work that has not begun, made from `old`. The result is None
    if reordering is free and nothing needs mending.
    """
    earlier, past = shop._earlier, shop._past
    if not (earlier and past):
        return None
    is_repaired = (old.machine != first.assignment) | (old.start != first.start_ticks)
    if not (earlier.stability or earlier.frozen_until is not None or is_repaired.any()):
        return None
    rest = first.instance
    machine, start = earlier.machine[past.ahead], earlier.start[past.ahead]
    has_place = earlier.is_planned[past.ahead] & (rest.ticks_on(machine) >= 0)
    price = earlier.stability * 10 ** Objective.of(rest, objective).decimals
    is_frozen = np.zeros_like(has_place)
    if earlier.frozen_until is not None:
        # An operation is not frozen if its machine stays down for the rest of the freeze.
        resumes = rules_of(rest).calendars.resume(machine * has_place, start.clip(max(past.now, 0)))
        is_frozen = has_place & (np.maximum(start, resumes) < earlier.frozen_until)
    machine = np.where(has_place, machine, -1)
    found = Steadiness(machine, start, is_frozen, price, old, keeps_rules(old))
    # Nor is one that a pin or a new step has already displaced.
    while (disturbed := found.disturbed(first.assignment, first.start_ticks)).any():
        found = replace(found, is_frozen=found.is_frozen & ~disturbed)
    return found
