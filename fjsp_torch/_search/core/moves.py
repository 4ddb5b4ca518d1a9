"""The upper level's moves. A move is a row of options, each putting its operation on its machine.

`assignment` and `schedule` are batches of one.
"""

import torch
from torch import Tensor

from fjsp_torch._ops.shop import Schedules, Shop

_TIME_BITS = 30  # hold any start: see limits.py


def adjacent_options(shop: Shop, assignment: Tensor) -> Tensor:
    """[options], true for each operation's next higher and next lower eligible machine."""
    taken = shop.option_of(assignment[0]).take(shop.option_operation)
    return (torch.arange(shop.options, device=shop.device) - taken).abs() == 1


def critical_options(shop: Shop, schedule: Schedules, taken: Tensor) -> Tensor:
    """[options], true for each critical operation's other machines."""
    length = schedule.start + shop.option_ticks.take(taken) + schedule.tail
    return (length == schedule.makespan).take(shop.option_operation).index_fill_(0, taken, False)


def transfers(options: Tensor) -> Tensor:
    """[options, 2]. Each option stands twice, so that transfers and exchanges share a tensor."""
    return options[:, None].expand(-1, 2)


def exchanges(shop: Shop, schedule: Schedules, options: Tensor) -> Tensor:
    """[moves, 2]: an option, and one that takes another operation the opposite way.

    Of the operations that could go that way, the partners are the last to start before the
    option's own and the first to start after it.
    """
    origin = schedule.assignment.take(shop.option_operation).long()
    route = origin * shop.machines + shop.option_machine
    back = (shop.option_machine.long() * shop.machines + origin).take(options)
    start = schedule.start.take(shop.option_operation)
    keys, by_key = (route << _TIME_BITS | start).sort(stable=True)
    after = torch.searchsorted(keys, back << _TIME_BITS | start.take(options))
    partners = by_key.take(torch.stack([after - 1, after], 1).clamp_(0, shop.options - 1))
    return torch.stack([transfers(options), partners], 2)[route.take(partners) == back[:, None]]


def reassigned(shop: Shop, assignment: Tensor, moves: Tensor) -> Tensor:
    """[moves, operations], a copy of `assignment` with each move made."""
    copies = assignment.expand(len(moves), -1)
    return copies.scatter(1, shop.option_operation.take(moves), shop.option_machine.take(moves))
