"""The array types of the model, and the few things that numpy lacks for them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Ticks = NDArray[Any]  # integers, or Decimals where someone else's times fall between our ticks


def firsts(owner: Ints, owners: int) -> Ints:
    """[owners + 1], where each owner's entries begin once they are sorted by owner."""
    return np.concatenate([[0], np.bincount(owner, minlength=owners).cumsum()])


def ranges(begin: Ints, count: Ints) -> Ints:
    """The ranges of `count` numbers from `begin`, one after another."""
    return np.repeat(begin - count.cumsum() + count, count) + np.arange(count.sum())
