"""The array types of the model, and the few things that numpy lacks for them."""

from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]
Ticks = NDArray[Any]  # integers, or Decimals where someone else's times fall between our ticks
_Value = TypeVar("_Value")


def firsts(owner: Ints, owners: int) -> Ints:
    """[owners + 1], where each owner's entries begin once they are sorted by owner."""
    return np.concatenate([[0], np.bincount(owner, minlength=owners).cumsum()])


def ranges(begin: Ints, count: Ints) -> Ints:
    """The ranges of `count` numbers from `begin`, one after another."""
    return np.repeat(begin - count.cumsum() + count, count) + np.arange(count.sum())


def distinct(values: Ints) -> Ints:
    """The same as `np.unique`, which since numpy 2.3 is far slower if there are many values."""
    in_order = np.sort(values, axis=None)
    return np.concatenate([in_order[:1], in_order[1:][in_order[1:] != in_order[:-1]]])


def absent(values: Ints, count: int) -> Ints:
    """The numbers from 0 up to `count` that are not among the values."""
    return np.flatnonzero(np.bincount(values, minlength=count) == 0)


def picked(values: Sequence[_Value], positions: Ints) -> list[_Value]:
    """The values at these positions, where the values are Python objects such as names."""
    return np.fromiter(values, object, len(values))[positions].tolist()


def argsort(key: NDArray[np.integer]) -> Ints:
    """A stable argsort along the last axis, several times as fast as numpy's or torch's.

    It sorts the keys with their places in the low bits, so the two together must fit 63 bits.
    """
    count = key.shape[-1]
    bits = count.bit_length()
    return np.sort(key.astype(np.int64, copy=False) << bits | np.arange(count)) & (1 << bits) - 1
