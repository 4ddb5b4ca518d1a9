"""One call of an operator, in the form that every back end takes."""

from dataclasses import dataclass, field, replace
from typing import Literal

from torch import Tensor

from fjsp_torch._kernels.batch import INPUTS
from fjsp_torch._ops.shop import Shop

Kernel = Literal["insa", "tsab", "tabu", "dispatch", "anneal", "smooth"]
PUBLIC_KERNELS = ("insa", "tsab", "tabu")  # those with a torch operator
SHOPS_KERNELS = (*PUBLIC_KERNELS, "dispatch")  # those that also take a batch of plain shops
PLAIN_KERNELS = (*SHOPS_KERNELS, "smooth")
RULED_KERNELS = ("insa", "tsab", "anneal")  # on the machines' orders: csrc/rules/
LIST_KERNELS = ("insa", "tsab", "dispatch", "anneal")  # on one list of the operations: csrc/list/
ENTRIES = (
    *PLAIN_KERNELS,
    *(f"ruled_{kernel}" for kernel in RULED_KERNELS),
    *(f"list_{kernel}" for kernel in LIST_KERNELS),
)


@dataclass(frozen=True)
class TsabParameters:
    """By default, the published ones."""

    steps: int = 2**31 - 1  # swaps in all
    tenure: int = 8  # length of the tabu list
    patience: int = 2500  # steps without a new best before a jump back
    memory: int = 5  # bests to jump back to
    decay: int = 400  # patience lost at each jump
    period: int = 100  # the longest cycle detected; 0 detects none


@dataclass(frozen=True, eq=False)
class Task:
    """All tensors are int32 and on the shop's device, but `halt` is on the host."""

    kernel: Kernel
    shop: Shop
    assignment: Tensor  # [batch, operations], machine of each
    order: Tensor | None = None  # [batch, operations]; machines take operations as they come in it
    moved: Tensor | None = None  # [batch] or [batch, moves]: to reinsert by INSA's rule, or -1
    seed: Tensor | None = None  # [batch]
    penalty: Tensor | None = None  # [options], in sixteenths of a tick, against taking each
    halt: Tensor | None = None  # [1]; set it from another thread to end the work early
    parameters: dict[str, int] = field(default_factory=dict)
    # [batch, operations], priorities; under rules [batch, 2 * operations + 2]: see list/queues.hpp
    # and, for an annealing, rules/steadiness.hpp.
    policy: Tensor | None = None
    window: Tensor | None = None  # [batch], the one that each schedules, if the shop is cut up
    side: Tensor | None = None  # [batch, operations], 0 in the period to anneal; less before it
    attendant: Tensor | None = None  # [batch, operations], as in `Schedules`
    # [batch, 2], a record and a leeway. With them, TSAB may end on a schedule that is not its best:
    # see `drifts_to` in csrc/tsab.hpp.
    drift: Tensor | None = None

    def of_group(self, group: slice) -> "Task":
        """The same for some of the candidates."""
        shop, common = self.shop, ["penalty", "halt"]
        if shop.is_batch:
            shop, common = shop.rows(group), ["halt"]
        given = {name: getattr(self, name) for name in INPUTS if name not in common}
        chosen = {name: rows[group] for name, rows in given.items() if rows is not None}
        return replace(self, shop=shop, **chosen)

    @property
    def entry(self) -> str:
        """The compiled kernel that suits the shop."""
        if self.shop.rules is None:
            return f"shops_{self.kernel}" if self.shop.is_batch else self.kernel
        takes_list = self.shop.is_listed or self.kernel not in RULED_KERNELS
        return f"{'list' if takes_list else 'ruled'}_{self.kernel}"
