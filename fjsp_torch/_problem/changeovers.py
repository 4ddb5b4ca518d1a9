"""The working time that a machine needs between operations of two families."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fjsp_torch._problem.arrays import Ints

# In an entry this means all machines or any family. As a machine's family, it means none yet.
ANY = -1
# So many bits hold any family, as there are no more families than operations and machines.
_BITS = 22


@dataclass(frozen=True, eq=False)
class Changeovers:
    """The entries as they were given. A table of all pairs of families would be too large."""

    entries: Ints  # [entries, 4]: machine, from, to and ticks, each overruling those before it
    exempt: tuple[int, ...] = ()  # the machines to which no entry applies

    @classmethod
    def of(cls, given: Ints, exempt: tuple[int, ...] = ()) -> Changeovers:
        """Rank entries, so that one that names more wins, and among equals the later one."""
        _, latest = np.unique(_key(*given[::-1, :3].T), return_index=True)
        kept = given[np.sort(len(given) - 1 - latest)]
        return cls(kept[(kept[:, :3] != ANY).sum(1).argsort(kind="stable")], exempt)

    def scaled(self, factor: int) -> Changeovers:
        return replace(self, entries=self.entries * np.array([1, 1, 1, factor], np.int64))

    def __bool__(self) -> bool:
        return bool(self.entries[:, 3].any())

    def ticks(self, machine: Ints, before: Ints, after: Ints) -> Ints:
        """The changeover times from `before` to `after` on `machine`. The arrays broadcast."""
        machine, before, after = np.broadcast_arrays(machine, before, after)
        winner = np.full(machine.shape, -1)
        keys, entry = self.by_key
        for names_machine, names_before, names_after in self.kinds:
            wanted = _key(
                np.where(names_machine, machine, ANY),
                np.where(names_before, before, ANY),
                np.where(names_after, after, ANY),
            )
            place = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
            applies = (keys[place] == wanted) & ((before != after) | (names_before & names_after))
            winner = np.maximum(winner, np.where(applies, entry[place], -1))
        needs_none = (before == ANY) | np.isin(machine, self.exempt)
        return self._ticks_or_none[np.where(needs_none, -1, winner)]

    def longest_into(self, families: int) -> Ints:
        """[families], an upper limit on the time of a changeover to each family."""
        longest = np.zeros(families + 1, np.int64)
        np.maximum.at(longest, self.entries[:, 2], self.entries[:, 3])
        return np.maximum(longest[:-1], longest[ANY])

    @cached_property
    def kinds(self) -> Ints:
        """[kinds, 3], the combinations of machine, from and to that entries name."""
        codes = np.unique((self.entries[:, :3] != ANY) @ [4, 2, 1])
        return (codes[:, None] & [4, 2, 1]) > 0

    @cached_property
    def by_key(self) -> tuple[Ints, Ints]:
        """The entries' keys and positions, sorted by machine, from and to."""
        keys = _key(*self.entries[:, :3].T)
        entry = keys.argsort()
        return keys[entry], entry

    @cached_property
    def _ticks_or_none(self) -> Ints:
        return np.append(self.entries[:, 3], 0)


def _key(machine: Ints, before: Ints, after: Ints) -> Ints:
    return ((machine + 1) << _BITS | before + 1) << _BITS | after + 1
