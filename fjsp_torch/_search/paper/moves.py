"""The paper's moves. A move is an option, which puts its operation on its machine.

`assignment` is a batch of one.
"""

import torch
from torch import Tensor

from fjsp_torch._ops.shop import Shop


def adjacent_options(shop: Shop, assignment: Tensor) -> Tensor:
    """Marks the options of each operation's next higher and next lower eligible machine."""
    taken = shop.option_of(assignment[0]).take(shop.option_operation)
    return (torch.arange(shop.options, device=shop.device) - taken).abs() == 1


def reassigned(shop: Shop, assignment: Tensor, moves: Tensor) -> Tensor:
    """Gives [moves, operations], a changed `assignment` for each of `moves`, [moves, 1]."""
    copies = assignment.expand(len(moves), -1)
    return copies.scatter(1, shop.option_operation.take(moves), shop.option_machine.take(moves))
