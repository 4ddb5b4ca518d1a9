"""A small population for each of many plain shops. One kernel call serves a generation of all.

In a small shop, the Python around a generation takes as long as its tabu search. Here the shops
share it. They also share their random numbers, so that no shop's result depends on the others.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor

from fjsp_torch._ops.backend import Backend
from fjsp_torch._ops.checks import LARGEST
from fjsp_torch._ops.shops import Shops
from fjsp_torch._ops.task import Kernel, Task
from fjsp_torch._problem.arrays import Ints, argsort
from fjsp_torch._search.core.penalties import Costs

MEMBERS = 10
# The members' thrifts are spread over this range, since shops differ in what suits them.
_THRIFTS = 0.15, 3.0
_WHOLE = 64  # A share of 1 has this many parts.
_LAST = 2**40  # This time lies after any other.


class Members(NamedTuple):
    assignment: Ints  # [shops, members, operations]
    start: Ints  # [shops, members, operations]
    tail: Ints  # [shops, members, operations]
    makespan: Ints  # [shops, members]

    @property
    def midpoints(self) -> Ints:
        """Twice the middle of the time in which each operation can run."""
        return self.start + self.makespan[..., None] - self.tail

    def of(self, shops: np.ndarray) -> "Members":
        return Members(*(part[shops] for part in self))

    def replaced_by(self, children: "Members") -> "Members":
        """Works in place. A child can replace only its mother, which keeps the members diverse."""
        wins = children.makespan <= self.makespan
        for ours, theirs in zip(self, children, strict=True):
            ours[wins] = theirs[wins]
        return self


class Populations:
    """`live` always holds the positions of the shops to work on. `Members` has a row for each."""

    def __init__(
        self, shops: Shops, costs: list[Costs], backend: Backend, halt: Tensor, steps: int
    ) -> None:
        self._shop, self._costs = shops._on(backend.device), costs
        self._backend, self._halt, self._steps = backend, halt, steps
        self._job = self._shop.job.clamp(max=self._shop.jobs - 1).cpu().numpy()
        self._is_padding = self._shop.is_padding.cpu().numpy()

    def founders(self, live: Ints, rng: Generator) -> Members:
        """Dispatches the first members by random priorities. A halt does not interrupt this."""
        priority = rng.integers(LARGEST, size=(self._shop.operations, MEMBERS)).T
        policy = np.broadcast_to(priority, (len(live), *priority.shape))
        return self._run(self._task("dispatch", live, assignment=policy, policy=policy))

    def offspring(self, live: Ints, parents: Members, rng: Generator, crossed: bool) -> Members:
        """Runs a tabu search from a child of each member, or from the member if not `crossed`."""
        seed = np.tile(rng.integers(LARGEST, size=MEMBERS), (len(live), 1))
        thrift, tenure = (
            rng.permutation(np.geomspace(*_THRIFTS, MEMBERS))[:, None],
            int(rng.integers(1, 3)),
        )
        penalty = np.zeros((len(live), MEMBERS, self._shop.options), np.int32)
        for row, (shop, makespan) in enumerate(zip(live, parents.makespan.min(1), strict=True)):
            own = self._costs[shop].penalties(1, makespan)
            penalty[row, :, : len(own)] = np.minimum(thrift * own, 2**30)
        assignment, time = parents.assignment, parents.midpoints
        if crossed:
            assignment, time = self._crossed(live, parents, rng)
        order = argsort(np.where(self._is_padding[live, None], _LAST, time))
        task = self._task(
            "tabu", live, assignment=assignment, order=order, seed=seed, penalty=penalty
        )
        parameters = {"steps": self._steps, "tenure": tenure}
        return self._run(replace(task, parameters=parameters, halt=self._halt))

    def _crossed(self, live: Ints, mothers: Members, rng: Generator) -> tuple[Ints, Ints]:
        """Gives the children's machines and times. Some are crossed by job, and some blended."""
        father = (np.arange(MEMBERS) + rng.integers(1, MEMBERS, MEMBERS)) % MEMBERS
        share = rng.integers(_WHOLE // 4, 3 * _WHOLE // 4, (MEMBERS, 1), endpoint=True)
        is_by_job = rng.random((MEMBERS, 1)) < 0.5
        # This is drawn last and job by job, so that more padding changes no other draw.
        from_mother = share > rng.integers(_WHOLE, size=(self._shop.jobs, MEMBERS)).T
        weight = np.where(is_by_job, _WHOLE * from_mother, share)[:, self._job[live]].swapaxes(0, 1)
        middle = mothers.midpoints
        time = weight * middle + (_WHOLE - weight) * middle[:, father]
        takes_mother = (weight == _WHOLE) | (time < 2 * weight * mothers.makespan[..., None])
        return np.where(takes_mother, mothers.assignment, mothers.assignment[:, father]), time

    def _task(self, kernel: Kernel, live: Ints, **inputs: np.ndarray) -> Task:
        """The inputs are [shops, members, ...]."""

        def tensor(array: np.ndarray) -> Tensor:
            return torch.from_numpy(array.astype(np.int32)).flatten(0, 1).to(self._shop.device)

        tensors: dict[str, Any] = {name: tensor(array) for name, array in inputs.items()}
        return Task(kernel, self._shop.rows(tensor(live[:, None].repeat(MEMBERS, 1))), **tensors)

    def _run(self, task: Task) -> Members:
        found = (part.cpu().numpy().astype(np.int64) for part in self._backend.run(task)[:4])
        return Members(*(part.reshape(-1, MEMBERS, *part.shape[1:]) for part in found))
