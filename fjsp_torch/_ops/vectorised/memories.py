"""What TSAB remembers: its latest swaps, its latest best schedules, and where it has been."""

import torch
from torch import Tensor

from fjsp_torch._ops.vectorised.rows import Rows


class TabuList(Rows):
    """Machine arcs that may not be reversed."""

    def __init__(self, like: Tensor, tenure: int) -> None:
        self.arcs = like.new_full((len(like), tenure), -1)  # the oldest first

    def wait(self, earlier: Tensor, later: Tensor) -> Tensor:
        """Gives how many entries must leave the list before each swap is free: [batch, swaps]."""
        listed = _arc(earlier, later)[:, :, None] == self.arcs[:, None, :]
        return (listed * (self._entries() + 1)).amax(2)

    def age(self, entries: Tensor) -> None:
        """Pushes out the oldest `entries`, which is [batch, 1], by repeating the newest."""
        newest = self.arcs.shape[1] - 1
        self.arcs = self.arcs.gather(1, (self._entries() + entries).clamp(max=newest))

    def forbid(self, earlier: Tensor, later: Tensor) -> None:
        self.arcs = torch.cat([self.arcs[:, 1:], _arc(earlier, later)], dim=1)

    def _entries(self) -> Tensor:
        return torch.arange(self.arcs.shape[1], device=self.arcs.device)


def _arc(earlier: Tensor, later: Tensor) -> Tensor:
    return earlier << 32 | later


class Bests(Rows):
    """A ring of the latest best schedules, each with its tabu list and the swaps tried from it.

    A swap is named by the later of its two operations. `rows` is always a mask, [batch].
    """

    def __init__(self, line: Tensor, tabu: Tensor, size: int) -> None:
        self.size = size
        entries = (len(line), max(size, 1))
        self.line = line.new_zeros(*entries, line.shape[1])
        self.tabu = tabu.new_zeros(*entries, tabu.shape[1])
        self.tried = torch.zeros_like(self.line, dtype=torch.bool)
        self.count = line.new_zeros(len(line))
        self.top = line.new_zeros(len(line))  # the newest entry, before it wraps round

    def push(self, rows: Tensor, line: Tensor, tabu: Tensor) -> None:
        self.top += rows
        self.count = (self.count + rows).clamp(max=self.size)
        newest = self._newest(rows)
        self.line[newest], self.tabu[newest], self.tried[newest] = line[rows], tabu[rows], False

    def pop(self, rows: Tensor) -> None:
        self.top -= rows.long()
        self.count -= rows.long()

    def restore(self, rows: Tensor, line: Tensor, tabu: Tensor) -> None:
        newest = self._newest(rows)
        line[rows], tabu[rows] = self.line[newest], self.tabu[newest]

    def mark_tried(self, rows: Tensor, later: Tensor) -> None:
        self.tried[(*self._newest(rows), later[rows, 0])] = True

    def was_tried(self, rows: Tensor, later: Tensor) -> Tensor:
        """Marks the swaps tried from the newest best, as [batch, swaps]. Only `rows` get marks."""
        tried = torch.zeros_like(later, dtype=torch.bool)
        tried[rows] = self.tried[self._newest(rows)].gather(1, later[rows])
        return tried

    def _newest(self, rows: Tensor) -> tuple[Tensor, Tensor]:
        return rows.nonzero()[:, 0], self.top[rows] % self.line.shape[1]


class CycleDetector(Rows):
    """Every 2 * period idle steps, the makespan and the tabu list are saved as a landmark.

    A search that passes it twice before the next is saved has gone twice round a cycle of at most
    that period.
    """

    def __init__(self, tabu: Tensor, period: int) -> None:
        self.period = period
        self.landmark = tabu.new_zeros(len(tabu), 1 + tabu.shape[1])
        self.returns = tabu.new_zeros(len(tabu))

    def is_cycling(self, idle: Tensor, makespan: Tensor, tabu: Tensor) -> Tensor:
        if self.period == 0:
            return torch.zeros_like(idle, dtype=torch.bool)
        here = torch.cat([makespan[:, None], tabu], dim=1)
        returns = self.returns + (here == self.landmark).all(1)
        renew = idle % (2 * self.period) == 0
        self.landmark = here.where(renew[:, None], self.landmark)
        self.returns = returns.masked_fill(renew, 0)
        return (idle > 0) & (returns == 2)
