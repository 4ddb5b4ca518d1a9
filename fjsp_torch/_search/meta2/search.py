"""Many tabu searches over assignments, advanced as one batch, that restart from a shared elite."""

from dataclasses import dataclass, replace
from functools import partial

from fjsp_torch._ops.shop import Schedules
from fjsp_torch._ops.task import Task
from fjsp_torch._search.core.context import Context, Search
from fjsp_torch._search.core.evaluator import best_row
from fjsp_torch._search.core.large import is_large, search_large
from fjsp_torch._search.core.population import Population
from fjsp_torch._search.core.start import good_start
from fjsp_torch._search.core.variation import Candidates, random_candidates, shaken
from fjsp_torch._search.core.windows import Windows
from fjsp_torch._search.meta2.walks import WalkParameters, Walks

# The elite has so many members if the budget is so many seconds of one thread for each operation.
# It grows with the cube root of the budget.
_REFERENCE_MEMBERS, _REFERENCE_SECONDS = 28, 1 / 12
_WALKS_PER_MEMBER = 2  # a wide generation makes the serial work of breeding count for less
_RULED_SLOWDOWN = 10  # how many times longer the kernels for rules take, roughly
_UNTIMED_SECONDS = 20  # stands for the budget when the clock may decide nothing
_LEAST_MEMBERS, _MOST_MEMBERS = 6, 128
_MOST_WALKS = 1024  # choosing survivors takes time with the square of their number
_RANDOM_START_OPERATIONS = 1000  # in a larger shop, random founders could never catch up
_DIVERSITY = 0.4
_SHAKEN_JOBS = 2
# How many times its usual effort the lower level spends before a walk, and in place of one.
_START_DEPTH, _LONE_DEPTH = 10, 100
# These are the same in a window, where some operations drawn at random are reinserted first.
_WINDOW_DEPTH, _LONE_WINDOW_DEPTH, _REINSERTED = 4, 120, 30
_WINDOW_ITERATIONS, _REHEARSED_ITERATIONS = 40, 25


@dataclass(frozen=True)
class Meta2(WalkParameters, Search):
    def search(self, context: Context) -> None:
        Elite(context, self).search(good_start(context))

    def rehearse(self, context: Context) -> None:
        """The walks are short here, so that some iterations are counted within a brief trial."""
        brief = replace(self, patience=min(self.patience, _REHEARSED_ITERATIONS))
        Elite(context, brief).search(context.first_schedule())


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
        members = self.members()
        founders = self.raise_children(self.founders(first, self.walks(members)))
        self.converge(founders, max(_LEAST_MEMBERS, members))

    def members(self) -> int:
        """Return the size of the elite that suits the budget."""
        limit, evaluator = self.progress.time_limit, self.context.evaluator
        threads = min(evaluator.backend.threads, evaluator.lanes)
        seconds = _UNTIMED_SECONDS if limit is None else limit * threads
        work = self.shop.operations * (1 if self.shop.rules is None else _RULED_SLOWDOWN)
        members = _REFERENCE_MEMBERS * (seconds / work / _REFERENCE_SECONDS) ** (1 / 3)
        return round(min(max(1, members), _REFERENCE_MEMBERS if limit is None else _MOST_MEMBERS))

    def walks(self, members: int) -> int:
        """Return a few walks for each member, or more if those would leave the device idle.

        A thread takes a whole walk, but a GPU takes each neighbour by itself.
        """
        evaluator = self.context.evaluator
        lanes = 1 if self.progress.time_limit is None else evaluator.lanes
        if evaluator.backend.name != "cpu":
            lanes //= self.parameters.neighbours
        return min(max(_WALKS_PER_MEMBER * members, lanes), _MOST_WALKS)

    def founders(self, first: Schedules, walks: int) -> Candidates:
        """Return the first schedule, and random ones or else shaken copies of it."""
        assignment, order, _ = self.copies(first, walks)
        if self.shop.operations <= _RANDOM_START_OPERATIONS and not self.progress.objective.is_sum:
            assignment[1:], order[1:] = random_candidates(self.context, walks - 1)
        else:
            order[1:] = shaken(self.context, first, walks - 1, _SHAKEN_JOBS)
        return Candidates(assignment, order)

    def raise_children(self, candidates: Candidates) -> Schedules:
        """The lower level improves each candidate, and then a walk goes on from it."""
        progress = self.progress
        inner = self.context.inner.deepened(_START_DEPTH if self.is_flexible else _LONE_DEPTH)
        task = inner.of(candidates.task("insa", self.shop))
        found = self.context.scheduled(task)
        if self.is_flexible and progress.running:
            return self.walk(task, found)
        progress.record(best_row(found))
        if not self.is_flexible:
            progress.iterations += 1
        return found

    def walk(self, task: Task, first: Schedules) -> Schedules:
        """Return each walk's best schedule, after `patience` iterations or at the budget's end."""
        progress, patience = self.progress, self.parameters.patience
        walks = Walks(self.context, self.parameters, task, self.penalty, first)
        began = progress.iterations
        if progress.iteration_limit is not None:
            patience = min(patience, progress.iteration_limit - began)
        while True:
            walks.advance(min(walks.stretch, patience - walks.iterations))
            progress.iterations = began + walks.iterations
            progress.record(best_row(walks.best))
            if walks.iterations == patience or not progress.running:
                return walks.best

    def walk_windows(self, windows: Windows) -> Schedules:
        task = replace(windows.task("insa"), penalty=windows.of_options(self.penalty))
        work = partial(_walked_windows, self.parameters, self.is_flexible)
        return self.context.shared_out(work, task)


def _walked_windows(
    parameters: WalkParameters, is_flexible: bool, context: Context, task: Task
) -> Schedules:
    """Return the best schedule of a short walk in each window of a large shop."""
    moved = context.rng.integers(task.shop.operations, size=(len(task.assignment), _REINSERTED))
    inner = context.inner.deepened(_WINDOW_DEPTH if is_flexible else _LONE_WINDOW_DEPTH)
    found = context.scheduled(inner.of(replace(task, moved=context.ints(moved))))
    if not (is_flexible and context.progress.running):
        return found
    assert task.penalty is not None
    walks = Walks(context, parameters, task, task.penalty, found)
    walks.advance(_WINDOW_ITERATIONS)
    return walks.best
