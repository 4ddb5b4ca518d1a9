"""A search that the user writes: a function of a `SearchContext` and its own parameters."""

from __future__ import annotations

import difflib
import inspect
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from typing import Any

import torch

from fjsp_torch._ops.shop import HALTED
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.result import Result
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._search.core.context import Context, Search
from fjsp_torch._search.core.evaluation import Evaluation
from fjsp_torch._search.core.evaluator import Evaluator, best_row
from fjsp_torch._search.core.given import evaluated
from fjsp_torch._search.driver.target import OnProgress
from fjsp_torch._search.driver.users_code import TARGET, call, located

_GRACE_SECONDS = 1.0  # A function gets this long to finish its iteration once the search is over.


class _Overdue(BaseException):
    """Ends a function that ignores the end of the search. `except Exception` cannot catch it."""


class SearchContext:
    """What a search of your own works with. The best schedule that it sees is the result."""

    def __init__(self, context: Context, seed: int) -> None:
        self._context, self._progress, self._seed = context, context.progress, seed
        self._ended_at: float | None = None

    @property
    def instance(self) -> Instance:
        """The shop or, with `now`, the part of it that has not begun."""
        return self._context.instance

    @property
    def seed(self) -> int:
        return self._seed

    @property
    def best(self) -> Schedule:
        """The best so far. At first it is `init`, or else a quickly built schedule."""
        assert self._progress.best is not None
        return self._progress.best.schedule

    def iterations(self) -> Iterator[float]:
        """Goes on until the search is over, giving the share of the budget spent, from 0 to 1."""
        while self._progress.running:
            yield self._progress.spent
            self._progress.iterations += 1

    def evaluate(
        self,
        assignments: Any,
        inner: str | Mapping[str, Any] | None = None,
        *,
        start: Any = None,
        steps: int | None = None,
        seed: Any = None,
    ) -> Evaluation:
        """As `fjsp_torch.evaluate` on `instance`, and records the best row.

        `inner` is by default the run's, and `seed` a new one that follows from the run's. A call
        that the search's end cuts short still gives a schedule for each row, but only times it.
        """
        context = self._context
        inner = vars(context.inner) if inner is None else inner
        seed = int(context.rng.integers(2**31)) if seed is None else seed
        self._require_in_time()
        found = self._recorded(context.evaluator, assignments, inner, start, steps, seed)
        if len(found) == len(assignments) and not (found._schedules.makespan == HALTED).any():
            return found
        if start is None:
            start = torch.tensor(self.best.start_ticks).expand(len(assignments), -1)
        unhalted = replace(context.evaluator, halt=context.evaluator.backend.halt_flag())
        return self._recorded(unhalted, assignments, "none", start)

    def record(self, schedule: Schedule) -> None:
        """Offers a schedule of `instance` that was made in some other way."""
        if not isinstance(schedule, Schedule) or schedule.instance != self.instance:
            raise InputError(f"record: expected a Schedule of context.instance, found {schedule!r}")
        if schedule.instance is not self.instance:
            schedule = replace(schedule, instance=self.instance)
        self._progress.evaluations += 1
        self._progress.record_schedule(schedule)
        self._require_in_time()

    def _recorded(self, evaluator: Evaluator, *arguments: Any) -> Evaluation:
        progress = self._progress
        found = evaluated(self.instance, progress.objective, evaluator, *arguments)
        if count := int((found._schedules.makespan != HALTED).sum()):
            progress.evaluations += count
            progress.record(best_row(found._schedules))
        return found

    def _require_in_time(self) -> None:
        if not self._progress.running:
            self._ended_at = self._ended_at or self._progress.seconds
            if self._progress.seconds > self._ended_at + _GRACE_SECONDS:
                raise _Overdue


@dataclass(frozen=True)
class Own(Search):
    function: Callable[..., object]
    keywords: dict[str, Any]
    seed: int

    @classmethod
    def of(cls, given: Mapping[str, Any], seed: int) -> Own:
        """Build it from a mapping with the function or its dotted path under `_target_`.

        The other entries are an optional `name` and the function's parameters.
        """
        keywords = dict(given)
        target = keywords.pop(TARGET)
        function = target if callable(target) else located(target)
        name = str(keywords.pop("name", None) or _name_of(target))
        signature = inspect.signature(function)
        try:
            signature.bind(None, **keywords)
        except TypeError as error:
            known = list(signature.parameters)[1:]
            for key in keywords.keys() - known:
                near = ", ".join(difflib.get_close_matches(str(key), known) or known or ["none"])
                raise InputError(f"search.{key}: {name} has no such key; it has {near}") from None
            raise InputError(f"search: cannot call {name} with a context: {error}") from None
        return cls(name, function, keywords, seed)

    @property
    def defaults(self) -> dict[str, Any]:
        """The function's default arguments, as far as a configuration file can hold them."""
        parameters = list(inspect.signature(self.function).parameters.values())[1:]
        return {
            each.name: each.default
            for each in parameters
            if type(each.default) in (bool, int, float, str, type(None))
            and each.kind != each.POSITIONAL_ONLY
            and each.name != "name"
        }

    def search(self, context: Context) -> None:
        context.first_schedule()
        public = SearchContext(context, self.seed)
        with suppress(_Overdue), torch.inference_mode(False):  # The function may train a model.
            returned = call(self.function, public, **self.keywords)
            if inspect.isgenerator(returned) or inspect.iscoroutine(returned):
                raise InputError(f"search: {self.name} must be a plain function, without yield")
            if isinstance(returned, Result | Schedule):
                public.record(returned.schedule if isinstance(returned, Result) else returned)


@contextmanager
def best_on_error(on_progress: OnProgress | None) -> Iterator[OnProgress]:
    """Yield an `on_progress` that keeps the latest result, and attach that to any error."""
    latest: Result | None = None

    def remember(result: Result) -> None:
        nonlocal latest
        latest = result
        if on_progress:
            on_progress(result)

    try:
        yield remember
    except Exception as error:
        vars(error).setdefault("result", latest)
        raise


def _name_of(target: Any) -> str:
    function = getattr(target, "func", target)  # This looks inside a functools.partial.
    return (
        target
        if isinstance(target, str)
        else getattr(function, "__name__", type(function).__name__)
    )
