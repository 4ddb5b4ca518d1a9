"""Calls the ruin-and-recreate kernel, which is described in _ops/csrc/timetable/."""

from __future__ import annotations

import ctypes
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from fjsp_torch._kernels.host import HostShop
from fjsp_torch._kernels.library import library
from fjsp_torch._kernels.packing import records
from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.rules.declarations import WHOLE
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._problem.steadiness import Steadiness
from fjsp_torch._problem.timetable import Timetable
from fjsp_torch._problem.turns import Turns

ALWAYS = 0, 2**31 - 1  # This period covers all time.


class Draft(NamedTuple):
    """A plan in the kernel's own records. Nothing has checked it yet."""

    placements: Any  # [operations, fields of Placement]
    turns: Any  # [turns, 4]
    missed: int = 0  # the ticks by which it misses pins and longest waits
    sum: int = 0  # the objective's cost, if the objective is a sum
    moves: int = 0  # the number of moves that the kernel tried
    charge: float | None = 0  # the price of its reorderings, or None if it disturbs frozen work

    @classmethod
    def of(cls, plan: Timetable, is_sound: Bools) -> Draft:
        """The kernel will place anew the operations for which `is_sound` is false."""
        every, rules = np.arange(len(plan.start)), plan.rules
        passes = plan.end
        if rules.has_overlaps:
            share = np.full_like(every, WHOLE)
            feeding = rules.precedence.within[:, 0]
            share[feeding] = rules.overlap[feeding]
            passes = np.where(share < WHOLE, plan.first_share_done(every, share), passes)
        placements = records(
            "Placement",
            plan,
            passes=passes + rules.lag,
            is_sound=is_sound,
            is_reordered=[],
        )
        return cls(placements, np.column_stack(plan.turns).astype(np.int32))

    @property
    def machine(self) -> Any:
        return self.placements[:, 0]

    @property
    def start(self) -> Any:
        return self.placements[:, 1]

    @property
    def makespan(self) -> int:
        return int(self.placements[:, 2].max())

    def priced(self, steadiness: Steadiness | None) -> Draft:
        """Marks the reordered operations for the kernel, and sets the `charge` for them."""
        if not steadiness:
            return self
        placements = self.placements.copy()
        placements[:, -1] = is_reordered = steadiness.reordered(self.machine, self.start)
        charge = steadiness.charge(self.machine, self.start, is_reordered)
        return self._replace(placements=placements, charge=charge)

    def schedule(self, instance: Instance) -> Schedule:
        return Schedule(instance, self.machine, self.start, Turns(*self.turns.T.astype(np.int64)))


def spliced(drafts: Sequence[Draft], owner: Ints) -> Draft:
    """Takes each operation from the draft that `owner` names. The kernel checks the joins."""
    placements = np.stack([draft.placements for draft in drafts])[owner, np.arange(len(owner))]
    turns = np.concatenate([d.turns[owner[d.turns[:, 0]] == n] for n, d in enumerate(drafts)])
    return Draft(placements, turns[turns[:, 0].argsort(kind="stable")])


class _Request(ctypes.Structure):
    _fields_ = [
        *((name, ctypes.c_void_p) for name in ("placements", "turns", "guides", "outcome")),
        *((name, ctypes.c_int) for name in ("turn_count", "price", "opens", "closes", "unit")),
    ]


class Reinsertion:
    """The kernel for one shop. Several threads may call it at once."""

    def __init__(self, instance: Instance, objective: Objective, guides: Any, unit: int) -> None:
        self._shop, self._guides, self._unit = HostShop(instance, objective), guides, unit

    def improved(
        self,
        draft: Draft,
        seed: int,
        period: tuple[int, int] = ALWAYS,
        *,
        halt: int,
        price: int,
        **figures: int,
    ) -> Draft | None:
        """Gives the improved draft, or None if the kernel could not complete it.

        Only the work within `period` changes. `halt` is the address of the flag that ends the
        search, and `figures` are further fields of the batch.
        """
        room = max(self._shop.room.turns, 2 * len(draft.turns))
        placements, turns = draft.placements.copy(), np.resize(draft.turns, (room, 4))
        outcome, seeds = np.zeros(3, np.int64), np.array([seed], np.int32)
        batch = self._shop.batch(seed=seeds.ctypes.data, halt=halt, turns=room, **figures)
        arrays = placements, turns, self._guides, outcome
        request = _Request(
            *(a.ctypes.data for a in arrays), len(draft.turns), price, *period, self._unit
        )
        count = library().fjsp_reinsert(ctypes.byref(batch), ctypes.byref(request))
        return None if count < 0 else Draft(placements, turns[:count], *outcome.tolist())
