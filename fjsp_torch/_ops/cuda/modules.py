"""The kernels come as two modules, each compiled, loaded and checked only when a shop needs it."""

from typing import Literal

from fjsp_torch._ops.shop import Shop
from fjsp_torch._ops.task import ENTRIES, PLAIN_KERNELS

Module = Literal["plain", "ruled"]  # csrc/cuda/plain.cu and ruled.cu


def module_for(shop: Shop) -> Module:
    return "plain" if shop.rules is None else "ruled"


def entries_of(module: Module) -> list[str]:
    return [entry for entry in ENTRIES if _is_ruled(entry) == (module == "ruled")]


def function_name(entry: str, shared: bool) -> str:
    """A kernel for rules has one function for both kinds of memory."""
    memory = "" if _is_ruled(entry) else "_shared" if shared else "_global"
    return f"fjsp_{entry}{memory}"


def _is_ruled(entry: str) -> bool:
    return entry not in PLAIN_KERNELS
