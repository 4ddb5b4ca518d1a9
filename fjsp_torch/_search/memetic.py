"""The population variant."""

from dataclasses import dataclass

from fjsp_torch._search.meta2 import Meta2


@dataclass(frozen=True)
class Memetic(Meta2):
    name: str = "memetic"
