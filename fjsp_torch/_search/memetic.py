"""The population variant: children of two parents, each improved by a local search."""

from dataclasses import dataclass

from fjsp_torch._search.annealing import Annealing
from fjsp_torch._search.evolution import Evolution, EvolutionParameters
from fjsp_torch._search.run import Run, Search


@dataclass(frozen=True)
class Memetic(EvolutionParameters, Search):
    name: str = "memetic"

    def search(self, run: Run) -> None:
        self.evolution(run).search()

    def evolution(self, run: Run) -> Evolution:
        return (Evolution if run.shop.rules is None else Annealing)(run, self)

    @property
    def needs_compiled_kernels(self) -> bool:
        return True
