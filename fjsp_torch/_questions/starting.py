"""Applies `init`, `now` and `progress` to any version of the shop, as the start of a question."""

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
    dates: str | None = None  # the option `read.dates`

    def of(self, shop: Instance) -> Resumed | None:
        """Gives the first plan that `solve` would make."""
        require_instance(shop)
        return resumed(shop, self.init, self.now, self.dates, self.progress)


def first_plan(first: Resumed) -> Schedule:
    """Gives the first plan, in a shop that remembers `init` so that changes can be listed."""
    plan = first.schedule
    if not (first.old and first.old.is_planned.any() and plan.instance._past):
        return plan
    return replace(plan, instance=replace(plan.instance, _earlier=earlier_plan(first.old)))
