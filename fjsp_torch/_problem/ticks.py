"""Exact conversion from the user's decimal times to the whole ticks that the solver counts in."""

from decimal import Decimal, InvalidOperation
from typing import Any

import numpy as np

from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.limits import MAX_DECIMALS, MAX_TOTAL_TICKS

Time = int | float | Decimal
Exact = int | Decimal

_NOISE = Decimal("1e-11")  # what arithmetic in floating point leaves behind, as in 0.1 + 0.2


def exact_time(value: object, what: str = "duration", signed: bool = False) -> Exact:
    """The number as it was written, so that 0.1 is one tenth. A whole number becomes an int."""
    if type(value) is int and 0 <= value <= MAX_TOTAL_TICKS:
        return value
    try:
        number = Decimal(value if type(value) is int else str(value))
    except InvalidOperation:
        number = Decimal("NaN")
    if not number.is_finite():
        raise _refusal(what, value, "is not a number")
    if number < -_NOISE and not signed:
        raise _refusal(what, number, "is negative")
    if abs(number) > MAX_TOTAL_TICKS:
        raise _refusal(what, number, f"is over {MAX_TOTAL_TICKS:,}; use a larger unit")
    rounded = round(number, MAX_DECIMALS)
    if abs(number - rounded) > _NOISE:
        raise _refusal(what, number, f"has more than {MAX_DECIMALS} decimals; round it")
    return int(rounded) if rounded == int(rounded) else rounded.normalize()


def decimals_of(duration: Exact) -> int:
    """The digits needed after the decimal point."""
    return 0 if isinstance(duration, int) else -int(duration.normalize().as_tuple().exponent)


def in_ticks(durations: list[Any]) -> tuple[Ints, int]:
    """The durations in the largest tick that makes them all whole, and the decimals of that tick.

    Each distinct duration is converted once. Values of other types than int and float are told
    apart by their text, since they may be unhashable, or equal to a number as True is.
    """
    if not set(map(type, durations)) <= {int, float}:
        durations = [each if type(each) is int else str(each) for each in durations]
    exact = {duration: exact_time(duration) for duration in set(durations)}
    decimals = max(map(decimals_of, exact.values()))
    ticks = {duration: int(time * 10**decimals) for duration, time in exact.items()}
    return np.fromiter(map(ticks.__getitem__, durations), np.int64, len(durations)), decimals


def _refusal(what: str, value: object, reason: str) -> InputError:
    return InputError(f'{what} "{str(value)[:40]}" {reason}')
