"""`solve`, which checks its options and runs a search, a replan or islands."""

import threading
import warnings
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from typing import Any

from fjsp_torch._conf import DEFAULT
from fjsp_torch._formats.files import AnyPath
from fjsp_torch._plan.unmet import tally
from fjsp_torch._problem.errors import InputWarning
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.result import Result
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._replan.resuming import resumed
from fjsp_torch._replan.steady import require_terms
from fjsp_torch._search.driver.engine import run_search
from fjsp_torch._search.driver.options import Options, default_search, require_instance
from fjsp_torch._search.driver.own import Own, best_on_error
from fjsp_torch._search.driver.replanning import search_rest
from fjsp_torch._search.driver.target import until_target
from fjsp_torch._search.islands.running import run_on_islands


def solve(
    instance: Instance,
    *,
    search: str | Mapping[str, Any] | Callable[..., object] | None = None,
    objective: str = DEFAULT["objective"],
    inner: str | Mapping[str, Any] = DEFAULT["inner"],
    p: int = DEFAULT["p"],
    backend: str = DEFAULT["backend"],
    threads: int | None = DEFAULT["threads"],
    islands: int | None = DEFAULT["islands"],
    time_limit: float | None = DEFAULT["time_limit"],
    iterations: int | None = DEFAULT["iterations"],
    target: float | None = DEFAULT["target"],
    seed: int = DEFAULT["seed"],
    init: Schedule | Result | AnyPath | None = None,
    now: date | str | float | None = None,
    progress: str = DEFAULT["progress"],
    stability: float | None = DEFAULT["stability"],
    freeze: timedelta | str | float | None = DEFAULT["freeze"],
    on_progress: Callable[[Result], object] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Minimise the objective, until a limit, `target` or the lower bound is met, or `stop` is set.

    The options are the command line's. `search` and `inner` take a name, or a mapping of "name"
    and parameters. The result is never worse than `init`, which is repaired if the shop has
    changed since. With `now`, what `init` began before then stays, and nothing else starts
    earlier; `stability` and `freeze` then keep the plan steady. `on_progress` is given the result
    so far about ten times a second, in the calling thread. If the result misses a pin or a longest
    wait, its `unmet` says so, as does a warning.

    `islands` runs the search on that many Ray workers, each with `threads` threads. It uses the
    cluster that the caller has connected to, or else joins or starts one for this call.

    `search` may also be a function of a `SearchContext`. An error that it raises passes through,
    with the best result so far as its attribute `result`.
    """
    require_instance(instance)
    # The shop is that of an earlier result. A past is taken only from `init`.
    if instance._past or instance._earlier:
        instance = replace(instance, _past=None, _earlier=None)
    if first := resumed(instance, init, now, progress=progress):
        instance = first.schedule.instance  # `init` may add pins to the shop.
    require_terms(instance, stability, freeze)
    options = Options.checked(
        search=default_search(instance, objective) if search is None else search,
        objective=objective,
        inner=inner,
        p=p,
        backend=backend,
        threads=threads,
        time_limit=time_limit,
        iterations=iterations,
        target=target,
        seed=seed,
        islands=islands,
    )
    run = run_on_islands if options.islands > 1 else run_search
    with (best_on_error if isinstance(options.search, Own) else nullcontext)(on_progress) as report:
        if first and instance._past:
            untargeted = replace(options, target=None)
            replan = partial(search_rest, run, first, untargeted, stability, freeze)
            result = until_target(replan, options.target, report, stop)
        else:
            result = run(instance, options, first.schedule if first else None, report, stop)
    if missed := result.unmet:
        first_one = f"{'; the first' * (len(missed) > 1)}: {missed[0]}"
        warnings.warn(f"the plan misses {tally(missed)}{first_one}", InputWarning, stacklevel=2)
    return result
