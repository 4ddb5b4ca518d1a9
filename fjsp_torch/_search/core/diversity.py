"""Chooses the survivors of a generation: the fittest that are far enough from each other."""

import numpy as np
import torch

from fjsp_torch._ops.shop import Schedules
from fjsp_torch._search.core.variation import midpoints

_SAMPLE = 128  # operations that a distance looks at, at least


def distances(schedules: Schedules) -> np.ndarray:
    """[batch, batch]: the share of operations on other machines, plus their shift in time."""
    count, operations = schedules.start.shape
    sample = slice(None, None, max(1, operations // _SAMPLE))
    machines, times = schedules.assignment[:, sample], midpoints(schedules)[:, sample]
    # Sums of whole numbers are exact in float64, on any device.
    sums = torch.stack([torch.pdist(machines.double(), 0), torch.pdist(times.double(), 1)])
    reassigned, shifted = sums.cpu().numpy() / machines.shape[1]
    makespan = max(1, int(schedules.makespan.min()))
    between = np.zeros((count, count))
    between[np.arange(count)[:, None] < np.arange(count)] = reassigned + 2 * shifted / makespan
    return between + between.T


def survivors(fitness: np.ndarray, between: np.ndarray, count: int, spacing: float) -> np.ndarray:
    """[count] indices, fittest first. When all the rest are too near, the farthest goes next.

    With a spacing that falls to zero as time runs out, this is the replacement of Constantino and
    Segura (2022): the population converges at the deadline, whenever that is.
    """
    by_fitness = fitness.argsort(kind="stable")
    between = between[by_fitness][:, by_fitness]
    nearest = np.full(len(fitness), np.inf)
    chosen = []
    for _ in range(min(count, len(fitness))):
        pick = (nearest > spacing).argmax()
        if nearest[pick] <= spacing:
            pick = nearest.argmax()
        chosen.append(pick)
        np.minimum(nearest, between[pick], out=nearest)
        nearest[pick] = -1
    return by_fitness[chosen]
