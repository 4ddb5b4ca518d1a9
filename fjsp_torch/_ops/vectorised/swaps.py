"""TSAB's neighbourhood, N5: swaps at the ends of the blocks of one critical path."""

import torch
from torch import Tensor
from torch.nn.functional import pad

from fjsp_torch._ops.vectorised.graph import Graph
from fjsp_torch._ops.vectorised.paths import follow
from fjsp_torch._ops.vectorised.rows import Rows


class Swaps(Rows):
    """A column for each arc of the critical path, from its end back; `offered` marks the swaps.

    The path takes the job arc on ties. So wherever it takes a machine arc, the job predecessor
    ends earlier and cannot be reached from that arc's start: reversing it closes no cycle, even
    among zero durations.
    """

    def __init__(self, graph: Graph) -> None:
        machine_prev, machine_next = graph.machine_neighbours()
        head = graph.end - graph.duration
        waits_for_machine = head > graph.end[:, graph.common.job_prev]
        cause = machine_prev.where(waits_for_machine, graph.common.job_prev)
        path = follow(cause.where(head > 0, graph.sentinel), graph.final_operation())
        self.later, self.earlier = path[:, :-1], path[:, 1:]

        in_block = waits_for_machine.gather(1, path)
        # Neither the last block's last pair nor the first block's first can shorten the path.
        last_pair = pad(~in_block[:, :-2], (1, 0))
        first_pair = ~in_block[:, 1:] & (head.gather(1, self.earlier) > 0)
        self.offered = in_block[:, :-1] & (last_pair | first_pair)
        self.estimate = self._estimate(
            graph, machine_prev.gather(1, self.earlier), machine_next.gather(1, self.later)
        )

    def _estimate(self, graph: Graph, before: Tensor, after: Tensor) -> Tensor:
        """Gives the longest path through either operation after the swap (Taillard, 1994)."""
        earlier, later = self.earlier, self.later
        later_head = torch.maximum(graph.job_head(later), graph.end.gather(1, before))
        later_end = later_head + graph.duration.gather(1, later)
        earlier_tail = torch.maximum(graph.job_tail(earlier), graph.remain.gather(1, after))
        earlier_remain = graph.duration.gather(1, earlier) + earlier_tail
        return torch.maximum(
            later_end + graph.job_tail(later),
            torch.maximum(graph.job_head(earlier), later_end) + earlier_remain,
        )


def swap(graph: Graph, earlier: Tensor, later: Tensor) -> None:
    """Exchanges two neighbours on a machine. Both are [batch, 1]."""
    line = graph.line
    graph.line = torch.where(line == earlier, later, torch.where(line == later, earlier, line))
    graph.refresh()
