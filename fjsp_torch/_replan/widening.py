"""Extends today's shop to hold its past, which may have had finer times and other resources."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.limits import MAX_DECIMALS
from fjsp_torch._problem.rules.declarations import Axis
from fjsp_torch._problem.ticks import decimals_of

_ENDLESS = 2  # A time with endless decimals, such as 20 seconds in minutes, gets this many.


def fine_enough(instance: Instance, times: Iterable[Decimal]) -> Instance:
    """Gives the shop in ticks that hold these times exactly, as far as the limits allow."""
    digits = {decimals_of(time) for time in set(times)}
    wanted = max((_ENDLESS if count >= MAX_DECIMALS - 1 else count for count in digits), default=0)
    for decimals in range(wanted, instance.decimals, -1):
        with suppress(InputError):
            return _refined(instance, decimals)
    return instance


def with_machines(instance: Instance, names: Sequence[str]) -> Instance:
    """Adds machines on which nothing can be planned."""
    if not names:
        return instance
    rules = instance._rules and instance._rules.padded(Axis.MACHINE, len(names))
    return replace(instance, machine_names=(*instance.machine_names, *names), _rules=rules)


def with_operators(instance: Instance, names: Sequence[str]) -> Instance:
    """Adds operators who can run nothing."""
    if not (names and instance._rules):
        return instance
    rules = instance._rules.padded(Axis.OPERATOR, len(names))
    return replace(instance, _rules=replace(rules, operator_names=(*rules.operator_names, *names)))


def _refined(instance: Instance, decimals: int) -> Instance:
    scale = 10 ** (decimals - instance.decimals)
    rules = instance._rules and instance._rules.scaled(scale)
    ticks = instance.option_ticks * scale
    return replace(instance, option_ticks=ticks, decimals=decimals, _rules=rules)
