"""Reduces an old plan to the record that a new plan carries in order to tell what has changed."""

import numpy as np

from fjsp_torch._formats.schedules.matching import UNKNOWN
from fjsp_torch._problem.earlier import EarlierPlan
from fjsp_torch._replan.old_plan import OldPlan


def earlier_plan(old: OldPlan) -> EarlierPlan:
    names = old.stated.named
    machine, is_lost = old.machine.copy(), old.machine == UNKNOWN
    lost, number = np.unique(np.array(names["machine"], object)[is_lost], return_inverse=True)
    machine[is_lost] = old.instance.num_machines + number
    return EarlierPlan(
        is_planned=old.is_planned,
        machine_names=(*old.instance.machine_names, *lost),
        machine=old.by_operation(machine),
        start=old.by_operation(old.start),
        end=old.by_operation(old.end),
        gone=old.gone,
        gone_orders=old.gone_orders,
    )
