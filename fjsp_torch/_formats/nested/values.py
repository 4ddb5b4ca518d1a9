"""What a rule's key may hold. Each converter takes the value and, for its message, the key."""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from decimal import ROUND_CEILING, Decimal, InvalidOperation
from numbers import Integral, Number
from typing import Any

import numpy as np

from fjsp_torch._formats.nested.parts import described, suggestion
from fjsp_torch._formats.place import quoted
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.limits import MAX_DECIMALS
from fjsp_torch._problem.ticks import Exact, exact_time


def number(value: Any, key: str, signed: bool = False) -> Exact:
    if type(value) is not int and isinstance(value, bool | Mapping | list | tuple | None):
        raise InputError(f"{key}: expected a number, found {described(value)}")
    return exact_time(value, key, signed)


def count(value: Any, key: str) -> int:
    whole = number(value, key)
    if not isinstance(whole, int):
        raise InputError(f"{key}: expected a whole number, found {described(value)}")
    return whole


def share(value: Any, key: str) -> Exact:
    """A share above 0 and at most 1. It may have any number of decimals, and is rounded up."""
    with suppress(InvalidOperation):
        if 0 < (exact := Decimal(str(value))) <= 1:
            noise = exact.scaleb(-15)  # so that 0.1 + 0.2 is 0.3
            return (exact - noise).quantize(Decimal(1).scaleb(-MAX_DECIMALS), ROUND_CEILING)
    raise InputError(f"{key}: expected a share above 0 and at most 1, found {described(value)}")


def truth(value: Any, key: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{key}: expected true or false, found {described(value)}")
    return bool(value)


def family(value: Any, key: str) -> str | None:
    """The name of a family. A blank name, as from an empty cell, means that there is none."""
    return name(value, key) or None


def name(value: Any, key: str) -> str:
    if type(value) is str:
        return value
    if isinstance(value, bool) or not isinstance(value, str | Number):
        raise InputError(f"{key}: expected a name, found {described(value)}")
    return str(value)


class Referents:
    """Looks up the names by which rules refer to jobs, machines, operators, tools or operations."""

    def __init__(self, kind: str, names: Sequence[str], where: str = "") -> None:
        self._kind, self._where = kind, where
        self._position = {each: n for n, each in enumerate(names)}
        self._count = Counter(names)

    def position(self, value: Any, key: str) -> int:
        wanted = name(value, key)
        if wanted not in self._position:
            raise InputError(
                f"{key}: there is no {self._kind} {quoted(wanted)}{self._where}"
                + suggestion(wanted, self._position)
            )
        if self._count[wanted] > 1:
            raise InputError(
                f"{key}: {self._count[wanted]} {self._kind}s{self._where} are named "
                f"{quoted(wanted)}; give each its own name"
            )
        return self._position[wanted]

    def positions(self, value: Any, key: str) -> Sequence[int]:
        """The positions of a list of names, or of a single name."""
        names = value if isinstance(value, list | tuple | set) else [value]
        return [self.position(each, key) for each in names]

    def name_or_position(self, value: Any, key: str) -> int:
        """The position of a machine that is given by name or by position, as in "options"."""
        is_position = isinstance(value, Integral) and not isinstance(value, bool)
        if is_position and 0 <= value < len(self._position):
            return int(value)
        return self.position(value, key)
