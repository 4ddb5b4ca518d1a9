"""Joins or starts a Ray cluster, and finds out what it offers. Sweeps use this too."""

import logging
import math
import os
import signal
from collections.abc import Sequence
from contextlib import ExitStack
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from fjsp_torch._problem.errors import InputError


def require_ray() -> None:
    if not find_spec("ray"):
        raise InputError('islands: needs Ray, from the "ray" extra; run pip install ".[ray]"')


def connect(settings: dict[str, Any], key: str) -> None:
    """`settings` are the keywords of `ray.init`. An error names `key` as the option at fault."""
    os.environ.setdefault("RAY_USAGE_STATS_ENABLED", "0")
    # Ray would hide lines of output that differ only in their digits, taking them for repeats.
    os.environ.setdefault("RAY_DEDUP_LOGS", "0")
    import ray

    settings = {"include_dashboard": False, "logging_level": logging.WARNING} | settings
    on_sigterm = signal.getsignal(signal.SIGTERM)
    try:
        with ExitStack() as stack:
            if not settings["include_dashboard"]:
                _leave_out_api_server(stack)
            ray.init(**settings)
    except (ConnectionError, TypeError, ValueError, RuntimeError) as error:
        raise InputError(f"{key}: {error}") from None
    finally:
        # Ray's own handler would end the process before the best schedule is saved.
        if on_sigterm is not None and signal.getsignal(signal.SIGTERM) != on_sigterm:
            signal.signal(signal.SIGTERM, on_sigterm)


def _leave_out_api_server(stack: ExitStack) -> None:
    """Keep a new cluster from asking the clouds' metadata addresses where it runs.

    Without a dashboard, that is all that its API server does, even with usage statistics off. Ray
    has no setting that leaves the server out, so a private method has to be replaced.
    """
    from unittest.mock import patch

    try:
        stack.enter_context(patch("ray._private.node.Node.start_api_server"))
    except (AttributeError, ImportError):
        raise RuntimeError(
            f"Ray {import_module('ray').__version__} has no Node.start_api_server, which must be "
            "switched off so that Ray does not contact the clouds' metadata addresses; "
            "install Ray 2.61, which has it"
        ) from None


def offers_gpu(backend: str) -> bool:
    """Ray also counts Apple's, AMD's and Intel's GPUs, so for `auto` we ask a node that has one."""
    import ray

    if backend in ("cpu", "torch") or "GPU" not in ray.cluster_resources():
        return False
    return backend != "auto" or ray.get(ray.remote(num_cpus=0, num_gpus=0.01)(_has_cuda).remote())


def _has_cuda() -> bool:
    import torch

    return torch.version.cuda is not None and torch.cuda.is_available()  # ROCm poses as CUDA.


def amounts(resource: str) -> list[float]:
    """Return how much of a resource, such as "CPU", each living node has."""
    import ray

    return [node["Resources"].get(resource, 0) for node in ray.nodes() if node["Alive"]]


def equal_share(nodes: Sequence[float], workers: int) -> float:
    """Return the most that each worker can have of the nodes' cores or GPUs.

    A worker cannot span two nodes. Ray grants either whole units or a fraction of a single one.
    """
    units = [int(amount) for amount in nodes]
    for share in range(max(units, default=0), 0, -1):
        if sum(count // share for count in units) >= workers:
            return share
    if not any(units):
        return 0
    return math.floor(1000 / math.ceil(workers / sum(units))) / 1000
