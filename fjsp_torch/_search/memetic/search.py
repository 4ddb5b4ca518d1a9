"""The population variant: children of two parents, each improved by a local search."""

from dataclasses import dataclass

from fjsp_torch._search.core.context import Context, Search
from fjsp_torch._search.memetic.annealing import Annealing
from fjsp_torch._search.memetic.evolution import Evolution, EvolutionParameters
from fjsp_torch._search.memetic.lists import ListAnnealing


@dataclass(frozen=True)
class Memetic(EvolutionParameters, Search):
    def search(self, context: Context) -> None:
        self._evolve(context)

    def _evolve(self, context: Context) -> None:
        self._evolution(context).search()

    def rehearse(self, context: Context) -> None:
        self._evolution(context).rehearse()

    def _evolution(self, context: Context) -> Evolution:
        if context.shop.is_listed:
            return ListAnnealing(context, self, self._evolve)
        return (Evolution if context.shop.rules is None else Annealing)(context, self)

    @property
    def needs_compiled_kernels(self) -> bool:
        return True
