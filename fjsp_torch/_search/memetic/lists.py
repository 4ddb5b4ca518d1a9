"""The annealing of a shop whose schedules are lists, as they are with operators or loads."""

import math
from dataclasses import replace

from fjsp_torch._ops.shop import Schedules
from fjsp_torch._problem.instance import rules_of
from fjsp_torch._search.core.context import Context
from fjsp_torch._search.core.evaluator import best_row, joined
from fjsp_torch._search.core.ruin_and_recreate import RuinAndRecreate, suits
from fjsp_torch._search.memetic.annealing import Annealing
from fjsp_torch._search.memetic.effort import Effort
from fjsp_torch._search.memetic.evolution import EvolutionParameters
from fjsp_torch._search.memetic.machines_first import Search, by_machines_first

# These are factors on the temperature. A choice of speeds is best led by prices, and shifts make
# any move shake much of what follows, so both need a lower one. A load changes many jobs' ends at
# once, so a sum with loads needs a higher one.
_COOL, _HOT = 0.4, 3.5
_THRIFTY = 2.5  # a factor on `search.thrift`, for a choice of speeds
_SHORT_LIST = 100  # operations
_BUDGET_OF_A_ROUND = 20  # one annealing gains little from more than this `Effort.scale`


class ListAnnealing(Annealing):
    def __init__(self, context: Context, parameters: EvolutionParameters, search: Search) -> None:
        rules, is_sum = rules_of(context.instance), context.progress.objective.is_sum
        has_speeds = bool(rules.crews.most_extra.any())
        has_breaks = rules.calendars.last_break_end or rules.operator_calendars.last_break_end
        factor = _COOL if has_speeds or has_breaks else _HOT if is_sum and rules.has_loads else 1
        thrift = parameters.thrift * (_THRIFTY if has_speeds else 1)
        parameters = replace(parameters, heat=parameters.heat * factor, thrift=thrift)
        super().__init__(context, parameters)
        self.relaxed_search = search
        # Crossing tears loads and choices of speed apart, more than a child's annealing can mend.
        # With people on shifts, a change to a list shakes all that follows it, unless it is short.
        is_shaky = rules.has_operators and has_breaks and self.shop.operations > _SHORT_LIST
        self.takes_timetable = bool(is_sum and is_shaky and suits(context.instance))
        self.crosses_well = not (has_speeds or is_sum)

    def start(self) -> Schedules:
        first = super().start()
        found = by_machines_first(self.context, self.relaxed_search)
        return best_row(joined([first, found])) if found else first

    def search(self) -> None:
        if not self.takes_timetable:
            return super().search()
        self.start()
        if self.progress.running:
            RuinAndRecreate(self.context).search()

    def evolve(self, first: Schedules, effort: Effort) -> None:
        if self.crosses_well or self.parameters.population or effort.scale == math.inf:
            super().evolve(first, effort)
        else:
            rounds = max(1, round(effort.scale / _BUDGET_OF_A_ROUND))
            self.anneal_alone(first, effort, rounds)
