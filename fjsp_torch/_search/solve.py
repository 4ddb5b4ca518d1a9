"""From an instance to the best schedule found."""

import threading
from collections.abc import Callable, Mapping
from typing import Any

from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.result import Result
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._search.engine import run_search
from fjsp_torch._search.options import Options, default_search, require_instance


def solve(
    instance: Instance,
    *,
    search: str | Mapping[str, Any] | None = None,
    objective: str = "auto",
    inner: str | Mapping[str, Any] = "tsab",
    p: int = 128,
    backend: str = "auto",
    threads: int | None = None,
    time_limit: float | None = 10,
    iterations: int | None = None,
    seed: int = 0,
    init: Schedule | None = None,
    on_progress: Callable[[Result], object] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Minimise the objective, until a limit or the lower bound is met or `stop` is set.

    The options are the command line's. `search` and `inner` take a name, or a mapping of "name"
    and parameters. The result is never worse than `init`. `on_progress` is given the result so
    far about ten times a second, in the calling thread.
    """
    require_instance(instance)
    options = Options.checked(
        search=default_search(instance) if search is None else search,
        objective=objective,
        inner=inner,
        p=p,
        backend=backend,
        threads=threads,
        time_limit=time_limit,
        iterations=iterations,
        seed=seed,
    )
    if init is not None and not (isinstance(init, Schedule) and init.instance == instance):
        raise InputError(f"init: expected a Schedule of {instance!r}, found {init!r}")
    return run_search(instance, options, init, on_progress, stop)
