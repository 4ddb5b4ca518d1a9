"""The options of `solve`, checked before any work starts."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

from fjsp_torch._conf import DEFAULT
from fjsp_torch._ops.backend import require_known
from fjsp_torch._ops.cores import available_threads
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.objective import require_objective
from fjsp_torch._search.core.context import Search
from fjsp_torch._search.core.inner import INNERS, Insa
from fjsp_torch._search.core.parameters import choose, real, whole
from fjsp_torch._search.dispatch.search import Dispatch
from fjsp_torch._search.driver.own import Own
from fjsp_torch._search.driver.users_code import TARGET
from fjsp_torch._search.exact.search import Exact
from fjsp_torch._search.memetic.search import Memetic
from fjsp_torch._search.meta2.search import Meta2
from fjsp_torch._search.paper.search import Paper

SEARCHES: dict[str, type[Search]] = {
    "paper": Paper,
    "meta2": Meta2,
    "memetic": Memetic,
    "exact": Exact,
    "dispatch": Dispatch,
}


@dataclass(frozen=True)
class Options:
    search: Search
    objective: str
    inner: Insa
    p: int
    backend: str
    threads: int
    time_limit: float | None
    iterations: int | None
    target: float | None
    seed: int
    islands: int  # It is 1 if the search stays in this process.
    given_threads: int | None  # Islands work out their threads from the cluster if this is None.

    @classmethod
    def checked(
        cls,
        *,
        search: object = DEFAULT["search"],
        objective: str = DEFAULT["objective"],
        inner: object = DEFAULT["inner"],
        p: int = DEFAULT["p"],
        backend: str = DEFAULT["backend"],
        threads: int | None = DEFAULT["threads"],
        time_limit: float | None = DEFAULT["time_limit"],
        iterations: int | None = DEFAULT["iterations"],
        target: float | None = DEFAULT["target"],
        seed: int = DEFAULT["seed"],
        islands: int | None = DEFAULT["islands"],
    ) -> Options:
        require_known(backend)
        require_objective(objective)
        seed = whole("seed", seed, 0, 2**63 - 1)
        chosen = _chosen_search(search, seed)
        chosen.require_installed()
        threads = None if threads is None else whole("threads", threads, 1, 4096)
        islands = 1 if islands is None else whole("islands", islands, 1, 4096)
        if islands > 1 and backend.startswith("cuda:"):
            raise InputError("backend: Ray gives each island its GPU, so write cuda with no number")
        unlimited = time_limit is None or time_limit == math.inf
        return cls(
            search=chosen,
            objective=objective,
            inner=choose("inner", inner, INNERS),
            p=whole("p", p, 1),
            backend=backend,
            threads=threads or available_threads(),
            time_limit=None if unlimited else real("time_limit", time_limit, 0),
            iterations=None if iterations is None else whole("iterations", iterations, 0),
            target=None if target is None else real("target", target, 0),
            seed=seed,
            islands=islands,
            given_threads=threads,
        )

    def require_one_process(self, caller: str) -> None:
        if self.islands > 1:
            raise InputError(f"islands: {caller} runs many short searches, which cannot use them")


def _chosen_search(given: object, seed: int) -> Search:
    """Return the search that a name, a mapping or a function stands for.

    `_target_` also takes the name of a built-in search, so that one sweep can compare both kinds.
    """
    given = {TARGET: given} if callable(given) else given
    if not (isinstance(given, Mapping) and TARGET in given):
        return choose("search", given, SEARCHES)
    if given[TARGET] not in list(SEARCHES):
        return Own.of(given, seed)
    parameters = {key: value for key, value in given.items() if key != TARGET}
    return choose("search", parameters | {"name": given[TARGET]}, SEARCHES)


def default_search(instance: Instance, objective: str = "auto") -> str:
    """Name `meta2` for the makespan of a plain shop, and the strongest search for all else."""
    is_plain = not (rules_of(instance).in_force or instance._past)
    return DEFAULT["search"] if is_plain and objective in ("auto", "makespan") else "memetic"


def require_instance(instance: object) -> None:
    if not isinstance(instance, Instance):
        found = type(instance).__name__
        raise InputError(f"instance: expected an Instance, found a {found}; `read` gives one")
