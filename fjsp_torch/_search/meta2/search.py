"""Many tabu searches over assignments, advanced as one batch, that restart from a shared elite."""

from dataclasses import dataclass, replace

from fjsp_torch._ops.shop import Schedules
from fjsp_torch._search.core.context import Context, Search
from fjsp_torch._search.core.evaluator import best_row
from fjsp_torch._search.core.large import is_large, search_large
from fjsp_torch._search.core.population import Population
from fjsp_torch._search.core.start import good_start
from fjsp_torch._search.core.variation import Candidates, random_candidates, shaken
from fjsp_torch._search.core.windows import Windows
from fjsp_torch._search.meta2.walks import WalkParameters, Walks

_LEAST_WIDTH = 128  # candidates in an iteration, and their number when no clock may decide
_MOST_WALKS = 1024  # choosing survivors takes time with the square of their number
_FULL_WIDTH_OPERATIONS = 1000  # a larger shop gets fewer, and walks that start near each other
_WALKS_PER_MEMBER, _LEAST_MEMBERS = 3, 6
_DIVERSITY = 0.4
_SHAKEN_JOBS = 2
# How many times its usual effort the lower level spends before a walk, and in place of one.
_START_DEPTH, _LONE_DEPTH = 40, 100
# The same in a window, where it follows the reinsertion of some operations drawn at random.
_WINDOW_DEPTH, _LONE_WINDOW_DEPTH, _REINSERTED = 4, 120, 30
_WINDOW_ITERATIONS = 10


@dataclass(frozen=True)
class Meta2(WalkParameters, Search):
    def search(self, context: Context) -> None:
        Elite(context, self).search(good_start(context))

    def rehearse(self, context: Context) -> None:
        Elite(context, self).search(context.first_schedule())


class Elite(Population):
    def __init__(self, context: Context, parameters: WalkParameters) -> None:
        super().__init__(context, parameters.thrift, _DIVERSITY)
        self.parameters = parameters
        self.is_flexible = self.shop.options > self.shop.operations

    def search(self, first: Schedules) -> None:
        if not self.progress.running:
            return
        if is_large(self.shop):
            search_large(self.context, first, self.walk_windows)
            return
        walks = self.walks()
        founders = self.raise_children(self.founders(first, walks))
        self.converge(founders, members=max(_LEAST_MEMBERS, walks // _WALKS_PER_MEMBER))

    def walks(self) -> int:
        """As many as fill a batch."""
        p = _LEAST_WIDTH if self.progress.time_limit is None else self.context.evaluator.p
        width = max(p, _LEAST_WIDTH) * min(1, _FULL_WIDTH_OPERATIONS / self.shop.operations)
        return min(max(2, int(width) // self.parameters.neighbours), _MOST_WALKS)

    def founders(self, first: Schedules, walks: int) -> Candidates:
        """The first schedule, and random ones where those can catch up with it."""
        assignment, order, _ = self.copies(first, walks)
        if self.shop.operations <= _FULL_WIDTH_OPERATIONS and not self.progress.objective.is_sum:
            assignment[1:], order[1:] = random_candidates(self.context, walks - 1)
        else:
            order[1:] = shaken(self.context, first, walks - 1, _SHAKEN_JOBS)
        return Candidates(assignment, order)

    def raise_children(self, candidates: Candidates) -> Schedules:
        """The lower level settles each, and then a walk goes on from it."""
        progress = self.progress
        inner = self.context.inner.deepened(_START_DEPTH if self.is_flexible else _LONE_DEPTH)
        task = inner.of(candidates.task("insa", self.shop))
        found = self.context.scheduled(task)
        progress.record(best_row(found))
        if not self.is_flexible:
            progress.iterations += 1
        elif progress.running:
            walks = Walks(self.context, self.parameters, task, self.penalty, found)
            due = progress.iterations + self.parameters.patience
            while progress.iterations < due and progress.running:
                walks.step()
                progress.iterations += 1
                if walks.least_cost < progress.cost:
                    progress.record(best_row(walks.best()))
            progress.record(best_row(found := walks.best()))
        return found

    def walk_windows(self, windows: Windows) -> Schedules:
        """A short walk in each window of a large shop."""
        context, task = self.context, windows.task("insa")
        moved = context.rng.integers(task.shop.operations, size=(len(task.assignment), _REINSERTED))
        inner = context.inner.deepened(_WINDOW_DEPTH if self.is_flexible else _LONE_WINDOW_DEPTH)
        found = context.scheduled(inner.of(replace(task, moved=context.ints(moved))))
        if not (self.is_flexible and self.progress.running):
            return found
        walks = Walks(context, self.parameters, task, windows.of_options(self.penalty), found)
        for _ in range(_WINDOW_ITERATIONS):
            if self.progress.running:
                walks.step()
        return walks.best()
