"""Runs a search on islands, in the way that suits the search and the shop."""

import threading
import warnings
from collections.abc import Callable
from dataclasses import replace

from fjsp_torch._problem.errors import InputWarning
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.result import Result
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._search.core.context import Context, Search
from fjsp_torch._search.core.large import is_large
from fjsp_torch._search.core.periods import most_periods
from fjsp_torch._search.driver.engine import context_for, run_in, run_search, wanted_backend
from fjsp_torch._search.driver.options import Options
from fjsp_torch._search.islands.coordination import OnIslands
from fjsp_torch._search.islands.on_ray import ray_pool
from fjsp_torch._search.islands.pool import Pool
from fjsp_torch._search.islands.sharing import sharing
from fjsp_torch._search.memetic.search import Memetic
from fjsp_torch._search.memetic.steady import Steady
from fjsp_torch._search.meta2.search import Meta2
from fjsp_torch._search.paper.search import Paper

_LONGEST_CROSSED_LIST = 5000  # Operations. `memetic` keeps no population of longer lists.


def run_on_islands(
    instance: Instance,
    options: Options,
    init: Schedule | None = None,
    on_progress: Callable[[Result], object] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Do what `run_search` does, on `options.islands` Ray workers."""
    named = options.search.named if isinstance(options.search, Steady) else options.search
    if type(named) not in (Meta2, Memetic, Paper):
        message = f"search={named.name} cannot use islands, so it runs in this process"
        warnings.warn(message, InputWarning, stacklevel=3)
        return run_search(instance, options, init, on_progress, stop)
    options = replace(options, backend=wanted_backend(options))
    with ray_pool(options.islands, options.given_threads, options.backend) as pool:
        return run_on(pool, instance, options, init, on_progress, stop)


def run_on(
    pool: Pool,
    instance: Instance,
    options: Options,
    init: Schedule | None = None,
    on_progress: Callable[[Result], object] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """The search's clock starts once the workers are ready."""
    devices = pool.prepare(instance, options, init, stop)
    context = context_for(instance, replace(options, backend="cpu"), init, stop)
    if not devices or (stop and stop.is_set()):
        return run_in(context, options, on_progress, stop)
    if _has_populations(options.search, context):
        options = replace(options, search=OnIslands(options.search.name, options.search, pool))
    else:
        context = sharing(context, pool, devices, options.seed)
    return run_in(context, options, on_progress, stop, devices[min(devices)].backend)


def _has_populations(search: Search, context: Context) -> bool:
    """Whether each island should run the whole search. If not, they share out its work.

    Sharing is right for any search, but it makes the workers wait for each other. It is chosen
    where the search improves a single schedule, in steps that are long beside a message.
    """
    shop = context.shop
    if isinstance(search, Meta2):
        return not is_large(shop)
    if not isinstance(search, Memetic):
        return False
    if search.population:
        return True
    if shop.is_listed:
        return not context.progress.objective.is_sum and shop.operations <= _LONGEST_CROSSED_LIST
    return not is_large(shop) if shop.rules is None else most_periods(shop) == 1
