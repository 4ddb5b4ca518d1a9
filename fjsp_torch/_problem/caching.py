"""Keeps what is derived from an immutable object for as long as that object lives."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar

_Source = TypeVar("_Source")
_Derived = TypeVar("_Derived")


def computed_once(derive: Callable[[_Source], _Derived]) -> Callable[[_Source], _Derived]:
    """Like `cached_property`, but for a function outside the class of its only argument.

    `functools.cache` would keep every argument alive, and would confuse two shops that are equal
    but differ in their past. Callers share the result, so they must not change it.
    """
    name = f"_{derive.__module__}.{derive.__qualname__}"

    @wraps(derive)
    def kept(source: _Source) -> _Derived:
        if name not in vars(source):
            vars(source)[name] = derive(source)
        return vars(source)[name]

    return kept
