"""Where a question starts from: `init`, `now` and `progress`, for any version of the shop."""

from dataclasses import dataclass, replace

from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._replan.earlier import earlier_plan
from fjsp_torch._replan.resuming import Resumed, resumed
from fjsp_torch._search.driver.options import require_instance


@dataclass(frozen=True)
class Start:
    init: object
    now: object
    progress: str
    dates: str | None = None  # whether the day comes first in them

    def of(self, shop: Instance) -> Resumed | None:
        """A first plan, as `solve` would make it."""
        require_instance(shop)
        return resumed(shop, self.init, self.now, self.dates, self.progress)


def first_plan(first: Resumed) -> Schedule:
    """Its shop remembers `init`, so that any plan of that shop can tell what it has changed."""
    plan = first.schedule
    if not (first.old and first.old.is_planned.any() and plan.instance._past):
        return plan
    return replace(plan, instance=replace(plan.instance, _earlier=earlier_plan(first.old)))
