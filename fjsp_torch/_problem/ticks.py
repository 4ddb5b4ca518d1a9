"""Exact conversion from the user's decimal times to the whole ticks that the solver counts in."""

from decimal import Decimal, InvalidOperation
from numbers import Integral

from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.limits import MAX_DECIMALS, MAX_TOTAL_TICKS

Time = int | float | Decimal


def exact_duration(value: object) -> int | Decimal:
    """A duration as written, so that 0.1 is one tenth; an int whenever it is whole."""
    number: int | Decimal
    if isinstance(value, Integral) and not isinstance(value, bool):
        number = int(value)
    else:
        try:
            number = Decimal(str(value))
        except InvalidOperation:
            number = Decimal("NaN")
        if not number.is_finite():
            raise InputError(f'duration "{value}" is not a number')
    if number < 0:
        raise InputError(f'duration "{value}" is negative')
    if number > MAX_TOTAL_TICKS:
        raise InputError(f'duration "{value}" is over {MAX_TOTAL_TICKS:,}; use a larger unit')
    if number != round(number, MAX_DECIMALS):
        raise InputError(f'duration "{value}" has more than {MAX_DECIMALS} decimals; round it')
    return int(number) if number == int(number) else number


def decimals_of(duration: int | Decimal) -> int:
    """The digits needed after the decimal point."""
    return 0 if isinstance(duration, int) else -int(duration.normalize().as_tuple().exponent)
