"""A shop as numpy arrays, in the form that the kernels which run only on the host take."""

from typing import Any

import numpy as np

from fjsp_torch._kernels.batch import BatchLayout
from fjsp_torch._kernels.packing import packed, room_for
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.objective import Objective


class HostShop:
    def __init__(self, instance: Instance, objective: Objective) -> None:
        names = ("first_operation", "first_option", "option_machine", "option_ticks")
        self._arrays = {name: getattr(instance, name).astype(np.int32) for name in names}
        self._arrays["rules"] = packed(instance, objective, with_prices=False)
        self.room = room_for(instance)
        self._sizes = {
            "jobs": instance.num_jobs,
            "operations": instance.num_operations,
            "options": len(instance.option_machine),
            "machines": instance.num_machines,
            "resources": self.room.resources,
        }

    def batch(self, **fields: Any) -> BatchLayout:
        """Gives a batch of one candidate.

        The further `fields` are numbers and addresses. The caller must keep their memory alive.
        """
        addresses = {name: array.ctypes.data for name, array in self._arrays.items()}
        return BatchLayout(**addresses, **self._sizes, candidates=1, **fields)
