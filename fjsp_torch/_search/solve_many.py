"""Solves many shops on all cores, such as a data set that needs labels."""

import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import torch

from fjsp_torch._conf import DEFAULT
from fjsp_torch._ops.backend import Backend
from fjsp_torch._ops.shops import instances_in
from fjsp_torch._problem.instance import Instance, is_plain
from fjsp_torch._problem.result import Result
from fjsp_torch._search.batched.search import MOST_OPERATIONS, MOST_SECONDS, BatchSearch, batches_of
from fjsp_torch._search.driver.options import Options
from fjsp_torch._search.solve import solve

_WATCH_SECONDS = 0.1


def solve_many(
    shops: Iterable[Instance],
    *,
    search: str | Mapping[str, Any] | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    threads: int | None = DEFAULT["threads"],
    progress_bar: bool | None = None,
    stop: threading.Event | None = None,
    **options: Any,
) -> list[Result]:
    """A result for each shop, in their order.

    Unless `search` is named, small plain shops are searched together, which is far faster than a
    loop over `solve`. Any other shop is given to `solve`, with one shop to a core.

    Args:
        shops: `Shops`, or any instances, with or without rules.
        search: As for `solve`. For the shops that go there, it is "memetic" by default.
        time_limit: Seconds of one core, for each shop. With no limit, shops that are searched
            together get a fixed amount of work, and others get the usual time of `solve`.
        iterations: The most iterations for each shop.
        progress_bar: By default it is shown if standard error is a terminal.
        stop: Once it is set, every shop gets the best schedule so far. Ctrl-C raises as usual.
        options: `objective`, `inner`, `p`, `backend`, `target` and `seed`, as for `solve`.
    """
    instances = instances_in(shops)
    limits: dict[str, Any] = {"time_limit": time_limit, "iterations": iterations}
    options |= {"search": search or "memetic"}
    checked = Options.checked(threads=threads, **limits, **options)
    checked.require_one_process("solve_many")
    if time_limit is not None or iterations is not None:  # Otherwise `solve` keeps its usual limit.
        options |= limits
    together = {i: shop for i, shop in enumerate(instances) if not search and _suits(shop, checked)}
    alone = [i for i in range(len(instances)) if i not in together]

    # To measure which device is faster would take longer than a small shop does.
    wanted = checked.backend if together and checked.backend != "auto" else "cpu"
    backend = Backend.choose(wanted, 1, of_shops=True)
    batches = batches_of(together, checked.time_limit, checked.threads, backend.name == "cuda")
    if backend.name == "cpu":  # With few shops, each gets several cores.
        backend = replace(
            backend, threads=max(1, checked.threads // (len(batches) + len(alone) or 1))
        )
    halt, halted = backend.halt_flag(), threading.Event()
    results: dict[int, Result] = {}

    def solve_batch(rows: list[int]) -> None:
        own = [instances[row] for row in rows]
        found = BatchSearch(
            own, backend, halt, checked.time_limit, checked.iterations, checked.seed
        )
        results.update(zip(rows, found.results(), strict=True))

    def solve_alone(row: int) -> None:
        results[row] = solve(instances[row], threads=backend.threads, stop=halted, **options)

    def halt_all() -> None:
        halt.fill_(1)
        halted.set()

    def watch() -> None:
        show(len(results))
        if stop and stop.is_set():
            halt_all()

    tasks = [
        *(partial(solve_alone, row) for row in alone),
        *(partial(solve_batch, rows) for rows in batches),
    ]
    with _progress_bar(len(instances), progress_bar) as show:
        _run_all(tasks, checked.threads, watch, halt_all)
    return [results[row] for row in range(len(instances))]


def _suits(instance: Instance, options: Options) -> bool:
    """Whether the shop is best searched in a batch."""
    return (
        is_plain(instance)
        and instance.num_operations <= MOST_OPERATIONS
        and (options.time_limit or 0) <= MOST_SECONDS
        and options.objective in ("auto", "makespan")
        and options.backend != "torch"
        and options.target is None
    )


def _run_all(
    tasks: Iterable[Callable[[], None]],
    threads: int,
    watch: Callable[[], None],
    halt: Callable[[], None],
) -> None:
    """Runs the tasks and calls `watch` meanwhile. An exception, such as Ctrl-C, halts them all."""
    watch()
    torch_threads = torch.get_num_threads()  # Torch's idle threads would spin on our cores.
    pool = ThreadPoolExecutor(threads, "fjsp_torch", torch.set_num_threads, (1,))
    try:
        running = {pool.submit(task) for task in tasks}
        while running:
            done, running = wait(running, _WATCH_SECONDS, FIRST_EXCEPTION)
            for future in done:
                future.result()
            watch()
    finally:
        halt()
        pool.shutdown(cancel_futures=True)
        torch.set_num_threads(torch_threads)


@contextmanager
def _progress_bar(total: int, is_shown: bool | None) -> Iterator[Callable[[int], None]]:
    """Gives a function that takes the number of shops that are done."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    console = Console(stderr=True)
    if is_shown is None:
        is_shown = console.is_terminal or console.is_jupyter
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=console, disable=not is_shown, redirect_stdout=False) as bar:
        task = bar.add_task("Solving", total=total)
        yield lambda done: bar.update(task, completed=done)
