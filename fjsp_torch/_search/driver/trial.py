"""Settles `backend=auto` by running the search for a moment on the CPU and on the GPU.

Each trial is a run of its own and is thrown away, so it has no effect on the real search.
"""

import math
import threading
from collections.abc import Callable

from fjsp_torch._ops.announce import announce
from fjsp_torch._ops.backend import Backend
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._search.core.context import Context, Search
from fjsp_torch._search.driver.options import Options
from fjsp_torch._search.driver.supervision import supervised

Prepare = Callable[[Backend, Schedule | None], Context]

# The longer trial is made only if neither device ends an iteration in the shorter one.
_TRIAL_SECONDS = 0.2, 1.0
_TRIAL_SHARE = 0.1  # The longer trial may take at most this share of the time limit.
_LOOK_SECONDS = 0.005


def faster_backend(
    prepare: Prepare,
    gpu: Backend,
    options: Options,
    init: Schedule | None,
    stop: threading.Event | None,
) -> Backend:
    """Return the GPU if it schedules more candidates a second in a trial, and else the CPU."""
    cpu = Backend.choose("cpu", options.threads)
    first = init or _first_schedule(prepare(cpu, None))

    def rate(backend: Backend, seconds: float) -> float:
        is_wanted = not (stop and stop.is_set())
        return _rate(prepare(backend, first), options.search, seconds) if is_wanted else 0

    shorter, longer = _TRIAL_SECONDS
    rate(gpu, shorter)  # This warms up, since torch loads each kernel at its first use.
    on_cpu, on_gpu = rate(cpu, shorter), rate(gpu, shorter)
    if not (on_cpu or on_gpu) and longer <= _TRIAL_SHARE * (options.time_limit or math.inf):
        on_cpu, on_gpu = rate(cpu, longer), rate(gpu, longer)
    announce(_verdict(on_cpu, on_gpu, gpu))
    return gpu if on_gpu > on_cpu else cpu


def _first_schedule(context: Context) -> Schedule:
    """Build it once for all trials, and on the CPU, because it cannot be halted."""
    context.first_schedule()
    assert context.progress.best is not None
    return context.progress.best.schedule


def _rate(context: Context, search: Search, seconds: float) -> float:
    """Return the candidates a second, or 0 if no iteration ends in time.

    The iteration that the halt cuts short does not count, or the wider device would gain by it.
    """
    progress = context.progress
    progress.iteration_limit = None
    context.penalties(0)  # This prices the machines, which must not count as the device's work.
    began, iterations, rate = progress.seconds, 0, 0.0

    def watch() -> float:
        nonlocal iterations, rate
        elapsed = progress.seconds - began
        if progress.iterations > iterations and not progress.halted_by:
            iterations, rate = progress.iterations, progress.evaluations / elapsed
        if elapsed >= seconds:
            progress.halt("time_limit")
        return _LOOK_SECONDS

    supervised(
        lambda: search.rehearse(context),
        context.evaluator.backend,
        watch,
        lambda: progress.halt("interrupted"),
    )
    return rate


def _verdict(on_cpu: float, on_gpu: float, gpu: Backend) -> str:
    if not (on_cpu or on_gpu):
        return f"backend=auto takes the CPU: a short trial could not tell it from {gpu.device}."
    winner = gpu.device if on_gpu > on_cpu else "the CPU"
    return (
        f"backend=auto takes {winner}: a short trial gave {on_cpu:,.0f} candidates a second "
        f"on the CPU and {on_gpu:,.0f} on {gpu.device}."
    )
