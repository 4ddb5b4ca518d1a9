"""The classic dispatching rules, each as a priority for every operation."""

import torch
from torch import Tensor
from torch.nn.functional import pad

from fjsp_torch._ops.shop import BY_ARRIVAL, Shop
from fjsp_torch._ops.task import Task

RULES = ("spt", "mwkr", "mor", "fifo")
_PARTS = 720_720  # With this many parts to a tick, a mean of up to 16 durations is a whole number.


def dispatching_by(rule: str, shop: Shop) -> Task:
    """Gives a task with one candidate, or with one for each shop of a batch."""
    priority = torch.atleast_2d(_priority(rule, shop)).int()
    unassigned = torch.zeros_like(priority)
    # The rest of this kernel's policy is 0: no due dates, and no cost of waits or scarce machines.
    if shop.rules is not None:
        priority = pad(priority, (0, shop.operations + 2))
    return Task("dispatch", shop, unassigned, policy=priority)


def _priority(rule: str, shop: Shop) -> Tensor:
    """Gives each operation's priority, in a row for each shop. The least goes first."""
    options = shop.first_option.diff().long()
    if rule == "fifo":
        return torch.full_like(options, BY_ARRIVAL)
    if rule == "mor":
        return -_remaining(options.sign(), shop)
    if rule == "spt":
        return shop.of_options("amin")
    total, options = shop.of_options("sum"), options.clamp(min=1)
    mean = total // options * _PARTS + total % options * _PARTS // options
    # The work itself would not fit 32 bits, but its rank does.
    return (-_remaining(mean, shop)).argsort(stable=True).argsort()


def _remaining(amount: Tensor, shop: Shop) -> Tensor:
    """Gives for each operation the sum of its own amount and of those after it in its job."""
    before = pad(amount.cumsum(-1), (1, 0))
    past_job = shop.first_operation.long().gather(-1, (shop.job + 1).clamp(max=shop.jobs))
    return before.gather(-1, past_job) - before[..., :-1]
