"""Which operations a new plan takes out of the places that an earlier plan gave them."""

from bisect import bisect_right

import numpy as np

from fjsp_torch._problem.arrays import Bools, Ints


def reordered(old_machine: Ints, old_start: Ints, machine: Ints, start: Ints) -> Bools:
    """The fewest operations that must be picked up to turn the old work lists into the new ones.

    These are the operations that change their machine, and on each machine those outside the
    longest run that is still in its old order. Sliding in time does not count.
    """
    is_moved = old_machine != machine
    stays = np.flatnonzero(~is_moved)
    stays = stays[np.lexsort((old_start[stays], start[stays], machine[stays]))]
    on, was = machine[stays], old_start[stays]
    for shuffled in np.unique(on[1:][(np.diff(on) == 0) & (np.diff(was) < 0)]):
        its = slice(*on.searchsorted([shuffled, shuffled + 1]))
        is_moved[np.delete(stays[its], _longest_rising_run(was[its].tolist()))] = True
    return is_moved


def _longest_rising_run(values: list[int]) -> list[int]:
    """The places of a longest subsequence that never falls."""
    least_ends: list[int] = []  # the least last value of a run of each length
    lengths = []  # of the longest run that leads up to each value
    for value in values:
        lengths.append(length := bisect_right(least_ends, value))
        least_ends[length : length + 1] = [value]
    run: list[int] = []
    for place in reversed(range(len(values))):
        if lengths[place] == len(least_ends) - len(run) - 1:
            run.append(place)
    return run
