"""The kernels come as modules, each compiled, loaded and checked only when a shop needs it."""

from typing import Literal

from fjsp_torch._ops.shop import Shop
from fjsp_torch._ops.task import ENTRIES, PLAIN_KERNELS, SHOPS_KERNELS

Module = Literal["plain", "ruled", "shops", "walks"]  # each has its .cu file in csrc/cuda/


def module_for(shop: Shop) -> Module:
    return "ruled" if shop.rules is not None else "shops" if shop.is_batch else "plain"


def entries_of(module: Module) -> list[str]:
    if module == "walks":
        return ["walks"]
    if module == "shops":
        return [f"shops_{kernel}" for kernel in SHOPS_KERNELS]
    return [entry for entry in ENTRIES if (entry in PLAIN_KERNELS) == (module == "plain")]


def function_name(entry: str, shared: bool) -> str:
    """Only a kernel for one plain shop has a function for each kind of memory."""
    memory = "" if entry not in PLAIN_KERNELS else "_shared" if shared else "_global"
    return f"fjsp_{entry}{memory}"
