"""INSA (Nowicki and Smutnicki, 1996): builds machine queues one insertion at a time.

An operation awaits its turn in the line, behind its machine's queue but with no arc from it.
"""

import torch
from torch import Tensor
from torch.nn.functional import pad

from fjsp_torch._ops.task import Task
from fjsp_torch._ops.vectorised.graph import Graph


def insa(task: Task) -> Graph:
    """Sequences the machines from scratch, or reinserts `moved` into the task's order."""
    if task.order is None:
        order = turns = _turns(task)
        turn = torch.ones_like(order)
    else:
        order = task.order.long()
        turns = torch.full_like(order[:, :1], -1) if task.moved is None else task.moved
        turns = turns.reshape(len(order), -1)
        turns = turns.masked_fill((turns[:, :, None] == turns[:, None]).tril(-1).any(2), -1)
        numbers = torch.arange(1, turns.shape[1] + 1, device=order.device)
        turn = ((order[:, :, None] == turns[:, None]) * numbers).sum(2)  # 0 if it keeps its place
    waiting = turn > 0

    machine = task.assignment.long()
    by_machine = (machine.gather(1, order) << 32 | turn).argsort(dim=1, stable=True)
    line = order.gather(1, by_machine)
    machine_at = machine.gather(1, line).contiguous()
    front = torch.searchsorted(machine_at, machine_at)  # the first place of each place's machine
    ahead = torch.arange(line.shape[1], device=line.device) - front
    graph = Graph(task, line, machine_arc=(ahead > 0) & ~waiting.gather(1, by_machine))

    # Insertions shift only those already queued, so each waits in one place until its turn.
    # A turn of -1 falls to the first place, where there is nothing to choose.
    places = line.argsort(1).gather(1, turns.long().clamp(min=0)).where(turns >= 0, 0)
    for place in places.T[:, :, None]:
        _insert(graph, place, front.gather(1, place))
    return graph


def _turns(task: Task) -> Tensor:
    """Gives the order of insertion: the longest job, then the others by falling duration."""
    shop = task.shop
    duration = shop.ticks_on(task.assignment).long()
    job_length = pad(duration.cumsum(1), (1, 0))[:, shop.first_operation.long()].diff()
    in_longest = shop.job == job_length.argmax(1, keepdim=True)
    urgency = duration.masked_fill(in_longest, torch.iinfo(duration.dtype).max)
    return urgency.argsort(dim=1, descending=True, stable=True)


def _insert(graph: Graph, place: Tensor, front: Tensor) -> None:
    """Queues the operation at `place` among those from `front` on. Both are [batch, 1]."""
    operation = graph.line.gather(1, place)
    # Gap g lies just before place g. Shorter queues repeat their last gap.
    steps = torch.arange(int((place - front).max()) + 1, device=place.device)
    gaps = torch.minimum(front + steps, place)
    queue = graph.line.gather(1, gaps)
    chosen = gaps.gather(1, _best_gap(graph, operation, queue.where(gaps < place, graph.sentinel)))

    graph.line.scatter_(1, gaps, queue.gather(1, gaps - front - (gaps > chosen).long()))
    graph.line.scatter_(1, chosen, operation)
    graph.machine_arc.scatter_(1, place, place > front)
    graph.refresh(only_longer=True)


def _best_gap(graph: Graph, operation: Tensor, after: Tensor) -> Tensor:
    """Gives the gap with the shortest path through the operation, and the earliest on ties.

    `after` is [batch, gaps], the operation that follows each gap.
    """
    before = pad(after[:, :-1], (1, 0), value=graph.sentinel)
    head = torch.maximum(graph.job_head(operation), graph.end.gather(1, before))
    tail = torch.maximum(graph.job_tail(operation), graph.remain.gather(1, after))
    is_repeat = pad(after[:, :-1] == graph.sentinel, (1, 0))
    never = torch.iinfo(head.dtype).max
    length = (head + tail).masked_fill(is_repeat, never)
    gap = length.argmin(1, keepdim=True)

    # No cycle may close. A gap after a successor of the operation never beats the gap before that
    # successor. A gap before a predecessor can tie with the next, but only over a zero duration.
    follower = after.gather(1, gap)
    if ((graph.duration.gather(1, follower) == 0) & (follower != graph.sentinel)).any():
        too_early = graph.leading_to(operation).gather(1, after)
        gap = length.masked_fill(too_early, never).argmin(1, keepdim=True)
    return gap
