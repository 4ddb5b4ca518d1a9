"""Steers moves away from slow options on scarce machines, which the makespan alone cannot see."""

import numpy as np

from fjsp_torch._problem.instance import Instance, Ints
from fjsp_torch._problem.prices import TOP_PRICE

TICK = 16  # a tick of makespan, in the units of scores and penalties; kTick in the kernels
_BASE_PRICE = 400  # even an idle machine's time delays the job that takes it


def option_costs(instance: Instance, prices: Ints) -> np.ndarray:
    """[options], in ticks of the scarcest machine, above each operation's cheapest option."""
    cost = (prices[instance.option_machine] + _BASE_PRICE) * instance.option_ticks
    cheapest = np.minimum.reduceat(cost, instance.first_option[:-1])
    return (cost - cheapest[instance.option_operation]) / TOP_PRICE


def penalties(instance: Instance, prices: Ints, thrift: float) -> np.ndarray:
    """[options], int32: `thrift` ticks of makespan for each tick of cost."""
    return np.round(TICK * thrift * option_costs(instance, prices)).clip(max=2**30).astype(np.int32)
