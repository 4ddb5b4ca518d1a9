"""Steers moves away from slow options on scarce machines, which the makespan alone cannot see."""

from functools import cached_property

import numpy as np

from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.least import machine_time
from fjsp_torch._problem.prices import TOP_PRICE, machine_prices, priced_load

TICK = 16  # a tick of makespan, in the units of scores and penalties; kTick in the kernels
DEGREES = 256  # in a tick, as the kernels count temperatures
_BASE_PRICE = 400  # even an idle machine's time delays the job that takes it


class Costs:
    """The machines' prices, and what each option costs at those prices."""

    def __init__(self, instance: Instance) -> None:
        self.prices = machine_prices(instance)
        self._least_load = priced_load(instance, self.prices)
        cost = self.prices[instance.option_machine] * machine_time(instance)
        cost = cost + _BASE_PRICE * instance.option_ticks
        cheapest = np.minimum.reduceat(cost, instance.first_option[:-1])
        # [options], in ticks of the scarcest machine, above the operation's cheapest option
        self.of_options = (cost - cheapest[instance.option_operation]) / TOP_PRICE

    @cached_property
    def unfaded(self) -> np.ndarray:
        """[options], int32, at a thrift of 1. Only dispatching under rules asks for it."""
        return self._in_sixteenths(1)

    def penalties(self, thrift: float, makespan: int) -> np.ndarray:
        """[options], int32. Thrift fades where the machines have time to spare in `makespan`."""
        return self._in_sixteenths(thrift * (self._least_load / max(makespan, 1)) ** 4)

    def _in_sixteenths(self, weight: float) -> np.ndarray:
        return np.round(TICK * weight * self.of_options).clip(max=2**30).astype(np.int32)
