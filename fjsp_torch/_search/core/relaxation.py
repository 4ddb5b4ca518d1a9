"""Start times on which the jobs and the machines have nearly agreed.

Alone, the jobs can easily be fitted into a horizon, and so can the machines. In turn, each side
takes the times nearest to the other's that suit it, while what they have disagreed on builds up as
a push (the alternating direction method of multipliers). Unlike dispatching, this sees the whole
horizon at once: it holds a job back, or leaves a machine idle, for the sake of what comes later.
"""

import numpy as np

from fjsp_torch._problem.arrays import Floats, Ints, argsort
from fjsp_torch._problem.instance import Instance

_MEMORY = 0.98  # the share of the push that lasts into the next round


class Relaxation:
    def __init__(self, instance: Instance, assignment: Ints) -> None:
        self._job, self._machine = instance.job, assignment
        self._ticks = instance.ticks_on(assignment).astype(float)
        self._weight = self._ticks + 1  # a long operation is harder to move
        length, load = (np.bincount(chain, self._ticks) for chain in (self._job, assignment))
        self.horizon = max(length.max(), load.max())
        # At first each job goes at an even pace through the whole horizon.
        done = self._ticks.cumsum() - self._ticks / 2 - (length.cumsum() - length)[self._job]
        self._middle = done * self.horizon / length.clip(1)[self._job]
        self._push = np.zeros_like(done)

    @property
    def middle(self) -> Ints:
        """[operations], the middle of each one's time. It never falls along a job."""
        apart = self._job << 32  # so that one running maximum serves all jobs
        return np.maximum.accumulate(self._middle.astype(np.int64) + apart) - apart

    def negotiate(self) -> None:
        """Let the machines and then the jobs move the times once, and update the push."""
        wanted = self._middle - self._push
        phase = (wanted / (self.horizon + 1) + 1).clip(0, 3)  # a push can take it past either end
        # By machine and then by time, which gets 24 bits of the key.
        queued = argsort(self._machine << 24 | (phase * 2**22).astype(np.int64))
        by_machines = np.empty_like(wanted)
        by_machines[queued] = self._fitted(wanted, self._machine, queued)
        self._middle = self._fitted(by_machines + self._push, self._job, slice(None))
        self._push = _MEMORY * self._push + by_machines - self._middle

    def _fitted(self, wanted: Floats, chain: Ints, order: Ints | slice) -> Floats:
        """Return the nearest middles at which each chain runs in order, within the horizon.

        Less the work before it, an operation's time is how long its chain has waited so far. That
        may only grow, which makes the nearest an isotonic regression.
        """
        from scipy import optimize  # slow to import, and only large shops need it

        chain, ticks = chain[order], self._ticks[order]
        work = np.bincount(chain, ticks)
        packed = ticks.cumsum() - ticks / 2 - (work.cumsum() - work)[chain]
        apart = 8 * self.horizon * chain  # so that one regression serves all chains
        waits = wanted[order] - packed + apart
        waited = optimize.isotonic_regression(waits, weights=self._weight[order]).x
        return packed + (waited - apart).clip(0, (self.horizon - work)[chain])
