"""Converting a transfer batch into the share of a step that is done before the next can start."""

from collections.abc import Container
from decimal import ROUND_FLOOR, Decimal
from itertools import pairwise

from fjsp_torch._formats.place import quoted
from fjsp_torch._formats.tables.shop.facts import Facts
from fjsp_torch._formats.tables.shop.steps import Job
from fjsp_torch._formats.tables.shop.work import Timing
from fjsp_torch._formats.tables.table import Reading

_FINEST = Decimal("1e-9")


def add_overlaps(jobs: list[Job], ovens: Container[str], facts: Facts, reading: Reading) -> None:
    """Set each step's overlap. It holds for all machines, so the largest share is taken.

    The share is rounded down, because the model rounds the work that it stands for up to whole
    ticks.
    """
    table = facts.table
    if "transfer_batch" not in table.columns:
        return
    heading, uncounted = quoted(table.heading("transfer_batch")), None
    for order, steps in jobs:
        for step, following in pairwise(steps):
            batch, recipe = step.settings.transfer_batch, step.recipe
            if not batch:
                continue
            if not (quantity := facts.work.stated_quantity(order, recipe.operation.rows[0])):
                uncounted = uncounted or recipe.operation.rows[0]
            elif any(machine in ovens for machine in [*step.times, *following.times]):
                reading.account.left_out.append(f"{heading} into and out of an oven's loads")
            elif batch < quantity:
                timings = [recipe.timings[machine] for machine in step.times]
                timings += [timing for some in recipe.speeds.values() for timing in some.values()]
                share = max(_share(timing, batch, quantity) for timing in timings)
                step.overlap = max(share.quantize(_FINEST, ROUND_FLOOR), _FINEST)
    if uncounted:
        fault = table.place.row(uncounted).error(
            f"{heading} counts pieces, but no quantity is given"
        )
        reading.leave_out(fault, f"{heading} there")


def _share(timing: Timing, batch: Decimal, quantity: Decimal) -> Decimal:
    """Return the share of the work up to the first `batch` pieces, including the setup.

    A duration for the whole lot is spread evenly over its pieces.
    """
    if not (whole := timing.of(quantity)):
        return batch / quantity
    if timing.each or timing.batch:
        return (timing.of(batch) - timing.cleanup) / whole
    return (timing.setup + timing.lot * batch / quantity) / whole
