"""Runs work in its own thread, so that the caller's stays free for signals and the clock."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

import torch

from fjsp_torch._ops.backend import Backend

Value = TypeVar("Value")


def supervised(
    work: Callable[[], Value],
    backend: Backend,
    watch: Callable[[], float],
    halt: Callable[[], object],
) -> Value:
    """Return `work()`, and call `watch` meanwhile. That returns the seconds until its next call.

    An exception in this thread, such as KeyboardInterrupt, halts the work and is then raised again.
    """
    with ThreadPoolExecutor(1, thread_name_prefix="fjsp_torch") as pool:
        future = pool.submit(with_own_threads, work, backend)
        try:
            while not wait([future], timeout=watch()).done:
                pass
        except BaseException:
            halt()
            raise
    return future.result()


def set_torch_threads(backend: Backend) -> None:
    """Keep torch to one thread unless it does the work, since its idle threads keep cores busy."""
    torch.set_num_threads(backend.threads if backend.name == "torch" else 1)


def with_own_threads(work: Callable[[], Value], backend: Backend) -> Value:
    """Return `work()`, with torch set up for a search on this back end."""
    before = torch.get_num_threads()
    set_torch_threads(backend)
    try:
        with torch.inference_mode():
            return work()
    finally:
        torch.set_num_threads(before)
