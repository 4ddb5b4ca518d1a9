"""What each resource's time is worth when the work is shared out as evenly as it can be."""

from functools import reduce

import numpy as np

from fjsp_torch._problem.arrays import Floats, Ints, ranges
from fjsp_torch._problem.caching import computed_once
from fjsp_torch._problem.crews import NOBODY
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.least import labour_of, machine_time, machine_time_of

TOP_PRICE = 1000
_ROUNDS, _MOST_WORK = 60, 5_000_000  # options priced over all rounds; keeps large shops quick
_MOST_PAIRS = 200_000  # of an option and an operator

Use = tuple[Ints, Ints]  # for each way of doing an operation: a resource, and how long it is held


def machine_prices(instance: Instance) -> Ints:
    """[machines], the price of a tick of `machine_time` on each.

    The scarcest machine costs TOP_PRICE, and an unlimited or an unused one costs 0.
    """
    uses = [(instance.option_machine, machine_time(instance))]
    prices = _prices(uses, instance.first_option, instance.num_machines)
    return prices * ~rules_of(instance).unlimited


def priced_load(instance: Instance, prices: Ints) -> int:
    """A lower bound on the makespan, for any prices of the machines."""
    uses = [(instance.option_machine, machine_time(instance))]
    return _mean_load(uses, instance.first_option, prices)


def priced_load_with_operators(instance: Instance) -> int:
    """`priced_load` with prices for the operators too, or 0 if the shop is too large for that."""
    return _joint_prices(instance)[1]


def operator_prices(instance: Instance) -> Ints:
    """[operators], the price of each. The scarcest machine or operator costs TOP_PRICE."""
    count, prices = len(rules_of(instance).operator_names), _joint_prices(instance)[0]
    found = prices[instance.num_machines :]
    return np.append(found, np.zeros(count - len(found), np.int64))


@computed_once
def _joint_prices(instance: Instance) -> tuple[Ints, int]:
    """The prices of the machines followed by those of the operators, and the bound they give."""
    rules, crews = rules_of(instance), rules_of(instance).crews
    if not rules.has_operators:
        return np.empty(0, np.int64), 0
    # An option that needs nobody has one stand-in, who comes last and whom it holds for no time.
    count = np.where(rules.crew == NOBODY, 1, np.diff(crews.first)[rules.crew])
    if count.sum() > _MOST_PAIRS:
        return np.empty(0, np.int64), 0
    member, option = ranges(crews.first[rules.crew], count), np.arange(len(count)).repeat(count)
    ticks = instance.option_ticks[option] + np.append(crews.extra, 0)[member]
    operator = instance.num_machines + np.append(crews.operator, crews.operator[0])[member]
    uses = [
        (instance.option_machine[option], machine_time_of(instance, option, ticks)),
        (operator, labour_of(instance, option, ticks)),
    ]
    first = np.append(0, count.cumsum())[instance.first_option]
    prices = _prices(uses, first, int(operator.max()) + 1)
    return prices, _mean_load(uses, first, prices)


def _prices(uses: list[Use], first: Ints, resources: int) -> Ints:
    """Price the resources. `first` says where each operation's ways of being done begin.

    In each round, operations shift towards the ways that cost least, and the fuller resources
    become dearer. This approaches the dual solution of the linear program that minimises the
    largest load.
    """
    operation = np.arange(len(first) - 1).repeat(np.diff(first))
    held = [(resource, ticks + 1e-9) for resource, ticks in uses]

    def loads(share: Floats) -> Floats:
        return np.sum([np.bincount(on, share * ticks, resources) for on, ticks in held], 0)

    price = (loads(np.ones(len(operation))) > 0).astype(float)
    for _ in range(min(_ROUNDS, _MOST_WORK // len(operation))):
        cost = reduce(np.add, (price[resource] * ticks for resource, ticks in held))
        share = np.exp(20 * (1 - cost / np.minimum.reduceat(cost, first[:-1])[operation]))
        load = loads(share / np.add.reduceat(share, first[:-1])[operation])
        price *= np.exp(0.3 * load / load.max())
        price /= price.max()
    return np.ceil(TOP_PRICE * price).astype(np.int64)


def _mean_load(uses: list[Use], first: Ints, prices: Ints) -> int:
    """A bound on the largest load, which is at least the mean of the loads weighted by price."""
    cost = reduce(np.add, (prices[resource] * ticks for resource, ticks in uses))
    least = int(np.minimum.reduceat(cost, first[:-1]).sum())
    return -(-least // max(int(prices.sum()), 1))
