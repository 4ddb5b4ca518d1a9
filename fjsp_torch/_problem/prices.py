"""What each machine's time is worth when the work is shared out as evenly as it can be."""

import numpy as np

from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.least import machine_time

TOP_PRICE = 1000
_ROUNDS, _MOST_WORK = 60, 5_000_000  # options priced over all rounds; keeps large shops quick


def machine_prices(instance: Instance) -> Ints:
    """[machines], up to TOP_PRICE for the scarcest; 0 for an unlimited or an unused one.

    A price is that of a tick of `machine_time`.
    Each round, operations lean to the options that cost least and the fuller machines grow dearer.
    This approaches the dual solution of the linear program that minimises the largest load.
    """
    first, operation = instance.first_option[:-1], instance.option_operation
    machine, ticks = instance.option_machine, machine_time(instance) + 1e-9
    price = (np.bincount(machine, minlength=instance.num_machines) > 0).astype(float)
    for _ in range(min(_ROUNDS, _MOST_WORK // len(machine))):
        cost = price[machine] * ticks
        share = np.exp(20 * (1 - cost / np.minimum.reduceat(cost, first)[operation]))
        share /= np.add.reduceat(share, first)[operation]
        load = np.bincount(machine, share * ticks, instance.num_machines)
        price *= np.exp(0.3 * load / load.max())
        price /= price.max()
    return np.ceil(TOP_PRICE * price * ~rules_of(instance).unlimited).astype(np.int64)


def priced_load(instance: Instance, prices: Ints) -> int:
    """A lower bound for any prices: the largest load is at least the loads' weighted mean."""
    cost = prices[instance.option_machine] * machine_time(instance)
    least = int(np.minimum.reduceat(cost, instance.first_option[:-1]).sum())
    return -(-least // max(int(prices.sum()), 1))
