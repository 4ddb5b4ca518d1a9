"""Joining or starting a Ray cluster, and finding out what it offers."""

import logging
import os
from contextlib import nullcontext
from typing import Any


def connect(settings: dict[str, Any]) -> None:
    """`settings` are the keywords of `ray.init`."""
    os.environ.setdefault("RAY_USAGE_STATS_ENABLED", "0")
    os.environ.setdefault("RAY_DEDUP_LOGS", "0")  # it takes lines that differ in digits for repeats
    from unittest.mock import patch

    import ray

    settings = {"include_dashboard": False, "logging_level": logging.WARNING} | settings
    # Without a dashboard, a new cluster's API server does nothing but ask the clouds' metadata
    # addresses where it is, even with statistics off. Ray has no setting that leaves it out.
    no_api_server = patch("ray._private.node.Node.start_api_server", create=True)
    with nullcontext() if settings["include_dashboard"] else no_api_server:
        ray.init(**settings)


def offers_gpu(backend: str) -> bool:
    """Ray also counts Apple's, AMD's and Intel's GPUs, so for `auto` a node with one is asked."""
    import ray

    if backend in ("cpu", "torch") or "GPU" not in ray.cluster_resources():
        return False
    return backend != "auto" or ray.get(ray.remote(num_cpus=0, num_gpus=0.01)(_has_cuda).remote())


def _has_cuda() -> bool:
    import torch

    return torch.version.cuda is not None and torch.cuda.is_available()  # ROCm poses as CUDA
